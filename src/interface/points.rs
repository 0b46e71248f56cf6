//! The caller's arrays, for one point or for several that lie one after the other.

use super::report::SmaReport;

/// The number of state variables of a Boyd-Lagoudas point. All zeros is virgin austenite.
pub const SMA_NSTATV: usize = 12;
/// The most state variables that any law needs.
pub const SMA_NSTATV_MAX: usize = 24;
/// The number of doubles in the parallel-projection iterate of a point.
pub const SMA_NITERATE: usize = 32;

/// The place of the dissipated energy in the state of every law.
pub(crate) const DISSIPATED: usize = 7;

/// `statev`, `strain` and `temp` come in at the start of the increment.
pub(crate) struct Points<'a> {
    pub stress: &'a mut [f64],
    pub statev: &'a mut [f64],
    /// Column-major.
    pub tangent: Option<&'a mut [f64]>,
    pub strain: &'a [f64],
    pub dstrain: &'a [f64],
    pub temp: &'a [f64],
    pub dtemp: &'a [f64],
    /// `None` selects return mapping.
    pub iterate: Option<&'a mut [f64]>,
    pub reports: Option<&'a mut [SmaReport]>,
}

impl Points<'_> {
    /// `count` points from `first` on, each with `ntens` components and `nstatv` variables.
    #[inline(always)]
    pub fn part(&mut self, first: usize, count: usize, ntens: usize, nstatv: usize) -> Points<'_> {
        let span = |size: usize| first * size..first * size + count * size;
        // Not `Option::map`, whose closure is left as a call in the largest callers.
        macro_rules! optional {
            ($array:expr, $size:expr) => {
                match &mut $array {
                    Some(all) => Some(&mut all[span($size)]),
                    None => None,
                }
            };
        }
        Points {
            stress: &mut self.stress[span(ntens)],
            statev: &mut self.statev[span(nstatv)],
            tangent: optional!(self.tangent, ntens * ntens),
            strain: &self.strain[span(ntens)],
            dstrain: &self.dstrain[span(ntens)],
            temp: &self.temp[span(1)],
            dtemp: &self.dtemp[span(1)],
            iterate: optional!(self.iterate, SMA_NITERATE),
            reports: optional!(self.reports, 1),
        }
    }

    /// The same points at other strains.
    #[inline(always)]
    pub fn with_strains<'a>(&'a mut self, strain: &'a [f64], dstrain: &'a [f64]) -> Points<'a> {
        Points {
            stress: self.stress,
            statev: self.statev,
            tangent: self.tangent.as_deref_mut(),
            strain,
            dstrain,
            temp: self.temp,
            dtemp: self.dtemp,
            iterate: self.iterate.as_deref_mut(),
            reports: self.reports.as_deref_mut(),
        }
    }

    pub fn first_report(&mut self) -> Option<&mut SmaReport> {
        self.reports.as_mut().and_then(|all| all.first_mut())
    }
}
