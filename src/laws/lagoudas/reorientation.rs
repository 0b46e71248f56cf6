//! The constants of detwinning, and when old martensite keeps its orientation.
//!
//! Deviators are scaled so that |s| = q, |Λ| is the equivalent strain, and s·Λ the work.

use crate::simd::Real;

/// Closer to H than this share of H² counts as fully oriented.
const SATURATED: f64 = 1e-11;
/// So that a zero increment from a state that has just reoriented is elastic.
const ON_SURFACE: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reorientation {
    /// σs
    pub start: f64,
    /// h = (σf − σs) / H
    pub hardening: f64,
    /// H²
    pub most_square: f64,
}

impl Reorientation {
    /// H² − |Λn|², and exactly zero for fully oriented martensite.
    #[inline(always)]
    pub fn room<R: Real>(&self, square: R) -> R {
        let room = -square + self.most_square;
        room.only(room.exceeds(SATURATED * self.most_square))
    }

    /// Whether Λ = Λn, from s·s, s·Λn and Λn·Λn.
    #[inline(always)]
    pub fn keeps_orientation<R: Real>(&self, [stress, work, square]: [R; 3]) -> R::Mask {
        let along = work - square * self.hardening;
        self.is_inside_surface([stress - (work + along) * self.hardening, along, square])
    }

    /// The same from t·t, t·Λn and Λn·Λn, with t = s − h Λn. At |Λn| = H the limit carries the
    /// outward part of t.
    #[inline(always)]
    pub fn is_inside_surface<R: Real>(&self, [force, along, square]: [R; 3]) -> R::Mask {
        let excess = force - self.start * self.start * (1.0 + ON_SURFACE);
        let carried = along.at_least(0.0).only(!self.room(square).exceeds(0.0));
        !excess.exceeds(0.0) | (excess * square).below(carried * carried)
    }
}
