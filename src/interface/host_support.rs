//! What a law may tell a host beyond its update. Every method has a default.

use super::law::Law;

pub(crate) trait HostSupport: Law {
    fn temperature(&self) -> Temperature {
        Temperature::default()
    }

    /// Takes the form for a host that keeps only the symmetric part of the tangent.
    fn symmetrise(&mut self) {}

    /// What to tell a user whose card needs more constants, as an update with these flags shows.
    fn advice(&self, _flags: i32, _statev: &[f64]) -> Option<&'static str> {
        None
    }

    /// Whether [`Self::begin_step`] can change anything.
    fn depends_on_steps(&self) -> bool {
        false
    }

    /// Changes the state as a step opens at this strain.
    fn begin_step(&self, _step: Step, _strain: &[f64; 6], _statev: &mut [f64]) {}
}

/// What a card says about temperature, for a host that may have none.
#[derive(Clone, Copy, Default)]
pub(crate) struct Temperature {
    /// T0, which stands in for a temperature that is not passed.
    pub reference: f64,
    /// Whether the card puts absolute zero anywhere but at 0.
    pub is_shifted: bool,
    /// Whether the results depend on the temperature.
    pub matters: bool,
}

/// A step of an analysis, as far as its host tells.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    /// From 1.
    Number(i32),
    /// The total time at which it began.
    #[cfg_attr(not(feature = "standard-names"), expect(dead_code))]
    StartingAt(f64),
}
