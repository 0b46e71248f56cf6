//! Pairs the tables of two files and finds their largest differences.

use std::collections::BTreeMap;

use super::dat::{Place, ResultTable, Results};

/// The largest difference of one quantity in one set.
#[derive(Default)]
pub struct Difference {
    /// Infinite if a value is not finite.
    pub size: f64,
    pub values: [f64; 2],
    pub time: f64,
    pub place: Place,
    pub column: usize,
    /// The largest magnitude in either file, over all matched times and sets.
    pub peak: f64,
}

#[derive(Default)]
pub struct Comparison {
    /// By quantity and set.
    pub differences: BTreeMap<(String, String), Difference>,
    pub tables: usize,
    pub values: usize,
    /// Rows of paired tables that one file alone has, for each file.
    pub lone_rows: [usize; 2],
    /// Values of paired rows that one file alone has, for each file.
    pub lone_values: [usize; 2],
}

impl Comparison {
    pub fn new(first: &Results, second: &Results) -> Self {
        let mut comparison = Self::default();
        for (key, tables) in first {
            for (a, b) in pairs(tables, second.get(key).map_or(&[], Vec::as_slice)) {
                comparison.add(key, a, b);
            }
        }
        // A set in which a quantity is all rounding noise is judged by the sets where it is not.
        let mut peaks = BTreeMap::new();
        for ((quantity, _), difference) in &comparison.differences {
            let peak = peaks.entry(quantity.clone()).or_insert(0.0);
            *peak = difference.peak.max(*peak);
        }
        for ((quantity, _), difference) in &mut comparison.differences {
            let terms = peaks.get("forces").filter(|_| quantity == "total force");
            difference.peak = peaks[quantity].max(terms.copied().unwrap_or(0.0));
        }
        comparison
    }

    fn add(&mut self, (quantity, set): &(String, String), a: &ResultTable, b: &ResultTable) {
        self.tables += 1;
        let rows: Vec<_> = a
            .rows
            .iter()
            .filter_map(|(place, row)| Some((*place, row, b.rows.get(place)?)))
            .collect();
        self.lone_rows[0] += a.rows.len() - rows.len();
        self.lone_rows[1] += b.rows.len() - rows.len();
        let Some(&(_, row_a, row_b)) = rows.first() else {
            return;
        };
        let width = row_a.len().min(row_b.len());
        self.lone_values[0] += rows.len() * (row_a.len() - width);
        self.lone_values[1] += rows.len() * (row_b.len() - width);
        self.values += rows.len() * width;
        for column in 0..width {
            let largest = self
                .differences
                .entry((name(quantity, column), set.clone()))
                .or_insert_with(|| Difference {
                    size: -1.0,
                    ..Difference::default()
                });
            for &(place, row_a, row_b) in &rows {
                let values = [row_a[column], row_b[column]];
                let size = Some((values[0] - values[1]).abs())
                    .filter(|size| size.is_finite())
                    .unwrap_or(f64::INFINITY);
                largest.peak = largest.peak.max(values[0].abs()).max(values[1].abs());
                if size > largest.size {
                    *largest = Difference {
                        size,
                        values,
                        time: a.time,
                        place,
                        column,
                        peak: largest.peak,
                    };
                }
            }
        }
    }
}

/// State variables have different units, so each kind is a quantity of its own.
fn name(quantity: &str, column: usize) -> String {
    match (quantity, column) {
        ("internal state variables", 1..=6) => "SDV 2-7".into(),
        ("internal state variables", _) => format!("SDV {}", column + 1),
        _ => quantity.into(),
    }
}

/// Tables whose times agree to the last printed digit, each used once.
fn pairs<'a>(
    mut a: &'a [ResultTable],
    mut b: &'a [ResultTable],
) -> Vec<(&'a ResultTable, &'a ResultTable)> {
    let mut pairs = Vec::new();
    while let ([x, rest_a @ ..], [y, rest_b @ ..]) = (a, b) {
        let gap = (x.time - y.time).abs();
        let closer = |rest: &[ResultTable], to: &ResultTable| {
            rest.first()
                .is_some_and(|next| (next.time - to.time).abs() < gap)
        };
        if gap <= 1.01e-6 * x.time.abs() && !closer(rest_a, y) && !closer(rest_b, x) {
            pairs.push((x, y));
            (a, b) = (rest_a, rest_b);
        } else if x.time < y.time {
            a = rest_a;
        } else {
            b = rest_b;
        }
    }
    pairs
}
