//! The constants: their positions in PROPS, their names and their rules.

use crate::interface::props::{
    Entry, LARGEST, ONE, PropsError, PropsWarning, Rule, Table, refuse_surplus,
};
use crate::interface::status::SMA_ERR_SUPERELASTIC_E_A;

#[derive(Clone, Copy)]
pub(super) enum Prop {
    AusteniteModulus,
    AustenitePoisson,
    MartensiteModulus,
    MartensitePoisson,
    Strain,
    LoadingSlope,
    LoadingStart,
    LoadingEnd,
    ReferenceTemp,
    UnloadingSlope,
    UnloadingStart,
    UnloadingEnd,
    CompressionStart,
    VolumeStrain,
    Annealings,
    // From here on the positions depend on the counts.
    AnnealingStep,
    Pairs,
    YieldStress,
    YieldStrain,
}

/// The constants with a position of their own.
const FIXED: usize = Prop::Annealings as usize + 1;
const STRESS: Rule = Rule(-LARGEST, LARGEST, c"a stress");

#[rustfmt::skip]
pub(crate) const TABLE: &Table = &Table::new(
    &[
        (c"E_A", Rule::POSITIVE),
        (c"nu_A", Rule::POISSON),
        (c"E_M", Rule::POSITIVE),
        (c"nu_M", Rule::POISSON),
        (c"eps_L", Rule::STRAIN),
        (c"C_L", Rule::SIZE),
        (c"sigma_LS", Rule::POSITIVE),
        (c"sigma_LE", Rule::POSITIVE),
        (c"T0", Rule::TEMPERATURE),
        (c"C_U", Rule::SIZE),
        (c"sigma_US", STRESS),
        (c"sigma_UE", STRESS),
        (c"sigma_CL", Rule(0.0, LARGEST, c"positive, or 0 for the same as in tension")),
        (c"eps_V", Rule(-ONE, ONE, c"above -1 and below 1: a fraction, not a percentage")),
        (c"N_A", Rule(0.0, 1e6, c"the number of annealing steps, whose numbers follow")),
        (c"annealing step", Rule(1.0, 1e9, c"the number of a step, from 1")),
        (c"N_P", Rule(0.0, 1e6, c"the number of pairs of yield stress and total strain that follow")),
        (c"yield stress", Rule::POSITIVE),
        (c"total strain", Rule(0.0, 10.0, c"from 0 to 10: a fraction, not a percentage")),
    ],
    FIXED,
    Prop::Annealings as usize,
    SMA_ERR_SUPERELASTIC_E_A,
);

/// Here PROPS(2) is a Poisson's ratio and PROPS(3) a modulus. In the other law it is the other way round.
pub(crate) fn claims(given: &[f64]) -> bool {
    matches!(*given, [_, second, third, ..] if third >= 0.5 && third > second)
}

/// Constants that keep every rule, with the absent ones zero.
pub(super) struct Props<'a> {
    fixed: [f64; FIXED],
    pub annealing_steps: &'a [f64],
    /// Yield stress and total strain, in turns.
    pub pairs: &'a [f64],
}

impl std::ops::Index<Prop> for Props<'_> {
    type Output = f64;

    fn index(&self, prop: Prop) -> &f64 {
        &self.fixed[prop as usize]
    }
}

impl<'a> Props<'a> {
    #[inline(always)]
    pub fn new(given: &'a [f64], warn: impl FnOnce(PropsWarning)) -> Result<Self, PropsError> {
        use Prop::*;
        let fixed: [f64; FIXED] = TABLE.read(given)?;
        let p = |prop: Prop| TABLE.entry(prop as usize, fixed[prop as usize]);
        let below = |a: Entry, b: Entry| a.must(a.value < b.value, c"below", b);
        let at_most = |a: Entry, b: Entry| a.must(a.value <= b.value, c"at most", b);
        below(p(LoadingStart), p(LoadingEnd))?;
        below(p(UnloadingEnd), p(UnloadingStart))?;
        // Otherwise a cycle would run round its loop backwards and create energy.
        at_most(p(UnloadingStart), p(LoadingEnd))?;
        at_most(p(UnloadingEnd), p(LoadingStart))?;
        let (volume, strain) = (p(VolumeStrain), p(Strain));
        volume.must(
            volume.value.abs() <= 2.0 * strain.value,
            c"in size at most twice",
            strain,
        )?;

        let at = |prop: Prop, position: usize| {
            let value = given.get(position).copied().unwrap_or(0.0);
            let entry = TABLE.entry(prop as usize, value).at(position);
            entry.check().map(|()| entry)
        };
        let annealing_steps = p(Annealings).counted(given, 1)?;
        for position in FIXED..FIXED + annealing_steps.len() {
            at(AnnealingStep, position)?.whole()?;
        }
        let first = FIXED + annealing_steps.len() + 1;
        let count = at(Pairs, first - 1)?;
        let pairs = count.counted(given, 2)?;
        let modulus = p(MartensiteModulus).value;
        check_curve(pairs, first, modulus)?;
        if let Err(surplus) = refuse_surplus(given, first + pairs.len()) {
            let plateau_end = [p(LoadingEnd).value, strain.value];
            let (listed, used) = (&given[first..], pairs.len() / 2);
            let given = count_pairs(listed, used, plateau_end, modulus).ok_or(surplus)?;
            warn(PropsWarning::SparePairs { count, given });
        }
        Ok(Self {
            fixed,
            annealing_steps,
            pairs,
        })
    }
}

/// The rules of the hardening curve, whose `pairs` start at position `first`. `modulus` is E_M.
#[inline(always)]
fn check_curve(pairs: &[f64], first: usize, modulus: f64) -> Result<(), PropsError> {
    let entry = |prop: Prop, value, i| TABLE.entry(prop as usize, value).at(first + i);
    let mut last: Option<[Entry; 2]> = None;
    for (i, &[stress, strain]) in pairs.as_chunks().0.iter().enumerate() {
        let stress = entry(Prop::YieldStress, stress, 2 * i);
        let strain = entry(Prop::YieldStrain, strain, 2 * i + 1);
        stress.check().and_then(|()| strain.check())?;
        if let Some([last_stress, last_strain]) = last {
            let rise = stress.value - last_stress.value;
            let run = strain.value - last_strain.value;
            let relation = c"so large that the curve is less steep than E_M, coming from";
            strain.must(run > 0.0 && run * modulus > rise, relation, last_strain)?;
        }
        last = Some([stress, strain]);
    }
    Ok(())
}

/// How many pairs are `listed` before any padding, if those after the `used` ones continue the curve.
///
/// The curve's own rules let almost any two small numbers pass. So a spare pair must also harden,
/// at a strain below 1. With N_P = 0 the first is compared with `plateau_end`, which is σ_LE and εL.
#[cold]
fn count_pairs(listed: &[f64], used: usize, plateau_end: [f64; 2], modulus: f64) -> Option<usize> {
    let listed = &listed[..=listed.iter().rposition(|&value| value != 0.0)?];
    let (pairs, []) = listed.as_chunks::<2>() else {
        return None;
    };
    let mut last = *pairs[..used].last().unwrap_or(&plateau_end);
    for &[stress, strain] in &pairs[used..] {
        if !(stress >= last[0] && strain > last[1] && strain < 1.0) {
            return None;
        }
        last = [stress, strain];
    }
    let from_last_used = &listed[2 * used.saturating_sub(1)..];
    check_curve(from_last_used, 0, modulus).ok()?;
    Some(pairs.len())
}
