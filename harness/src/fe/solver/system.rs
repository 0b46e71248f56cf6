//! The global linear system. Its callers see the model's numbering; the matrix has its own.

use std::time::Instant;

use anyhow::{Result, anyhow};
use sma_sparse::{
    Clique, Error, Graph, Matrix, Solver, add_scaled, elimination_order, largest_magnitude,
};

use super::Statistics;
use super::assembly::Assembly;
use super::body::Body;
use super::constraints::{self, Supports};
use super::follower::FollowerPressure;
use super::hourglass_modes::{self, LoadedHourglass};
use crate::fe::contact::Contact;
use crate::fe::model::{Model, Step};

const TOO_LARGE: &str =
    "the factor of the stiffness matrix does not fit in memory; coarsen the mesh";

/// The springs that hold a body which only contact supports, as a share of each node's stiffness.
const GROUNDING: f64 = 1e-11;

/// The numbering and pattern of the matrix.
pub struct Numbering {
    /// Each node's block row.
    pub rows: Vec<usize>,
    graph: Graph,
}

impl Numbering {
    pub fn new(model: &Model) -> Self {
        let mut cliques = cliques(model);
        let mut rows = vec![0; model.nodes.len()];
        for (row, node) in elimination_order(rows.len(), &cliques)
            .into_iter()
            .enumerate()
        {
            rows[node as usize] = row;
        }
        for node in cliques.iter_mut().flat_map(|clique| &mut clique.nodes) {
            *node = rows[*node as usize] as u32;
        }
        let members: Vec<&[u32]> = cliques.iter().map(|c| c.nodes.as_slice()).collect();
        let graph = Graph::new(rows.len(), &members);
        Self { rows, graph }
    }
}

/// An element couples its own nodes and those that they depend on.
fn cliques(model: &Model) -> Vec<Clique> {
    let mut masters = vec![Vec::new(); model.nodes.len()];
    for equation in &model.equations {
        masters[equation.dependent / 3].extend(equation.terms.iter().map(|term| term.0 / 3));
    }
    let clique = |own: &[usize]| {
        let all = own
            .iter()
            .chain(own.iter().flat_map(|&node| &masters[node]));
        let mut nodes: Vec<u32> = all.map(|&node| node as u32).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let centre = [0, 1, 2].map(|axis| {
            let coordinates = own.iter().map(|&node| model.nodes[node].position[axis]);
            coordinates.sum::<f64>() / own.len() as f64
        });
        Clique { nodes, centre }
    };
    model.elements.iter().map(|e| clique(&e.nodes)).collect()
}

pub struct System<'a> {
    model: &'a Model,
    rows: Vec<usize>,
    assembly: Assembly,
    matrix: Matrix,
    solver: Solver,
    /// The stiffness that is added to the matrix while the supports leave an hourglass mode free.
    hourglass_stabilisation: Option<Matrix>,
    /// The slave nodes, while the supports alone leave the body free. Each has a spring in the matrix.
    pub grounded: Vec<usize>,
    pub supports: Supports,
    pub follower: FollowerPressure,
    pub contact: Contact<'a>,
    /// The elastic stiffness of each unknown's node.
    pub stiffness_scale: Vec<f64>,
}

impl<'a> System<'a> {
    pub fn new(
        model: &'a Model,
        Numbering { rows, graph }: Numbering,
        body: &Body,
    ) -> Result<Self> {
        let (assembly, solver) = rayon::join(
            || Assembly::new(model, &body.batches, &rows, &graph),
            || Solver::new(&graph),
        );
        Ok(Self {
            model,
            rows,
            assembly,
            solver: solver.map_err(|_| anyhow!(TOO_LARGE))?,
            matrix: Matrix::new(graph),
            hourglass_stabilisation: None,
            grounded: Vec::new(),
            contact: Contact::new(model),
            supports: Supports::default(),
            follower: FollowerPressure::default(),
            stiffness_scale: Vec::new(),
        })
    }

