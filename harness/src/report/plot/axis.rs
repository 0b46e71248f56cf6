//! An axis: its range, and ticks at round numbers.

pub(super) struct Tick {
    pub value: f64,
    pub label: String,
}

/// On a log axis, `low` and `high` are decimal logarithms.
pub(super) struct Axis {
    low: f64,
    high: f64,
    log: bool,
}

impl Axis {
    /// Covers `values` with a small margin, leaving out those that the scale cannot show.
    pub fn covering(values: impl Iterator<Item = f64>, log: bool) -> Self {
        let (low, high) = values
            .map(|value| if log { value.log10() } else { value })
            .filter(|value| value.is_finite())
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
                (low.min(value), high.max(value))
            });
        let Self { low, high, .. } = Self::exact(low, high);
        let margin = 0.04 * high - 0.04 * low;
        Self {
            low: low - margin,
            high: high + margin,
            log,
        }
    }

    /// Linear from `low` to `high`, widened only if they leave no room.
    pub fn exact(low: f64, high: f64) -> Self {
        let size = low.abs().max(high.abs());
        let (low, high) = if low > high || !(high - low).is_finite() {
            (0.0, 1.0)
        } else if size < 1e-300 {
            (-1.0, 1.0)
        } else if high - low <= 1e-9 * size {
            (low - 0.1 * size, high + 0.1 * size)
        } else {
            (low, high)
        };
        Self {
            low,
            high,
            log: false,
        }
    }

    /// Where `value` lies, from 0 to 1. Not finite if the scale cannot show it.
    pub fn fraction(&self, value: f64) -> f64 {
        let value = if self.log { value.log10() } else { value };
        (value - self.low) / (self.high - self.low)
    }

    /// Roughly `target_count` ticks.
    pub fn ticks(&self, target_count: usize) -> Vec<Tick> {
        let decades = self.high - self.low;
        if !self.log {
            return linear_ticks(self.low, self.high, target_count);
        }
        if decades < 1.0 {
            return linear_ticks(10f64.powf(self.low), 10f64.powf(self.high), target_count);
        }
        let mantissas: &[f64] = if decades < 2.7 {
            &[1.0, 2.0, 5.0]
        } else {
            &[1.0]
        };
        let stride = (decades / (target_count + 2) as f64).ceil() as i32;
        let plain = self.low > -4.0 && self.high < 5.3;
        (self.low.floor() as i32..=self.high.ceil() as i32)
            .filter(|exponent| exponent % stride == 0)
            .flat_map(|exponent| mantissas.iter().map(move |&mantissa| (mantissa, exponent)))
            .map(|(mantissa, exponent)| {
                let value = mantissa * 10f64.powi(exponent);
                let label = if plain {
                    format!("{value:.*}", (-exponent).max(0) as usize)
                } else {
                    scientific(&mantissa.to_string(), exponent)
                };
                Tick { value, label }
            })
            .filter(|tick| (0.0..=1.0).contains(&self.fraction(tick.value)))
            .collect()
    }
}

fn linear_ticks(low: f64, high: f64, target_count: usize) -> Vec<Tick> {
    let rough = (high - low) / target_count as f64;
    let mut exponent = rough.log10().floor() as i32;
    let mantissa = match rough / 10f64.powi(exponent) {
        m if m < 1.5 => 1.0,
        m if m < 3.2 => 2.0,
        m if m < 7.0 => 5.0,
        _ => {
            exponent += 1;
            1.0
        }
    };
    let step = mantissa * 10f64.powi(exponent);
    let (first, last) = (
        (low / step - 1e-9).ceil() as i64,
        (high / step + 1e-9).floor() as i64,
    );
    let magnitude =
        ((first.abs().max(last.abs()).max(1) as f64 * step).log10() + 1e-9).floor() as i32;
    (first..=last)
        .take(4 * target_count)
        .map(|index| {
            let value = index as f64 * step;
            let label = if index == 0 {
                "0".into()
            } else if (-3..6).contains(&magnitude) {
                format!("{value:.*}", (-exponent).max(0) as usize)
            } else {
                let digits = (magnitude - exponent).max(0) as usize;
                scientific(
                    &format!("{:.digits$}", value / 10f64.powi(magnitude)),
                    magnitude,
                )
            };
            Tick {
                value,
                label: label.replace('-', "−"),
            }
        })
        .collect()
}

fn scientific(mantissa: &str, exponent: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]);
    let power: String = exponent.to_string().chars().map(raise).collect();
    match mantissa {
        "1" => format!("10{power}"),
        _ => format!("{mantissa}×10{power}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: &[f64], log: bool) -> Vec<String> {
        let ticks = Axis::covering(values.iter().copied(), log).ticks(5);
        ticks.into_iter().map(|tick| tick.label).collect()
    }

    #[test]
    fn ticks_are_round_numbers() {
        assert_eq!(
            labels(&[210.0, 310.0], false),
            ["220", "240", "260", "280", "300"]
        );
        assert_eq!(
            labels(&[-0.1, 0.3], false),
            ["−0.1", "0", "0.1", "0.2", "0.3"]
        );
        assert_eq!(
            labels(&[0.0, 4e8], false),
            ["0", "10⁸", "2×10⁸", "3×10⁸", "4×10⁸"]
        );
        assert_eq!(labels(&[1.0, 20.0], true), ["1", "2", "5", "10", "20"]);
        assert_eq!(labels(&[1e-12, 0.0, 1.0], true).first().unwrap(), "10⁻¹²");
    }

    #[test]
    fn any_data_gets_a_few_ticks() {
        let cases: [&[f64]; 7] = [
            &[],
            &[f64::NAN],
            &[0.0],
            &[5.0, 5.0],
            &[1.0, 1.0 + 1e-15],
            &[-1e308, 1e308],
            &[1e-320, 2e-320],
        ];
        for (values, log) in cases
            .iter()
            .flat_map(|values| [(values, false), (values, true)])
        {
            let count = labels(values, log).len();
            assert!((1..=12).contains(&count), "{count} ticks for {values:?}");
        }
    }
}
