//! Linear constraints, each solved for its first term.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Context, Result, bail, ensure};

use super::size_limit::SizeLimit;
use crate::fe::deck::syntax::Location;
use crate::fe::model::{Equation, Model};

/// `Σ coefficient · u[dof] = 0`
pub struct Constraint {
    pub at: Location,
    pub terms: Vec<(usize, f64)>,
}

/// Gaussian elimination on the first terms, so that no dependent is left on a right-hand side.
pub fn solve(
    constraints: &[Constraint],
    model: &Model,
    size_limit: &SizeLimit,
) -> Result<Vec<Equation>> {
    let mut equations: Vec<Equation> = Vec::new();
    let mut rank = HashMap::new();
    for Constraint { at, terms } in constraints {
        let dependent = terms[0].0;
        if let Some(&first) = rank.get(&dependent) {
            let first: &Constraint = &constraints[first];
            bail!(
                "{at}: {} is already the first term of the equation at {}; put another term first",
                model.describe(dependent),
                first.at
            );
        }
        let mut sum = substitute(terms, &equations, &rank, at, size_limit)?;
        let scale = terms
            .iter()
            .fold(0.0, |scale, term| term.1.abs().max(scale));
        let pivot = sum.remove(&dependent).filter(|pivot| pivot.abs() > 1e-12 * scale).with_context(|| {
            format!("{at}: the equation does not determine its first term, {}: its coefficient is zero, or other equations cancel it", model.describe(dependent))
        })?;
        let terms = sum
            .into_iter()
            .map(|(dof, coefficient)| (dof, -coefficient / pivot))
            .collect();
        rank.insert(dependent, equations.len());
        equations.push(Equation { dependent, terms });
    }
    for index in (0..equations.len()).rev() {
        let at = &constraints[index].at;
        let sum = substitute(&equations[index].terms, &equations, &rank, at, size_limit)?;
        ensure!(
            sum.values().all(|factor| factor.is_finite()),
            "{at}: the chain of equations overflows"
        );
        equations[index].terms = sum.into_iter().filter(|term| term.1 != 0.0).collect();
    }
    Ok(equations)
}

/// An equation holds only dependents of higher rank, so taking the lowest first comes to an end.
fn substitute(
    terms: &[(usize, f64)],
    equations: &[Equation],
    rank: &HashMap<usize, usize>,
    at: &Location,
    size_limit: &SizeLimit,
) -> Result<BTreeMap<usize, f64>> {
    let (mut free, mut pending) = (BTreeMap::new(), BTreeMap::new());
    let (mut terms, mut weight) = (terms, 1.0);
    loop {
        size_limit.count_entries(terms.len(), at)?;
        for (dof, factor) in terms {
            let entry = match rank.get(dof) {
                Some(&rank) => pending.entry(rank),
                None => free.entry(*dof),
            };
            *entry.or_insert(0.0) += weight * factor;
        }
        let Some((rank, factor)) = pending.pop_first() else {
            return Ok(free);
        };
        (terms, weight) = (&equations[rank].terms, factor);
    }
}