    /// Applies a step's supports, and checks that they leave no rigid-body motion. The body's
    /// tangents must be elastic.
    pub fn apply_supports(
        &mut self,
        step: &Step,
        body: &mut Body,
        statistics: &mut Statistics,
    ) -> Result<()> {
        (self.supports, self.hourglass_stabilisation) = (Supports::default(), None);
        self.grounded.clear();
        let start = Instant::now();
        self.assembly.fill(&mut body.batches, &mut self.matrix);
        constraints::constrain_stiffness(self.model, &mut self.matrix, &self.rows);
        statistics.assembly_seconds += start.elapsed().as_secs_f64();
        let start = Instant::now();
        let diagonal = self.matrix.diagonal();
        let owners = body.mode_owners.iter().map(|&node| &self.rows[node]);
        let nodes =
            (self.rows.iter().chain(owners)).map(|row| diagonal[3 * row..][..3].iter().sum());
        self.stiffness_scale = nodes.flat_map(|sum: f64| [sum; 3]).collect();
        self.supports = Supports::new(self.model, step, &self.matrix, &self.rows);
        self.supports.project_matrix(&mut self.matrix, &self.rows);
        statistics.unknowns = (diagonal.len() - self.supports.count()).max(statistics.unknowns);
        let mut definiteness = self.solver.check_definite(&self.matrix);
        if matches!(definiteness, Err(Error::Singular { .. }))
            && let Some(mut stabilisation) =
                hourglass_modes::stabilisation(self.model, body, &self.rows, self.matrix.graph())
        {
            constraints::constrain_stiffness(self.model, &mut stabilisation, &self.rows);
            self.supports.project_matrix(&mut stabilisation, &self.rows);
            self.matrix.add(&stabilisation);
            self.hourglass_stabilisation = Some(stabilisation);
            definiteness = self.solver.check_definite(&self.matrix);
            statistics.free_hourglass_mode |= definiteness.is_ok();
        }
        if matches!(definiteness, Err(Error::Singular { .. })) && !step.pairs.is_empty() {
            let pairs = step
                .pairs
                .iter()
                .map(|active| &self.model.pairs[active.pair]);
            self.grounded = pairs.flat_map(|pair| pair.nodes.iter().copied()).collect();
            self.add_grounding();
            definiteness = self.solver.check_definite(&self.matrix);
            statistics.contact.unsupported |= definiteness.is_ok();
        }
        self.record_solver_work(start, statistics);
        definiteness.map_err(|error| match error {
            Error::TooLarge => anyhow!(TOO_LARGE),
            Error::Singular { row } => anyhow!(
                "a support is missing: the model can move without straining, for example {}. \
                 Add *BOUNDARY conditions that stop every part from sliding and turning",
                self.describe_row(row)
            ),
        })
    }

    fn add_grounding(&mut self) {
        for dof in self.grounded.iter().flat_map(|node| 3 * node..3 * node + 3) {
            let row = 3 * self.rows[dof / 3] + dof % 3;
            *self.matrix.entry_mut(row, row) += GROUNDING * self.stiffness_scale[dof];
        }
    }

    /// Builds the matrix from the tangents of the body's last pass.
    pub fn assemble(&mut self, body: &mut Body, statistics: &mut Statistics) {
        let start = Instant::now();
        self.assembly.fill(&mut body.batches, &mut self.matrix);
        self.follower
            .add_stiffness(self.model, &mut self.matrix, &self.rows);
        self.contact.add_stiffness(&mut self.matrix, &self.rows);
        self.add_grounding();
        constraints::constrain_stiffness(self.model, &mut self.matrix, &self.rows);
        self.supports.project_matrix(&mut self.matrix, &self.rows);
        if let Some(stabilisation) = &self.hourglass_stabilisation {
            self.matrix.add(stabilisation);
        }
        statistics.assembly_seconds += start.elapsed().as_secs_f64();
    }

