//! Detwinning and reorientation: the increments in which old martensite reorients, or new martensite
//! forms below σo. Any other is the plain law's.
//!
//! ```text
//! m = ξ_n − r      ξ = m + f      εt = m Λ + f H(q) s / Q      Q = max(q, σo)
//! Λ maximises s·Λ − c over |Λ| ≤ H      c = σs |Λ − Λn| + ½ h (|Λ|² − |Λn|²)
//! ```
//!
//! Φ_f has ξ_n + f in its hardening, and Φ_r has ξ_n − r, which makes the problem convex.

mod brackets;
mod newton;
mod orientation;
mod output;
mod plane;
mod solution;
mod system;
mod update;

pub(super) use update::{Newton, safeguarded};
