//! The course of a step in time.

use super::piecewise_linear::PiecewiseLinear;

/// How a step is cut into increments: 0 < `minimum` ≤ `initial` ≤ `maximum` ≤ `period`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct IncrementControls {
    pub period: f64,
    pub initial: f64,
    pub minimum: f64,
    pub maximum: f64,
    /// `*STATIC, DIRECT`: every increment has the initial size.
    pub direct: bool,
    /// `*STEP, INC=`, if the deck gives it.
    pub max_increments: Option<usize>,
}

/// How a prescribed value runs over a step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LoadHistory {
    /// Linear from `from` to `to`.
    Ramp { from: f64, to: f64 },
    /// Linear from the displacement that the last step left.
    RampFromCurrent { to: f64 },
    /// Held at the displacement that the last step left.
    Current,
    /// `value` times an amplitude.
    Scaled { value: f64, amplitude: usize },
}

/// A factor that is given at points in time.
#[derive(Clone, Debug, PartialEq)]
pub struct Amplitude {
    pub factor: PiecewiseLinear<1>,
    /// Whether it runs on total time rather than step time.
    pub total_time: bool,
    /// Whether it comes to rest at each point, rather than running straight between them.
    pub smooth: bool,
}
