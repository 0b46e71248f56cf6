//! Evaluates the law at the linearised strain under large deformation.
//!
//! A Newton step is a straight line, so a part that should rotate also gains the spurious strain ½
//! ΔFᵀ ΔF. The next step removes it, but meanwhile it would take points across their plateau, and
//! its stress would stiffen a slender part. So the law is evaluated without it, at Ê, and the force
//! comes from Ŝ + D̂ (E − Ê). The geometric stiffness comes from Ŝ alone.

use nalgebra::Matrix3;
use sma_sparse::add_scaled;

use super::Points;
use crate::fe::model::VOIGT;
use crate::fe::solver::kinematics::DeformationGradient;

/// A point whose spurious strain is below this is evaluated at its true strain.
const NEGLIGIBLE: f64 = 1e-10;

#[derive(Default)]
pub struct Linearisation {
    /// F at the start of the Newton step. The list is empty while the true strain is used.
    origin: Vec<DeformationGradient>,
    /// The factor on ΔFᵀ ΔF that gives the spurious strain.
    factor: f64,
    /// The points that the last pass linearised, each with its true F and its spurious strain.
    linearised: Vec<(usize, DeformationGradient, [f64; 6])>,
    /// Ŝ, if any point was linearised.
    stress: Vec<f64>,
}

impl Points {
    /// Makes later passes take ½ ΔFᵀ ΔF off the strain, with ΔF from the last pass.
    pub fn linearise(&mut self) {
        self.linearisation
            .origin
            .clone_from(&self.current.deformation);
        self.linearisation.factor = 0.5;
    }

    /// Makes later passes take `factor` ΔFᵀ ΔF off the strain, with ΔF from the start of the
    /// increment. `None` selects the true strain.
    pub fn linearise_at_start(&mut self, factor: Option<f64>) {
        let Linearisation { origin, .. } = &mut self.linearisation;
        origin.clear();
        origin.extend(factor.iter().flat_map(|_| &self.start.deformation));
        self.linearisation.factor = factor.unwrap_or(0.0);
    }

    /// Replaces each point's strain by Ê, and its F by one that has that strain.
    pub(super) fn remove_spurious_strain(&mut self) {
        let Linearisation {
            origin,
            factor,
            linearised,
            ..
        } = &mut self.linearisation;
        linearised.clear();
        for (point, (f, &origin)) in self
            .current
            .deformation
            .iter_mut()
            .zip(&*origin)
            .enumerate()
        {
            let now = Matrix3::from(*f);
            let change = now - Matrix3::from(origin);
            let spurious = *factor * change.tr_mul(&change);
            if spurious.trace() > NEGLIGIBLE
                && now.determinant() > 0.0
                && let Some(root) = (now.tr_mul(&now) - 2.0 * spurious).cholesky()
            {
                let spurious =
                    VOIGT.map(|(i, j)| spurious[(i, j)] * if i == j { 1.0 } else { 2.0 });
                add_scaled(&mut self.current.strain[6 * point..][..6], -1.0, &spurious);
                linearised.push((
                    point,
                    std::mem::replace(f, root.l().transpose().into()),
                    spurious,
                ));
            }
        }
    }

    /// Restores the true strain and F after the law's update, and returns how many points were
    /// linearised.
    ///
    /// The stress gains D̂ (E − Ê) only `with_spurious_stress`.
    pub(super) fn restore_spurious_strain(&mut self, with_spurious_stress: bool) -> usize {
        let Linearisation {
            linearised, stress, ..
        } = &mut self.linearisation;
        if !linearised.is_empty() {
            stress.clone_from(&self.stress);
        }
        for (point, f, spurious) in &*linearised {
            self.current.deformation[*point] = *f;
            add_scaled(&mut self.current.strain[6 * point..][..6], 1.0, spurious);
            let columns = self.tangent[36 * point..][..36].chunks(6).zip(spurious);
            for (column, &strain) in columns.filter(|_| with_spurious_stress) {
                add_scaled(&mut self.stress[6 * point..][..6], strain, column);
            }
        }
        linearised.len()
    }

    /// The stress for the geometric stiffness.
    #[inline(always)]
    pub fn geometric_stress(&self, point: usize) -> &[f64] {
        let Linearisation {
            linearised, stress, ..
        } = &self.linearisation;
        &(if linearised.is_empty() {
            &self.stress
        } else {
            stress
        })[6 * point..][..6]
    }
}
