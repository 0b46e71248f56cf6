//! The tangent of a solved increment.

use super::Response;
use crate::laws::lagoudas::local::Problem;
use crate::simd::{Real, six};
use crate::tensor::matrix::{SMA_TANGENT_FLOOR, dyad, write_dyads};

/// The diagonal of ζ⁻¹, less its own dyad and one for each unknown fraction.
#[inline(always)]
pub(super) fn write<R: Real, const COUPLED: bool>(
    problem: &Problem<R>,
    response: &Response<R>,
    compliance: R,
    tangent: &mut [f64],
    at: R::Mask,
) {
    let (family, zeta) = (problem.family, &response.linear.stiffness);
    let floor = compliance.inverse() * SMA_TANGENT_FLOOR;
    let diagonal = [
        zeta.diagonal[0].larger(floor * problem.unit_stiffness[0]),
        zeta.diagonal[1].larger(floor * problem.unit_stiffness[1]),
    ];
    let axis = family.stress(&zeta.axis);
    let radial = [six!(i => axis[i] * -zeta.weight), axis];
    let flow = dyad(
        family,
        &response.fraction.relaxation,
        &response.fraction.by_strain,
    );
    if COUPLED && let Some(kept) = &response.kept {
        let reverse = dyad(family, &kept.relaxation, &kept.by_strain);
        return write_dyads(family, diagonal, &[radial, flow, reverse], tangent, at);
    }
    write_dyads(family, diagonal, &[radial, flow], tangent, at);
}
