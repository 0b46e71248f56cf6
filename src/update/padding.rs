//! Families with fewer than six components, padded on the way in and cut on the way out.

use crate::interface::points::Points;
use crate::tensor::Family;

/// Room for `N` points of one family. The components that it lacks stay zero from use to use.
pub(super) struct Padding<const N: usize> {
    family: Family,
    strain: [[f64; 6]; N],
    dstrain: [[f64; 6]; N],
    stress: [[f64; 6]; N],
    tangent: [[f64; 36]; N],
}

impl<const N: usize> Padding<N> {
    pub fn new(family: Family) -> Self {
        Self {
            family,
            strain: [[0.0; 6]; N],
            dstrain: [[0.0; 6]; N],
            stress: [[0.0; 6]; N],
            tangent: [[0.0; 36]; N],
        }
    }

    /// Up to `N` points, with six components each. [`Self::cut`] hands their output on.
    #[inline(always)]
    pub fn pad<'a>(&'a mut self, points: &'a mut Points) -> Points<'a> {
        let count = points.temp.len().clamp(1, N);
        self.family.unrolled(
            #[inline(always)]
            |family| {
                for (own, given) in [
                    (&mut self.strain, points.strain),
                    (&mut self.dstrain, points.dstrain),
                ] {
                    for (all, own) in own.iter_mut().zip(given.chunks_exact(family.ntens())) {
                        for (k, value) in own.iter().enumerate() {
                            all[family.position(k)] = *value;
                        }
                    }
                }
            },
        );
        Points {
            stress: self.stress[..count].as_flattened_mut(),
            statev: points.statev,
            tangent: (points.tangent.is_some()).then_some(self.tangent[..count].as_flattened_mut()),
            strain: self.strain[..count].as_flattened(),
            dstrain: self.dstrain[..count].as_flattened(),
            temp: points.temp,
            dtemp: points.dtemp,
            iterate: points.iterate.as_deref_mut(),
            reports: points.reports.as_deref_mut(),
        }
    }

    /// Bit `i` of `failed` says that point `i` keeps its arrays.
    #[inline(always)]
    pub fn cut(&self, points: &mut Points, failed: u64) {
        let good = |i: &usize| failed >> i & 1 == 0;
        self.family.unrolled(
            #[inline(always)]
            |family| {
                let (n, place) = (family.ntens(), |k| family.position(k));
                for i in (0..points.temp.len().min(N)).filter(good) {
                    for (k, entry) in points.stress[n * i..][..n].iter_mut().enumerate() {
                        *entry = self.stress[i][place(k)];
                    }
                    if let Some(tangent) = &mut points.tangent {
                        let own = &mut tangent[n * n * i..][..n * n];
                        for j in 0..n {
                            for k in 0..n {
                                own[n * j + k] = self.tangent[i][6 * place(j) + place(k)];
                            }
                        }
                    }
                    if let Some(reports) = &mut points.reports {
                        let report = &mut reports[i];
                        report.dstress_dtemp = family.cut(report.dstress_dtemp);
                        report.dheat_dstrain = family.cut(report.dheat_dstrain);
                    }
                }
            },
        );
    }
}
