//! The forward surface where its flow turns or grows, reduced to ξ and q.
//!
//! This restates the forward one of `Alloy::driving_forces` for speed.

use super::reduction::DrivingForce;
use super::{LEAST_STRESS, Problem};
use crate::laws::lagoudas::equations::Magnitude;
use crate::simd::Real;
use crate::simd::floors::LEAST_PRODUCT;
use crate::tensor::Modes;

/// A step in q below this share of it is too small to matter.
const RESOLUTION: f64 = 1e-12;
/// So is a smaller share of the elastic q, from which q comes by cancellation.
const ELASTIC_ROUNDING: f64 = 1e-15;

/// Forward transformation in general, where q is a second unknown: H depends on it, or the
/// deviator turns because some stress components are held at zero.
///
/// Mode by mode σ/q = x/d, with d = q S C + (3/2) H f P, and σ/q must have a von Mises norm of 1.
/// The inverse of that norm is nearly linear in q and f, so Newton's method iterates on it.
pub(crate) struct NonRadial<R> {
    /// Mode 0 of the strain x.
    normal: R,
    /// The square of the other modes.
    shear: R,
    /// (3/2) H f at the apex.
    reach: R,
}

/// The step in q that goes with a step in ξ.
#[derive(Clone, Copy)]
pub(crate) struct MisesStep<R> {
    /// Newton's.
    pub at_fixed_fraction: R,
    by_fraction: R,
    /// How the rates of the norm by q and by ξ change with q, over minus the former.
    second_derivatives: [R; 2],
}

impl<R: Real> MisesStep<R> {
    /// For this `change` in ξ, to second order.
    #[inline(always)]
    pub fn following(&self, change: R) -> R {
        let linear = self.by_fraction.times_plus(change, self.at_fixed_fraction);
        let share = (self.second_derivatives[0] * 0.5)
            .times_plus(linear, self.second_derivatives[1] * change);
        linear.times_plus(share.at_least(-0.5).at_most(0.5), linear)
    }
}

impl<R: Real> NonRadial<R> {
    #[inline(always)]
    pub fn new(problem: &Problem<R>, strain: &Modes<R>) -> Self {
        let (normal, shear) = (strain.0[0], strain.shear_dot(strain));
        let mut deviator = shear;
        if !problem.family.is_solid() {
            deviator = deviator + normal * normal * (1.0 / problem.family.projector());
        }
        Self {
            normal,
            shear,
            reach: (deviator * 1.5).sqrt(),
        }
    }

