//! Prescribed values that carry over from step to step.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};

use crate::fe::deck::syntax::{Card, Location};
use crate::fe::model::{Amplitude, LoadHistory, Step};

/// How a card's values come about in their step.
#[derive(Clone, Copy, PartialEq)]
pub enum Timing {
    Ramp,
    /// `*STEP, AMPLITUDE=STEP`
    AtOnce,
    Amplitude(usize),
    /// `*BOUNDARY, FIXED`
    Fixed,
}

/// One kind of load or support, by degree of freedom, face or node.
pub struct Prescribed<K> {
    /// What earlier steps leave in force.
    kept: BTreeMap<K, LoadHistory>,
    /// What this step gives.
    given: BTreeMap<K, (f64, Timing)>,
    /// Whether this step's first card said `OP=NEW`; `None` before that card.
    renewed: Option<bool>,
}

impl<K> Default for Prescribed<K> {
    fn default() -> Self {
        Self {
            kept: BTreeMap::new(),
            given: BTreeMap::new(),
            renewed: None,
        }
    }
}

impl<K: Copy + Ord> Prescribed<K> {
    /// Notes a card's `OP`.
    pub fn open(&mut self, card: &Card) -> Result<()> {
        let new = card.choice("OP", &["MOD", "NEW"])? == "NEW";
        ensure!(
            *self.renewed.get_or_insert(new) || !new || self.kept.is_empty(),
            "{}: OP=NEW must be on the first {} of the step; CalculiX ignores it on a later one",
            card.at,
            card.keyword
        );
        Ok(())
    }

    pub fn set(&mut self, key: K, value: f64, timing: Timing) {
        self.given.insert(key, (value, timing));
    }

    /// Loads of one step add up; the first replaces that of earlier steps.
    pub fn add(&mut self, key: K, value: f64, timing: Timing, at: &Location) -> Result<()> {
        let (sum, first) = self.given.entry(key).or_insert((0.0, timing));
        ensure!(
            *first == timing,
            "{at}: two loads at one place in a step need the same amplitude"
        );
        *sum += value;

        Ok(())
    }

    /// The histories for `step`, whose end values are then kept for the next.
    ///
    /// `unloaded` is the value without a load, to which `OP=NEW` ramps. Supports have none: they start
    /// from the current displacement, and `OP=NEW` lets go of them at once.
    pub fn close(
        &mut self,
        step: &Step,
        amplitudes: &[Amplitude],
        unloaded: impl Fn(K) -> Option<f64>,
    ) -> Vec<(K, LoadHistory)> {
        let value = |history: LoadHistory, time| history.at(amplitudes, step, time, 0.0);
        let kept = std::mem::take(&mut self.kept);
        let ramp = |key, to| match unloaded(key) {
            Some(unloaded) => LoadHistory::Ramp {
                from: kept.get(&key).map_or(unloaded, |&old| value(old, 0.0)),
                to,
            },
            None => LoadHistory::RampFromCurrent { to },
        };
        let removed = |(&key, old): (&K, &LoadHistory)| match (old, unloaded(key)?) {
            // CalculiX zeroes the load that an amplitude in total time goes on scaling.
            (LoadHistory::Scaled { .. }, to) => Some((key, LoadHistory::Ramp { from: to, to })),
            (_, to) => Some((key, ramp(key, to))),
        };
        let mut active = match self.renewed.take() {
            Some(true) => kept.iter().filter_map(removed).collect(),
            _ => kept.clone(),
        };
        for (key, (to, timing)) in std::mem::take(&mut self.given) {
            let history = match timing {
                Timing::Ramp => ramp(key, to),
                Timing::AtOnce => LoadHistory::Ramp { from: to, to },
                Timing::Amplitude(amplitude) => LoadHistory::Scaled {
                    value: to,
                    amplitude,
                },
                Timing::Fixed => LoadHistory::Current,
            };
            active.insert(key, history);
        }
        let keep = |history| match history {
            LoadHistory::Current => history,
            LoadHistory::Scaled { amplitude, .. } if amplitudes[amplitude].total_time => history,
            _ => {
                let end = value(history, step.controls.period);
                LoadHistory::Ramp { from: end, to: end }
            }
        };
        self.kept = active
            .iter()
            .map(|(&key, &history)| (key, keep(history)))
            .collect();
        active.into_iter().collect()
    }

    /// Makes what is given so far count as coming from before the step that opens now.
    pub fn carry_into_first_step(&mut self) {
        let given = std::mem::take(&mut self.given).into_iter();
        self.kept
            .extend(given.map(|(key, (to, timing))| match timing {
                Timing::Amplitude(amplitude) => (
                    key,
                    LoadHistory::Scaled {
                        value: to,
                        amplitude,
                    },
                ),
                _ => (key, LoadHistory::RampFromCurrent { to }),
            }));
        self.renewed = None;
    }
}
