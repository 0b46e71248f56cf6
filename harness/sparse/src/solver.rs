//! Solves a series of systems of one pattern, factorising no more often than pays.
//!
//! Every solve is GMRES on the matrix as given. Its preconditioner is the cheapest that serves: the
//! last factor (if large, a compact copy of it), a new one in single precision, a new one in double.
//! It is of the symmetric part until that fails to serve, and from then on of the whole matrix.
//! Pivoted LU comes last. Choices rest on operation counts and never on a clock, so a run repeats exactly.

use crate::factor::{Factor, probe_load};
use crate::pivoted::PivotedLu;
use crate::structure::SymbolicFactor;
use crate::{Error, Graph, Matrix, dot, gmres};

/// How many multiply-adds of a factorisation take as long as one of a GMRES iteration.
const DENSE_SPEEDUP: f64 = 6.0;
/// What a factorisation costs beyond its arithmetic, in GMRES iterations.
const FACTOR_OVERHEAD: f64 = 5.0;
/// Below this many multiply-adds, single precision saves less than its extra iterations cost.
const SINGLE_PRECISION_WORK: f64 = 2e7;
const SINGLE_PRECISION_ITERATIONS: usize = 15;
/// If a new factor of the symmetric part needs more iterations, one of the whole matrix is cheaper.
const SYMMETRIC_ITERATIONS: usize = 20;
const MAX_ITERATIONS: usize = 60;
/// Pivoting multiplies the fill; past this size of symmetric factor it would exhaust the memory.
const MAX_PIVOTED_ENTRIES: usize = 10_000_000;
/// A mode whose stiffness is below this fraction of the diagonal's has only rounding to hold it.
const NULL_STIFFNESS: f64 = 1e-15;

/// What the solves have cost.
#[derive(Clone, Copy, Debug, Default)]
pub struct SolverWork {
    /// Numeric factorisations of any kind.
    pub factorisations: usize,
    /// GMRES iterations: each is one product and one pair of triangular solves.
    pub iterations: usize,
    /// Time in the numeric factorisations.
    pub factorisation_seconds: f64,
}

enum CachedFactor {
    None,
    Single(Factor<f32>),
    Double(Factor<f64>),
}

/// The solver for matrices of one pattern, whose nodes are numbered in the order of elimination.
pub struct Solver {
    structure: SymbolicFactor,
    factor: CachedFactor,
    pivoted: Option<PivotedLu>,
    /// The multiply-adds of one product with the matrix.
    product_work: usize,
    /// Iterations spent on the present factor beyond what a fresh one would have needed.
    extra_iterations: usize,
    /// Factorisations to make in double precision before single is tried again.
    double_precision_count: usize,
    /// Whether the factor of the symmetric part has served so far.
    symmetric: bool,
    work: SolverWork,
}

impl Solver {
    /// Makes the symbolic factorisation.
    pub fn new(graph: &Graph) -> Result<Self, Error> {
        Ok(Self {
            structure: SymbolicFactor::new(graph)?,
            factor: CachedFactor::None,
            pivoted: None,
            product_work: 9 * graph.targets.len(),
            extra_iterations: 0,
            double_precision_count: 0,
            symmetric: true,
            work: SolverWork::default(),
        })
    }

    /// The totals so far.
    pub fn work(&self) -> SolverWork {
        self.work
    }

    /// Makes the next solve factorise its matrix.
    pub fn force_refactorisation(&mut self) {
        self.extra_iterations = usize::MAX;
    }

    /// Solves to a residual of `tolerance` times |rhs|.
    ///
    /// Where no method gets that far, the answer is the nearest found: the caller's own iteration
    /// judges it.
    pub fn solve(
        &mut self,
        matrix: &Matrix,
        rhs: &[f64],
        tolerance: f64,
    ) -> Result<Vec<f64>, Error> {
        if dot(rhs, rhs) == 0.0 {
            return Ok(vec![0.0; rhs.len()]);
        }
        if self.extra_iterations < self.factorisation_cost()
            && !matches!(self.factor, CachedFactor::None)
        {
            if let CachedFactor::Single(factor) = &mut self.factor {
                factor.compact(&self.structure);
            }
            let outcome = self.iterate(matrix, rhs, tolerance, self.factorisation_cost());
            if outcome.converged {
                self.extra_iterations += outcome.iterations.saturating_sub(2);
                return Ok(outcome.solution);
            }
        }
        if self.double_precision_count > 0 {
            self.double_precision_count -= 1;
        } else if self.structure.work > SINGLE_PRECISION_WORK {
            if self.factorise(matrix, true).is_ok() {
                let outcome = self.iterate(matrix, rhs, tolerance, SINGLE_PRECISION_ITERATIONS);
                if outcome.converged {
                    return Ok(outcome.solution);
                }
            }
            self.double_precision_count = 8;
        }
        if self.symmetric {
            if self.factorise(matrix, false).is_ok() {
                let outcome = self.iterate(matrix, rhs, tolerance, SYMMETRIC_ITERATIONS);
                if outcome.converged {
                    return Ok(outcome.solution);
                }
            }
            self.symmetric = false;
        }
        let nearest = (self.factorise(matrix, false))
            .map(|()| self.iterate(matrix, rhs, tolerance, MAX_ITERATIONS));
        match nearest {
            Ok(outcome) if outcome.converged => Ok(outcome.solution),
            _ => match self.solve_pivoted(matrix, rhs) {
                Some(solution) => Ok(solution),
                None => nearest.map(|outcome| outcome.solution),
            },
        }
    }