    /// `amount` is f, and `h` is H(q).
    #[inline(always)]
    pub fn driving_force(
        &self,
        problem: &Problem<R>,
        [xi, amount, q]: [R; 3],
        h: Magnitude<R>,
    ) -> (DrivingForce<R>, MisesStep<R>) {
        let material = problem.material;
        let (s, ds) = (material.compliance(xi), material.compliance_change);
        let [c0, c1] = problem.unit_compliance;
        let p0 = problem.family.projector();
        // Each triple is a value with its derivatives by q and by ξ.
        let (amount, compliance) = (amount * 1.5, s * c1);
        let flow = [h.value * amount, h.slope * amount, h.value * 1.5];
        let d1 = [
            q.times_plus(compliance, flow[0]),
            compliance + flow[1],
            q.times_plus(q.splat(ds * c1), flow[2]),
        ];
        let (norm, normal);
        if problem.family.is_solid() {
            let modulus = s.inverse();
            let stress = self.normal * modulus * problem.unit_stiffness[0];
            norm = [d1[0] - self.reach, d1[1], d1[2]];
            normal = [stress, q.zero(), stress * modulus * -ds];
        } else {
            let d0 = [
                q * s * c0 + flow[0] * p0,
                s * c0 + flow[1] * p0,
                q * (ds * c0) + flow[2] * p0,
            ];
            let (inverse0, inverse1) = (d0[0].inverse(), d1[0].inverse());
            let ratio = self.normal * inverse0;
            let w0 = ratio * ratio * (1.5 * p0);
            let w1 = self.shear * inverse1 * inverse1 * 1.5;
            let (square, w0, w1) = (w0 + w1, w0 * inverse0, w1 * inverse1);
            norm = [
                square * (-square.sqrt() + 1.0),
                w0 * d0[1] + w1 * d1[1],
                w0 * d0[2] + w1 * d1[2],
            ];
            let stress = ratio * q;
            normal = [
                stress,
                ratio - stress * inverse0 * d0[1],
                -stress * inverse0 * d0[2],
            ];
        }
        let reciprocal = -norm[1].at_least(LEAST_PRODUCT).inverse();
        let (miss, rate) = (norm[0] * reciprocal, norm[2] * reciprocal);

        // σ:C:σ = ⅔ C₁ q² + (C₀ − C₁ P₀) σ₀²
        let (shear_weight, normal_weight) = (ds * c1 * (2.0 / 3.0), ds * (c0 - c1 * p0));
        let (shear_part, normal_part) = (q * shear_weight, normal[0] * normal_weight);
        let weight = q.splat(material.work_weights()[0]);
        let value = h
            .value
            .times_plus(weight, shear_part * 0.5)
            .times_plus(q, normal_part * normal[0] * 0.5);
        let mut by_mises = h
            .slope
            .times_plus(q, h.value)
            .times_plus(weight, shear_part);
        if !problem.family.is_solid() {
            by_mises = normal_part.times_plus(normal[1], by_mises);
        }
        let mut driving_force = DrivingForce {
            value: by_mises.times_plus(miss, value),
            stiffness: -by_mises.times_plus(rate, normal_part * normal[2]),
            second_derivative: q.zero(),
        };
        let mut second_derivatives = [q.zero(); 2];
        if problem.family.is_solid() {
            // Second order, which spares a step or two. Far from the flow rule it would mislead.
            second_derivatives = [
                h.second_derivative * amount * reciprocal,
                h.slope.scaled_plus(1.5, ds * c1) * reciprocal,
            ];
            let own = h
                .second_derivative
                .times_plus(q, h.slope + h.slope)
                .times_plus(weight, q.splat(shear_weight));
            let twice = by_mises.times_plus(second_derivatives[0], own);
            let mixed = by_mises * second_derivatives[1];
            let miss = miss.only(miss.abs().below(q * 0.05));
            let along = twice.times_plus(rate, mixed);
            driving_force = DrivingForce {
                value: (twice * 0.5 * miss).times_plus(miss, driving_force.value),
                stiffness: (-along).times_plus(miss, driving_force.stiffness),
                second_derivative: -(along + mixed)
                    .times_plus(rate, normal[2] * normal[2] * (3.0 * normal_weight)),
            };
        }
        let step = MisesStep {
            at_fixed_fraction: miss,
            by_fraction: rate,
            second_derivatives,
        };
        (driving_force, step)
    }
}

impl NonRadial<f64> {
    /// The driving force with q solved in full, and that q, which is exactly 0 at the apex.
    pub fn solve(
        &self,
        problem: &Problem<f64>,
        xi: f64,
        amount: f64,
        guess: f64,
    ) -> (DrivingForce<f64>, f64) {
        let material = problem.material;
        let modulus = 1.0 / material.compliance(xi);
        let [normal, shear] = problem.unit_stiffness.map(|unit| unit * modulus);
        if 1.5 * material.min_strain * amount >= self.reach {
            // Only a solid keeps a stress here: its pressure.
            let square = if problem.family.is_solid() {
                self.normal.powi(2) * normal * modulus
            } else {
                0.0
            };
            let value = 0.5 * material.compliance_change * square;
            let at_apex = DrivingForce {
                value,
                stiffness: 2.0 * value * material.compliance_change * modulus,
                second_derivative: 0.0,
            };
            return (at_apex, 0.0);
        }
        let elastic = problem.mises((self.normal * normal).powi(2), self.shear * shear * shear);
        let (mut low, mut high) = (0.0, elastic);
        let mut q = if guess > LEAST_STRESS && guess < high {
            guess
        } else {
            high
        };
        let mut count = 0;
        loop {
            let (driving_force, step) =
                self.driving_force(problem, [xi, amount, q], material.magnitude(q));
            let next = q + step.at_fixed_fraction;
            if next > q {
                low = q
            } else {
                high = q
            }
            let resolution = RESOLUTION * q + ELASTIC_ROUNDING * elastic;
            count += 1;
            if (next - q).abs() <= resolution
                || high - low <= resolution
                || count == MOST_MISES_STEPS
            {
                let mises = next.smaller(high).larger(low).larger(LEAST_STRESS);
                return (driving_force, mises);
            }
            // The kink of H at σ_crit can make Newton's method cycle.
            let trusted = next > low && next < high && (count < 8 || count % 2 == 0);
            q = if trusted { next } else { 0.5 * (low + high) };
        }
    }
}

/// Every second step halves the bracket, so it reaches its resolution well before this.
const MOST_MISES_STEPS: u32 = 128;
