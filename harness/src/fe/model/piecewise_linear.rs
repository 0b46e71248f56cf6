//! Piecewise linear functions.

/// Rows of N values over an ascending argument: linear between them, constant beyond the ends.
#[derive(Clone, Debug, PartialEq)]
pub struct PiecewiseLinear<const N: usize>(pub Vec<(f64, [f64; N])>);

impl<const N: usize> PiecewiseLinear<N> {
    /// An empty table is zero everywhere.
    pub fn at(&self, x: f64) -> [f64; N] {
        self.blend(x, |fraction| fraction)
    }

    /// The same, where `share` turns the fraction of an interval into the share of its far end.
    pub fn blend(&self, x: f64, share: impl Fn(f64) -> f64) -> [f64; N] {
        let (below, above) = self.0.split_at(self.0.partition_point(|row| row.0 <= x));
        match (below.last(), above.first()) {
            (Some((x0, y0)), Some((x1, y1))) => {
                std::array::from_fn(|i| y0[i] + (y1[i] - y0[i]) * share((x - x0) / (x1 - x0)))
            }
            (Some(row), None) | (None, Some(row)) => row.1,
            (None, None) => [0.0; N],
        }
    }
}
