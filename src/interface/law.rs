//! The physics that a law must provide.

use super::error::Error;
use super::input::Input;
use super::points::Points;
use super::report::SmaReport;
use crate::simd::{Real, six};
use crate::tensor::{Family, Lateral, Tangent};
use std::ops::Range;

/// Checked constants, and the update that goes with them.
///
/// Tensors in `Points` have all six components here, whatever the family. STATEV 1 to 8 mean the
/// same in every law: see [`Input`].
pub(crate) trait Law: Copy {
    /// The number of state variables of a point, which is a multiple of 4.
    const NSTATV: usize;
    /// Where the state holds the inelastic strains, which turn with the body.
    const STRAINS: &'static [Range<usize>] = &[Range { start: 1, end: 7 }];

    /// Young's modulus and Poisson's ratio in this state.
    fn elasticity<R: Real>(&self, statev: &[R]) -> [R; 2];

    /// Names what is impossible in a state whose first eight entries are finite, with ξ in range.
    fn check_state(&self, input: &Input<f64>, statev: &[f64]) -> Result<(), Error>;

    /// Takes one checked point through its increment. An error changes nothing.
    ///
    /// This must answer any point. If the law has a fast path, it gets the points which that left.
    fn update(&self, family: Family, input: &Input<f64>, point: &mut Points) -> Result<i32, Error>;

    /// The strain at which this state, held as it is, has no stress.
    #[inline(always)]
    fn stress_free_strain<R: Real>(&self, statev: &[R], _temp: R) -> [R; 6] {
        let mut sum = six!(i => statev[Self::STRAINS[0].start + i]);
        for place in &Self::STRAINS[1..] {
            sum = six!(i => sum[i] + statev[place.start + i]);
        }
        sum
    }

    /// Hooke's law with the state held.
    fn update_elastic(&self, family: Family, input: &Input<f64>, point: &mut Points) {
        let free = self.stress_free_strain(point.statev, input.temp + input.dtemp);
        let strain = six!(i => input.strain[i] + input.dstrain[i] - free[i]);
        let [young, poisson] = self.elasticity(point.statev);
        let diagonal = [young / (1.0 - 2.0 * poisson), young / (1.0 + poisson)];
        write_elastic(family, strain, diagonal, point);
    }
}

/// Writes the stress, the tangent and the energy of an elastic strain. `diagonal` is 3K and 2G.
pub(crate) fn write_elastic(family: Family, strain: [f64; 6], diagonal: [f64; 2], to: &mut Points) {
    let (strain, dyads) = (family.embedded(strain), []);
    let tangent = Tangent { diagonal, dyads };
    let lateral = Lateral::new(family, &tangent);
    let stress = Lateral::relieve(&lateral, tangent.times(&strain));
    to.stress[..6].copy_from_slice(&Family::SOLID.stress(&stress));
    if let Some(matrix) = &mut to.tangent {
        tangent.write(&lateral, matrix, true);
    }
    if let Some(report) = to.first_report() {
        *report = SmaReport::default();
        report.elastic_energy = 0.5 * stress.dot(&strain);
    }
}
