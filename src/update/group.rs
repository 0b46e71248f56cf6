//! Room for a few points with six components, to work on apart from the caller's arrays.

use crate::interface::FastPath;
use crate::interface::error::Error;
use crate::interface::points::{Points, SMA_NSTATV_MAX};
use crate::interface::report::SmaReport;

/// What became of each of up to `N` points.
pub(super) type Results<const N: usize> = [Result<i32, Error>; N];

pub(super) struct Group<const N: usize> {
    nstatv: usize,
    pub count: usize,
    pub stress: [[f64; 6]; N],
    /// Packed, `nstatv` to a point.
    statev: [[f64; SMA_NSTATV_MAX]; N],
    pub tangent: [[f64; 36]; N],
    pub strain: [[f64; 6]; N],
    pub dstrain: [[f64; 6]; N],
    temp: [f64; N],
    dtemp: [f64; N],
    pub reports: [SmaReport; N],
}

impl<const N: usize> Group<N> {
    #[inline(always)]
    pub fn new(nstatv: usize) -> Self {
        Self {
            nstatv,
            count: 0,
            stress: [[0.0; 6]; N],
            statev: [[0.0; SMA_NSTATV_MAX]; N],
            tangent: [[0.0; 36]; N],
            strain: [[0.0; 6]; N],
            dstrain: [[0.0; 6]; N],
            temp: [0.0; N],
            dtemp: [0.0; N],
            reports: [SmaReport::default(); N],
        }
    }

    pub fn state(&mut self, own: usize) -> &mut [f64] {
        &mut self.statev.as_flattened_mut()[self.nstatv * own..][..self.nstatv]
    }

    /// Adds the input of point `i`.
    pub fn push(&mut self, from: &Points, i: usize) {
        let (own, nstatv) = (self.count, self.nstatv);
        self.state(own)
            .copy_from_slice(&from.statev[nstatv * i..][..nstatv]);
        self.strain[own] = from.strain.as_chunks().0[i];
        self.dstrain[own] = from.dstrain.as_chunks().0[i];
        (self.temp[own], self.dtemp[own]) = (from.temp[i], from.dtemp[i]);
        self.count += 1;
    }

    /// For return mapping, with or without tangents and reports.
    #[inline(always)]
    pub fn points(&mut self, tangent: bool, reports: bool) -> Points<'_> {
        let count = self.count;
        Points {
            stress: self.stress[..count].as_flattened_mut(),
            statev: &mut self.statev.as_flattened_mut()[..self.nstatv * count],
            tangent: tangent.then_some(self.tangent[..count].as_flattened_mut()),
            strain: self.strain[..count].as_flattened(),
            dstrain: self.dstrain[..count].as_flattened(),
            temp: &self.temp[..count],
            dtemp: &self.dtemp[..count],
            iterate: None,
            reports: reports.then_some(&mut self.reports[..count]),
        }
    }

    /// Gives the output of its `own` point to point `i`.
    #[inline(always)]
    pub fn deliver(&mut self, own: usize, to: &mut Points, i: usize) {
        to.stress.as_chunks_mut().0[i] = self.stress[own];
        let nstatv = self.nstatv;
        to.statev[nstatv * i..][..nstatv].copy_from_slice(self.state(own));
        if let Some(tangent) = &mut to.tangent {
            tangent.as_chunks_mut().0[i] = self.tangent[own];
        }
        if let Some(reports) = &mut to.reports {
            reports[i] = self.reports[own];
        }
    }
}

/// Return mapping for up to `N` points with six components, under any law.
pub(super) trait Mapping<const N: usize> {
    fn map<L: FastPath>(&self, law: &L, points: &mut Points) -> Results<N>;
}
