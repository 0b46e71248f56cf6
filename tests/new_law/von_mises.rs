//! All that a new law needs, shown on von Mises plasticity with linear isotropic hardening.
//!
//! The library has this law only in its unit tests. A card selects it with the block that names a law.
//!
//! ```text
//! σ = K tr(ε) 1 + 2G dev(ε − εp)      f = q − σ_y − h ε̄p ≤ 0      dεp = (3/2) (s / q) dε̄p
//! ```

use super::solid::{self, Solid};
use crate::interface::error::Error;
use crate::interface::input::Input;
use crate::interface::points::Points;
use crate::interface::props::{PropsError, Rule, Table, refuse_surplus};
use crate::interface::report::{SMA_FLAG_PLASTIC, SmaReport};
use crate::interface::status::{SMA_ERR_NO_CONVERGENCE, SMA_ERR_STATEV_RANGE, SMA_OK};
use crate::interface::{FastPath, HostSupport, Law, SeriesSpring};
use crate::simd::{Real, six};
use crate::tensor::{EQUIVALENT, Family, Lateral, Modes, Tangent};

pub(crate) const LAW: i32 = 99;
const CONSTANTS: [(&std::ffi::CStr, Rule); 4] = [
    (c"E", Rule::POSITIVE),
    (c"nu", Rule::POISSON),
    (c"sigma_y", Rule::POSITIVE),
    (c"h", Rule::POSITIVE),
];
pub(crate) const TABLE: &Table = &Table::new(&CONSTANTS, 4, 4, -901);
/// The place of ε̄p in the state. STATEV 2 to 7 are εp, and 8 is the plastic work.
const HARDENING: usize = 8;

/// E, ν, σ_y and h.
#[derive(Clone, Copy, Debug)]
pub(crate) struct VonMises([f64; 4]);

impl VonMises {
    pub fn new(props: &[f64]) -> Result<Self, PropsError> {
        refuse_surplus(props, CONSTANTS.len())?;
        TABLE.read(props).map(Self)
    }
}

/// The radial return of a solid, from this ε̄p.
struct RadialReturn(VonMises, f64);

impl Solid<f64, 1> for RadialReturn {
    /// The stress, the consistent tangent, and Δε̄p.
    type Answer = (Modes<f64>, Tangent<f64, 1>, f64);
    const JUMP: f64 = 4.0;

    fn solve(&self, elastic_strain: &Modes<f64>, _: bool) -> (Self::Answer, bool) {
        let Self(VonMises([young, poisson, yield_stress, hardening]), start) = *self;
        // 3K and 2G
        let (bulk, shear) = (young / (1.0 - 2.0 * poisson), young / (1.0 + poisson));
        let length = elastic_strain.shear_dot(elastic_strain).sqrt().max(1e-100);
        let trial_mises = shear * length / EQUIVALENT;
        let excess = (trial_mises - yield_stress - hardening * start).max(0.0);
        let amount = excess / (1.5 * shear + hardening);

        let secant = shear * (1.0 - 1.5 * shear * amount / trial_mises);
        let along = match amount > 0.0 {
            true => shear * hardening / (1.5 * shear + hardening),
            false => shear,
        };
        let direction = elastic_strain.scaled(0.0, 1.0 / length);
        let tangent = Tangent {
            diagonal: [bulk, secant],
            dyads: [[direction, direction * (secant - along)]],
        };
        ((elastic_strain.scaled(bulk, secant), tangent, amount), true)
    }

    fn stress_and_tangent(answer: &Self::Answer) -> (&Modes<f64>, &Tangent<f64, 1>) {
        (&answer.0, &answer.1)
    }
}

impl Law for VonMises {
    const NSTATV: usize = 12;

    fn elasticity<R: Real>(&self, statev: &[R]) -> [R; 2] {
        [statev[0].splat(self.0[0]), statev[0].splat(self.0[1])]
    }

    fn check_state(&self, _: &Input<f64>, statev: &[f64]) -> Result<(), Error> {
        match statev[HARDENING] {
            0.0..=f64::MAX => Ok(()),
            value => Err(Error::at(SMA_ERR_STATEV_RANGE, HARDENING as i32 + 1, value)),
        }
    }

    fn update(&self, family: Family, input: &Input<f64>, point: &mut Points) -> Result<i32, Error> {
        let ([young, _, yield_stress, hardening], start) = (self.0, point.statev[HARDENING]);
        let strain = six!(i => input.strain[i] + input.dstrain[i] - input.transformation_strain[i]);
        let (problem, strain) = (&RadialReturn(*self, start), family.embedded(strain));
        let ((stress, tangent, amount), solved, _) =
            solid::solve(problem, family, strain, [young, 0.0], true);
        Error::raise_if(!solved, SMA_ERR_NO_CONVERGENCE)?;

        let flow = Family::SOLID.deviatoric_strain(&(tangent.dyads[0][0] * (amount / EQUIVALENT)));
        let dissipation = amount * (yield_stress + hardening * (start + 0.5 * amount));
        six!(i => point.statev[1 + i] += flow[i]);
        point.statev[7] += dissipation;
        point.statev[HARDENING] += amount;
        point.stress.copy_from_slice(&Family::SOLID.stress(&stress));
        if let Some(matrix) = &mut point.tangent {
            tangent.write(&Lateral::new(family, &tangent), matrix, true);
        }
        if let Some(report) = point.first_report() {
            *report = SmaReport {
                flags: SMA_FLAG_PLASTIC * i32::from(amount > 0.0),
                dissipation,
                ..SmaReport::default()
            };
        }
        Ok(SMA_OK)
    }
}

impl FastPath for VonMises {}
impl SeriesSpring for VonMises {}
impl HostSupport for VonMises {}
