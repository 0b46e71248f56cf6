//! One surface, reduced to scalars: its driving force as a function of ξ.
//!
//! This restates `Alloy::driving_forces` for speed.

use super::{Problem, Stress};
use crate::laws::lagoudas::alloy::Alloy;
use crate::simd::{Real, selectable};

/// The driving force at some ξ, with the stress kept on the flow rule to first order.
#[derive(Clone, Copy)]
pub(crate) struct DrivingForce<R> {
    pub value: R,
    /// −d(value)/dξ
    pub stiffness: R,
    /// d(stiffness)/dξ, or 0 where it is not worked out.
    pub second_derivative: R,
}

selectable!(DrivingForce: value, stiffness, second_derivative);

impl<R: Real> DrivingForce<R> {
    #[inline(always)]
    pub fn rates(&self) -> [R; 2] {
        [self.stiffness, self.second_derivative]
    }
}

/// Transformation along a fixed Λ: every reverse one, and a radial forward one with constant H.
///
/// With x the trial strain and Δ = ξ − ξ_n, the elastic strain is x − Δ Λ, so three products
/// under C⁻¹ are all that the driving force needs.
#[derive(Clone, Copy)]
pub(crate) struct Radial<R> {
    /// ξ_n
    start: R,
    /// x:C⁻¹:x
    strain: R,
    /// x:C⁻¹:Λ
    mixed: R,
    /// Λ:C⁻¹:Λ
    flow: R,
    /// 1 − D or 1 + D
    weight: R,
}

impl<R: Real> Radial<R> {
    #[inline(always)]
    pub fn new(problem: &Problem<R>, trial: &Stress<R>, forward: R::Mask) -> Self {
        let material = problem.material;
        let flow = &problem.reverse_flow;
        let start = problem.start.martensite;
        let ([normal, shear], compliance) = (problem.unit_stiffness, material.compliance(start));
        let (h, weights) = (material.max_strain, material.work_weights());
        let forward_flow = h
            * h
            * if problem.family.is_solid() {
                1.5 * shear
            } else {
                1.0
            };
        let reverse_flow = flow.0[0] * flow.0[0] * normal + flow.shear_dot(flow) * shear;
        Self {
            start,
            strain: compliance * compliance * trial.square,
            mixed: compliance * R::select(forward, trial.mises * h, trial.reverse_work),
            flow: R::select(forward, start.splat(forward_flow), reverse_flow),
            weight: if material.slope_difference == 0.0 {
                start.splat(1.0)
            } else {
                start.choose(forward, weights[0], weights[1])
            },
        }
    }

    /// S σ:Λ. Forward, it turns negative past the apex.
    #[inline(always)]
    pub fn work(&self, xi: R) -> R {
        (self.start - xi).times_plus(self.flow, self.mixed)
    }

    #[inline(always)]
    pub fn driving_force(&self, material: &Alloy, xi: R) -> DrivingForce<R> {
        let modulus = material.compliance(xi).inverse();
        let (softening, work) = (modulus * material.compliance_change, self.work(xi));
        // S² σ:C:σ
        let square = (self.start - xi).times_plus(self.mixed + work, self.strain);
        let (weight, more) = (self.weight, self.weight + 1.0);
        let stiffness = softening.times_plus(
            softening.times_plus(square, more * work),
            weight * self.flow,
        );
        let second_derivative = softening.times_plus(
            softening.times_plus(square * 3.0, (more + 1.0) * 2.0 * work),
            (more + weight) * self.flow,
        );
        DrivingForce {
            value: modulus * softening.times_plus(square * 0.5, weight * work),
            stiffness: modulus * stiffness,
            second_derivative: -(modulus * softening) * second_derivative,
        }
    }
}
