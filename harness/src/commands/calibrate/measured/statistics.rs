//! Plain statistics of a series.

pub fn range(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (low.min(value), high.max(value))
    })
}

pub fn span(values: impl Iterator<Item = f64>) -> f64 {
    let (low, high) = range(values);
    high - low
}

pub fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

pub fn rms(values: &[f64]) -> f64 {
    mean(values.iter().map(|value| value * value)).sqrt()
}

/// The standard deviation of the noise on a smooth series, from its second differences.
pub fn scatter(values: &[f64]) -> f64 {
    let second_differences = values
        .windows(3)
        .map(|v| (v[0] - 2.0 * v[1] + v[2]).powi(2));
    (mean(second_differences) / 6.0).sqrt()
}

/// The indices at which a series turns round, noise aside.
pub fn turning_points(values: &[f64]) -> Vec<usize> {
    let clear = 0.1 * span(values.iter().copied());
    let first_move = values
        .iter()
        .map(|value| value - values[0])
        .find(|change| change.abs() > clear);
    let (mut direction, mut extreme, mut turns) =
        (first_move.unwrap_or(1.0).signum(), 0, Vec::new());
    for index in 0..values.len() {
        let advance = direction * (values[index] - values[extreme]);
        if advance < -clear {
            turns.push(extreme);
            (direction, extreme) = (-direction, index);
        } else if advance > 0.0 {
            extreme = index;
        }
    }
    turns
}

/// A straight line through a point.
#[derive(Clone, Copy)]
pub struct Line {
    pub x: f64,
    pub y: f64,
    pub slope: f64,
}

impl Line {
    /// The least-squares line. It is level if the points have one x.
    pub fn through(points: &[(f64, f64)]) -> Self {
        let (x, y) = (
            mean(points.iter().map(|point| point.0)),
            mean(points.iter().map(|point| point.1)),
        );
        let moment = |other: &dyn Fn(&(f64, f64)) -> f64| {
            mean(points.iter().map(|point| (point.0 - x) * other(point)))
        };
        let slope = moment(&|point| point.1 - y) / moment(&|point| point.0 - x);
        Self {
            x,
            y,
            slope: if slope.is_finite() { slope } else { 0.0 },
        }
    }

    pub fn at(&self, x: f64) -> f64 {
        self.y + self.slope * (x - self.x)
    }
}

/// The value that `share` of the others lie below. There must be at least one.
pub fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    let index = (share * (values.len() - 1) as f64).round() as usize;
    *values.select_nth_unstable_by(index, f64::total_cmp).1
}
