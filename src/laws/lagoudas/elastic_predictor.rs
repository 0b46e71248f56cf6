//! The elastic predictor, for the commonest call: one solid point that is clearly elastic.
//!
//! It works in Voigt components, with one division and no root, and answers in full or writes nothing.
//! It restates Hooke's law and Φ < 0 because the shared formulas take 1.2 times as long.
//! The tests compare it with the kernel through the batch.

use super::alloy::Alloy;
use super::fraction::NEAREST;
use super::response::latent::Latent;
use super::state;
use crate::interface::input::{Input, LARGEST};
use crate::interface::points::{Points, SMA_NSTATV};
use crate::interface::report::SmaReport;
use crate::simd::{Real, six};
use crate::tensor::matrix::write_isotropic;
use crate::tensor::{Family, deviator, dot, mean, tensor_shears};

#[inline(always)]
pub(super) fn update(material: &Alloy, point: &mut Points) -> bool {
    if !material.hardening.has_close_limits(point.statev[0]) {
        return false;
    }
    let input = &Input::load(0.0, point, SMA_NSTATV);
    let (xi, temp) = (input.martensite_fraction, input.temp + input.dtemp);
    let strain = six!(i => input.strain[i] + input.dstrain[i] - input.transformation_strain[i]);
    let (mean, engineering) = (mean(&strain), deviator(&strain));
    let deviator = tensor_shears(&engineering);
    let distortion = dot(&deviator, &engineering);
    let swelling = mean - material.thermal_strain(temp);

    let (modulus, softening) = material.modulus_and_softening(xi);
    // 3K and 2G
    let [bulk, shear] = material.unit_stiffness.map(|unit| unit * modulus);
    let pressure = bulk * swelling;
    let energy = 0.5 * (shear * distortion + 3.0 * pressure * swelling);
    // q² and s : εt_n
    let square = 1.5 * shear * shear * distortion;
    let work = shear * dot(&deviator, &input.transformation_strain);
    let [forward, reverse] = material
        .hardening
        .critical_force_limits(xi, temp)
        .map(|limit| limit - softening * energy);
    // Φ_f < 0 with the largest H, squared to spare the root. Φ_r < 0, times ξ to spare a division.
    let weight = material.work_weights()[0] * material.max_strain;
    let stays = xi == 1.0
        || weight * weight * square.larger(material.orientation_stress.powi(2))
            < forward * forward.abs();
    let holds = xi == 0.0 || material.work_weights()[1] * work > reverse * xi;
    // A NaN or an infinity anywhere in the loads reaches this sum.
    let size = distortion + mean * mean + input.temp.abs() + input.dtemp.abs();
    if !(stays
        && holds
        && size < LARGEST
        && state::looks_valid(material, input)
        && keeps_orientation(material, input, square, work))
    {
        return false;
    }

    point.stress[..6].copy_from_slice(
        &six!(i => if i < 3 { shear * deviator[i] + pressure } else { shear * deviator[i] }),
    );
    if let Some(tangent) = &mut point.tangent {
        write_isotropic(Family::SOLID, [bulk, shear], tangent);
    }
    if let Some(report) = point.first_report() {
        *report = heat_report(material, input, bulk, energy);
    }
    true
}

/// Whether the old martensite keeps its orientation at this q² and s : εt_n.
#[inline(always)]
fn keeps_orientation(material: &Alloy, input: &Input<f64>, mises_square: f64, work: f64) -> bool {
    let (Some(reorientation), xi @ NEAREST..) =
        (&material.reorientation, input.martensite_fraction)
    else {
        return true;
    };
    let (strain, reciprocal) = (&input.transformation_strain, 1.0 / xi);
    let square = dot(&tensor_shears(strain), strain) * (2.0 / 3.0);
    reorientation.keeps_orientation([
        mises_square,
        work * reciprocal,
        square * reciprocal * reciprocal,
    ])
}

/// `bulk` is 3K.
#[inline(always)]
fn heat_report(material: &Alloy, input: &Input<f64>, bulk: f64, elastic_energy: f64) -> SmaReport {
    let loading = 3.0 * bulk * (mean(&input.dstrain) - material.expansion * input.dtemp);
    let latent = Latent::new(material, input, 0.0, loading);
    let coupling = -bulk * material.expansion;
    let normal = |value| [value, value, value, 0.0, 0.0, 0.0];
    SmaReport {
        dstress_dtemp: normal(coupling),
        elastic_energy,
        heat: latent.value,
        dheat_dstrain: normal(bulk * latent.by_trace),
        dheat_dtemp: latent.by_temp + 3.0 * coupling * latent.by_trace,
        ..SmaReport::default()
    }
}
