//! The constants of the superelastic law, which are those of Abaqus's.

use anyhow::{Result, bail, ensure};

use super::assignments::Assignments;
use crate::plugin::constants::Law;

/// How many of PROPS stand before the lists.
const NUMBERS: usize = 14;
pub const ANNEALING_STEPS: &str = "annealing_steps";
pub const PLASTICITY: &str = "plasticity";
/// A data sheet has one stress for each plateau. Each stands for the plateau's two ends.
const PLATEAUS: [&str; 2] = ["upper_plateau", "lower_plateau"];
/// Those ends lie this share of the stress to either side.
const HALF_RISE: f64 = 0.05;
const USUAL_NU: f64 = 0.33;

#[derive(Clone, Debug)]
pub struct Superelastic {
    pub e_a: f64,
    pub nu_a: f64,
    pub e_m: f64,
    pub nu_m: f64,
    pub eps_l: f64,
    pub c_l: f64,
    pub sigma_ls: f64,
    pub sigma_le: f64,
    pub t0: f64,
    pub c_u: f64,
    pub sigma_us: f64,
    pub sigma_ue: f64,
    /// Zero stands for `sigma_ls`.
    pub sigma_cl: f64,
    /// Equal to `eps_l` for associated flow.
    pub eps_v: f64,
    pub annealing_steps: Vec<f64>,
    /// Yield stress and total strain.
    pub plasticity: Vec<[f64; 2]>,
}

impl Superelastic {
    pub fn props(&self) -> Vec<f64> {
        let mut props = vec![self.e_a, self.nu_a, self.e_m, self.nu_m, self.eps_l];
        props.extend([self.c_l, self.sigma_ls, self.sigma_le, self.t0]);
        props.extend([self.c_u, self.sigma_us, self.sigma_ue]);
        props.extend([self.sigma_cl, self.eps_v, self.annealing_steps.len() as f64]);
        props.extend(&self.annealing_steps);
        if !self.plasticity.is_empty() {
            props.push(self.plasticity.len() as f64);
            props.extend(self.plasticity.as_flattened());
        }
        props
    }

    pub fn from_props(props: &[f64]) -> Self {
        let mut values = props.iter().copied();
        let mut next = || values.next().unwrap_or(0.0);
        Self {
            e_a: next(),
            nu_a: next(),
            e_m: next(),
            nu_m: next(),
            eps_l: next(),
            c_l: next(),
            sigma_ls: next(),
            sigma_le: next(),
            t0: next(),
            c_u: next(),
            sigma_us: next(),
            sigma_ue: next(),
            sigma_cl: next(),
            eps_v: next(),
            annealing_steps: (0..next() as usize).map(|_| next()).collect(),
            plasticity: (0..next() as usize).map(|_| [next(), next()]).collect(),
        }
    }

    /// A name for each of [`Self::props`].
    pub fn labels(&self) -> Vec<&'static str> {
        let mut labels = Law::Superelastic.names();
        labels.extend(self.annealing_steps.iter().map(|_| "step"));
        if !self.plasticity.is_empty() {
            labels.push("N_P");
            labels.extend(
                self.plasticity
                    .iter()
                    .flat_map(|_| ["yield stress", "total strain"]),
            );
        }
        labels
    }

    pub(super) fn named(&self) -> Vec<(&'static str, f64)> {
        let names = Law::Superelastic.names().into_iter();
        names.zip(self.props()).take(NUMBERS).collect()
    }

    /// What a file may name.
    pub(super) fn names() -> Vec<&'static str> {
        let others = ["nu", ANNEALING_STEPS, PLASTICITY];
        [&Law::Superelastic.names()[..NUMBERS], &PLATEAUS, &others].concat()
    }

    pub(super) fn read(assignments: &Assignments) -> Result<Self> {
        let names = Law::Superelastic.names();
        let [
            e_a,
            nu_a,
            e_m,
            nu_m,
            eps_l,
            c_l,
            ls,
            le,
            t0,
            c_u,
            us,
            ue,
            cl,
            eps_v,
        ] = std::array::from_fn(|i| names[i]);
        let mut required = vec![e_a, e_m, eps_l, t0];
        for (short, full) in [
            (PLATEAUS[0], [ls, le]),
            (PLATEAUS[1], [us, ue]),
            ("nu", [nu_a, nu_m]),
        ] {
            match full.iter().find(|name| assignments.has(name)) {
                Some(name) if assignments.has(short) => {
                    bail!(
                        "{}: {short} sets {name} too: keep one",
                        assignments.place(name)
                    )
                }
                _ if assignments.has(short) || short == "nu" => {}
                _ => required.extend(full),
            }
        }
        assignments.require(&required)?;

        let or = |name, default| {
            assignments
                .number(name)
                .map(|value| value.unwrap_or(default))
        };
        let [upper, lower] =
            PLATEAUS.map(|name| assignments.positive(name).map(Option::unwrap_or_default));
        let ends = |middle: f64| [-HALF_RISE, HALF_RISE].map(|share| middle + share * middle);
        let (loading, unloading) = (ends(upper?), ends(lower?));
        let (nu, slope, strain) = (
            or(nu_a, or("nu", USUAL_NU)?)?,
            or(c_l, or(c_u, 0.0)?)?,
            or(eps_l, 0.0)?,
        );
        let pair = |row: Vec<f64>| {
            ensure!(
                row.len() == 2,
                "{}: {row:?} in {PLASTICITY} is not a pair: write [[yield stress, total strain], …], with decimal points",
                assignments.place(PLASTICITY)
            );
            Ok([row[0], row[1]])
        };
        Ok(Self {
            e_a: or(e_a, 0.0)?,
            nu_a: nu,
            e_m: or(e_m, 0.0)?,
            nu_m: or(nu_m, nu)?,
            eps_l: strain,
            c_l: slope,
            sigma_ls: or(ls, loading[0])?,
            sigma_le: or(le, loading[1])?,
            t0: or(t0, 0.0)?,
            c_u: or(c_u, slope)?,
            sigma_us: or(us, unloading[1])?,
            sigma_ue: or(ue, unloading[0])?,
            sigma_cl: or(cl, or(ls, loading[0])?)?,
            eps_v: or(eps_v, strain)?,
            annealing_steps: assignments.lists(ANNEALING_STEPS)?.concat(),
            plasticity: (assignments.lists(PLASTICITY)?.into_iter().map(pair))
                .collect::<Result<_>>()?,
        })
    }
}