    /// Refuses a load of which hourglass modes take more than `share`. The matrix is elastic.
    pub fn check_hourglass_load(
        &mut self,
        force: &[f64],
        share: f64,
        statistics: &mut Statistics,
    ) -> Result<()> {
        let Some(stabilisation) = &self.hourglass_stabilisation else {
            return Ok(());
        };
        let start = Instant::now();
        let mut remainder = self.by_row(&self.restrict_to_unknowns(force.to_vec()));
        let mut size = largest_magnitude(&remainder);
        // Each solve leaves the force that the stabilisation carried. That force decays, unless it
        // loads an hourglass mode.
        while size > share * largest_magnitude(force) {
            let Ok(motion) = self.solver.solve(&self.matrix, &remainder, 1e-6) else {
                break;
            };
            stabilisation.multiply(&motion, &mut remainder);
            let before = std::mem::replace(&mut size, largest_magnitude(&remainder));
            if size > 0.9 * before {
                let most = largest_magnitude(&motion);
                let row = motion.iter().position(|x| x.abs() == most);
                return Err(LoadedHourglass(self.describe_row(row.unwrap_or(0))).into());
            }
        }
        self.record_solver_work(start, statistics);
        Ok(())
    }

    /// The external less the internal force at `u`, by degree of freedom and then by mode.
    pub fn out_of_balance(&mut self, external: &[f64], internal: &[f64], u: &[f64]) -> Vec<f64> {
        let external = external.iter().chain(std::iter::repeat(&0.0));
        let mut out_of_balance: Vec<f64> = external.zip(internal).map(|(e, i)| e - i).collect();
        self.follower
            .update_forces(self.model, u, &mut out_of_balance);
        self.contact.add_forces(&mut out_of_balance);
        out_of_balance
    }

    /// The part of a force that no support takes.
    pub fn restrict_to_unknowns(&self, mut force: Vec<f64>) -> Vec<f64> {
        constraints::gather_dependents(self.model, &mut force);
        self.supports.project(&mut force);
        force
    }

    /// Makes the next solve factorise its own matrix.
    pub fn force_refactorisation(&mut self) {
        self.solver.force_refactorisation();
    }

    /// The displacement that cancels `residual` to a relative `tolerance`.
    pub fn solve(
        &mut self,
        body: &Body,
        residual: &[f64],
        tolerance: f64,
        statistics: &mut Statistics,
    ) -> Result<Vec<f64>> {
        let start = Instant::now();
        let (nodal, modal) = residual.split_at(3 * self.rows.len());
        let (mut rhs, mut modal) = (self.by_row(nodal), modal.to_vec());
        if !modal.is_empty() {
            let mut condensed_force = vec![0.0; nodal.len()];
            for (element, functions) in body.condensed() {
                element.condense(functions, &mut condensed_force, &mut modal);
            }
            self.model.to_local(&mut condensed_force);
            add_scaled(
                &mut rhs,
                1.0,
                &self.by_row(&self.restrict_to_unknowns(condensed_force)),
            );
        }
        let solution = (self.solver).solve(&self.matrix, &rhs, tolerance);
        statistics.global_iterations += 1;
        self.record_solver_work(start, statistics);
        let solution = solution.map_err(|error| match error {
            Error::TooLarge => anyhow!(TOO_LARGE),
            Error::Singular { row } => {
                anyhow!("the tangent is singular at {}", self.describe_row(row))
            }
        })?;
        let by_row = solution.as_chunks::<3>().0;
        let mut change: Vec<f64> = self.rows.iter().flat_map(|&row| by_row[row]).collect();
        self.supports.project(&mut change);
        constraints::set_dependents(self.model, &mut change);
        let global = body.in_global_axes(&change);
        for (element, functions) in body.condensed() {
            element.recover(functions, &global, &mut modal);
        }
        change.append(&mut modal);
        Ok(change)
    }

    fn by_row(&self, by_node: &[f64]) -> Vec<f64> {
        let mut by_row = vec![[0.0; 3]; self.rows.len()];
        for (&row, values) in self.rows.iter().zip(by_node.as_chunks::<3>().0) {
            by_row[row] = *values;
        }
        by_row.into_flattened()
    }

    fn record_solver_work(&self, start: Instant, statistics: &mut Statistics) {
        let work = self.solver.work();
        statistics.factorisations = work.factorisations;
        statistics.krylov_iterations = work.iterations;
        statistics.factorisation_seconds = work.factorisation_seconds;
        statistics.solve_seconds += start.elapsed().as_secs_f64();
    }

    fn describe_row(&self, row: usize) -> String {
        let node = self.rows.iter().position(|&other| other == row / 3);
        self.model
            .describe(3 * node.expect("every row is a node's") + row % 3)
    }
}