    /// Tests a symmetric, positive semi-definite matrix for a null space, by inverse iteration.
    ///
    /// The error names the row that moves most. The factor stays for the solves that follow.
    pub fn check_definite(&mut self, matrix: &Matrix) -> Result<(), Error> {
        let diagonal = matrix.diagonal();
        let mut load: Vec<f64> = (diagonal.iter().enumerate())
            .map(|(row, stiffness)| stiffness.sqrt() * probe_load(row))
            .collect();
        if load.is_empty() {
            return Ok(());
        }
        // A load along a null vector leaves a residual that no iteration removes.
        if self.structure.work > SINGLE_PRECISION_WORK && self.factorise(matrix, true).is_ok() {
            let outcome = self.iterate(matrix, &load, 1e-7, SINGLE_PRECISION_ITERATIONS);
            if outcome.converged && !is_null(matrix, &diagonal, &outcome.solution) {
                return Ok(());
            }
        }
        self.factorise(matrix, false)?;
        let mut mode = Vec::new();
        for _ in 0..2 {
            mode.clone_from(&load);
            self.factor.solve_in_place(&self.structure, &mut mode);
            let length = dot(&mode, &mode).sqrt();
            load = (mode.iter().zip(&diagonal).map(|(x, d)| x * d / length)).collect();
        }
        if is_null(matrix, &diagonal, &mode) {
            let row = (0..mode.len()).max_by(|&a, &b| mode[a].abs().total_cmp(&mode[b].abs()));
            return Err(Error::Singular {
                row: row.unwrap_or(0),
            });
        }
        Ok(())
    }

    /// The cost of a factorisation, in GMRES iterations with the present factor.
    fn factorisation_cost(&self) -> usize {
        // Both passes over a compact copy take as long as one over the factor.
        let passes = match &self.factor {
            CachedFactor::Single(factor) if factor.compact_copy().is_some() => 1,
            _ => 2,
        };
        let iteration = (passes * self.structure.entries() + self.product_work).max(1) as f64;
        let triangles = if self.symmetric { 1.0 } else { 2.0 };
        let price =
            triangles * (FACTOR_OVERHEAD + self.structure.work / (DENSE_SPEEDUP * iteration));
        (price as usize).min(MAX_ITERATIONS)
    }

    fn factorise(&mut self, matrix: &Matrix, single: bool) -> Result<(), Error> {
        let start = std::time::Instant::now();
        self.work.factorisations += 1;
        self.extra_iterations = 0;
        let (structure, symmetric) = (&self.structure, self.symmetric);
        // A factor of another kind is freed before the new one is made.
        let (kept_single, kept_double) =
            match std::mem::replace(&mut self.factor, CachedFactor::None) {
                CachedFactor::Single(factor) if single && factor.is_symmetric() == symmetric => {
                    (Some(factor), None)
                }
                CachedFactor::Double(factor) if !single && factor.is_symmetric() == symmetric => {
                    (None, Some(factor))
                }
                _ => (None, None),
            };
        self.factor = if single {
            let mut factor = kept_single.map_or_else(|| Factor::new(structure, symmetric), Ok)?;
            factor.factorise(structure, matrix)?;
            CachedFactor::Single(factor)
        } else {
            let mut factor = kept_double.map_or_else(|| Factor::new(structure, symmetric), Ok)?;
            factor.factorise(structure, matrix)?;
            CachedFactor::Double(factor)
        };
        self.work.factorisation_seconds += start.elapsed().as_secs_f64();
        Ok(())
    }

    fn iterate(
        &mut self,
        matrix: &Matrix,
        rhs: &[f64],
        tolerance: f64,
        budget: usize,
    ) -> gmres::Outcome {
        let precondition = |x: &mut [f64]| self.factor.solve_in_place(&self.structure, x);
        let outcome = gmres::solve(matrix, rhs, tolerance, budget, precondition);
        self.work.iterations += outcome.iterations;
        outcome
    }

    fn solve_pivoted(&mut self, matrix: &Matrix, rhs: &[f64]) -> Option<Vec<f64>> {
        if self.structure.entries() > MAX_PIVOTED_ENTRIES {
            return None;
        }
        if self.pivoted.is_none() {
            self.pivoted = PivotedLu::new(matrix.graph());
        }
        self.work.factorisations += 1;
        self.pivoted.as_ref()?.solve(matrix, rhs)
    }
}

impl CachedFactor {
    fn solve_in_place(&self, structure: &SymbolicFactor, x: &mut [f64]) {
        match self {
            Self::None => {}
            Self::Single(factor) => factor.solve_as_preconditioner(structure, x),
            Self::Double(factor) => factor.solve_in_place(structure, x),
        }
    }
}

/// Whether the Rayleigh quotient xᵀKx / xᵀ diag(K) x is lost in rounding.
fn is_null(matrix: &Matrix, diagonal: &[f64], x: &[f64]) -> bool {
    let mut force = vec![0.0; x.len()];
    matrix.multiply(x, &mut force);
    let weight: f64 = x.iter().zip(diagonal).map(|(x, d)| x * x * d).sum();
    let quotient = dot(x, &force) / weight;
    quotient.is_nan() || quotient < NULL_STIFFNESS
}
