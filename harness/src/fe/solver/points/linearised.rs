//! Follows the linearised strain under large deformation.
//!
//! A Newton step is a straight line, so a part that should turn is also stretched, by ½ ΔFᵀ ΔF. The
//! next step removes that stretch, but meanwhile it would drive points across their plateau, and its
//! stress would stiffen a slender part. So the law is evaluated without it, at Ê, and the force comes
//! from Ŝ + D̂ (E − Ê). The stiffness of the stress comes from Ŝ alone.

use nalgebra::Matrix3;
use sma_sparse::add_scaled;

use super::Points;
use crate::fe::model::VOIGT;
use crate::fe::solver::kinematics::Deformation;

/// A point whose stretch is below this is evaluated at its true strain.
const NEGLIGIBLE: f64 = 1e-10;

#[derive(Default)]
pub struct Linearisation {
    /// Where the step starts from. Empty while the true strain is followed.
    origin: Vec<Deformation>,
    /// On ΔFᵀ ΔF.
    share: f64,
    /// The points of the last pass that had a stretch, with their true F and that stretch.
    stretched: Vec<(usize, Deformation, [f64; 6])>,
    /// Ŝ, if any point had a stretch.
    stress: Vec<f64>,
}

impl Points {
    /// Makes later passes take ½ ΔFᵀ ΔF off the strain, with ΔF from the last pass.
    pub fn linearise(&mut self) {
        self.linearisation.origin.clone_from(&self.now.deformation);
        self.linearisation.share = 0.5;
    }

    /// The same with `share` for the half, and ΔF from the start of the increment. `None` follows the true strain.
    pub fn linearise_at_start(&mut self, share: Option<f64>) {
        let Linearisation { origin, .. } = &mut self.linearisation;
        origin.clear();
        origin.extend(share.iter().flat_map(|_| &self.start.deformation));
        self.linearisation.share = share.unwrap_or(0.0);
    }

    /// Replaces each point's strain by Ê, and its F by one that has that strain.
    pub(super) fn remove_stretch(&mut self) {
        let Linearisation {
            origin,
            share,
            stretched,
            ..
        } = &mut self.linearisation;
        stretched.clear();
        for (point, (f, &origin)) in self.now.deformation.iter_mut().zip(&*origin).enumerate() {
            let now = Matrix3::from(*f);
            let change = now - Matrix3::from(origin);
            let stretch = *share * change.tr_mul(&change);
            if stretch.trace() > NEGLIGIBLE
                && now.determinant() > 0.0
                && let Some(root) = (now.tr_mul(&now) - 2.0 * stretch).cholesky()
            {
                let stretch = VOIGT.map(|(i, j)| stretch[(i, j)] * if i == j { 1.0 } else { 2.0 });
                add_scaled(&mut self.now.strain[6 * point..][..6], -1.0, &stretch);
                stretched.push((
                    point,
                    std::mem::replace(f, root.l().transpose().into()),
                    stretch,
                ));
            }
        }
    }

    /// Undoes that after the law's update, and returns how many points had a stretch.
    ///
    /// The stress gains D̂ (E − Ê) only `with_stretch_stress`.
    pub(super) fn restore_stretch(&mut self, with_stretch_stress: bool) -> usize {
        let Linearisation {
            stretched, stress, ..
        } = &mut self.linearisation;
        if !stretched.is_empty() {
            stress.clone_from(&self.stress);
        }
        for (point, f, stretch) in &*stretched {
            self.now.deformation[*point] = *f;
            add_scaled(&mut self.now.strain[6 * point..][..6], 1.0, stretch);
            let columns = self.tangent[36 * point..][..36].chunks(6).zip(stretch);
            for (column, &strain) in columns.filter(|_| with_stretch_stress) {
                add_scaled(&mut self.stress[6 * point..][..6], strain, column);
            }
        }
        stretched.len()
    }

    /// The stress that the stiffness matrix takes.
    #[inline(always)]
    pub fn geometric_stress(&self, point: usize) -> &[f64] {
        let Linearisation {
            stretched, stress, ..
        } = &self.linearisation;
        &(if stretched.is_empty() {
            &self.stress
        } else {
            stress
        })[6 * point..][..6]
    }
}
