//! Line and scatter charts.

use super::axis::Axis;
use super::colour::palette;
use super::frame::Frame;
use super::series::Series;

#[derive(Clone, Default)]
pub struct Chart {
    title: String,
    x_label: String,
    y_label: String,
    log_x: bool,
    log_y: bool,
    origin: bool,
    series: Vec<Series>,
}

impl Chart {
    pub fn new(
        title: impl Into<String>,
        x_label: impl Into<String>,
        y_label: impl Into<String>,
    ) -> Self {
        Self {
            title: title.into(),
            x_label: x_label.into(),
            y_label: y_label.into(),
            ..Self::default()
        }
    }

    /// Points that are not positive are left out of a log axis.
    pub fn log_x(self) -> Self {
        Self {
            log_x: true,
            ..self
        }
    }

    pub fn log_y(self) -> Self {
        Self {
            log_y: true,
            ..self
        }
    }

    /// Makes both axes reach zero.
    pub fn with_origin(self) -> Self {
        Self {
            origin: true,
            ..self
        }
    }

    pub fn with(self, series: Series) -> Self {
        self.with_all([series])
    }

    pub fn with_all(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    /// A whole SVG document, which can also stand inside an HTML page.
    pub fn svg(&self) -> String {
        let origin = self.origin.then_some(&(0.0, 0.0));
        let points = || {
            self.series
                .iter()
                .flat_map(|series| &series.points)
                .chain(origin)
        };
        let x_axis = Axis::covering(points().map(|point| point.0), self.log_x);
        let y_axis = Axis::covering(points().map(|point| point.1), self.log_y);
        let mut frame = Frame::new(&self.title, &self.x_label, &self.y_label, y_axis);
        // Counts, such as iterations, have no halves.
        frame.x_ticks(&x_axis, points().all(|point| point.0.fract() == 0.0));
        for (index, series) in self.series.iter().enumerate() {
            let colour = palette(series.colour.unwrap_or(index));
            let to_pixel = |&(x, y): &(f64, f64)| [frame.x(x_axis.fraction(x)), frame.y(y)];
            let pixels: Vec<_> = series.points.iter().map(to_pixel).collect();
            series.draw(&mut frame.canvas, &pixels, colour);
            if !series.name.is_empty() {
                let centre = frame.legend_entry(&series.name);
                series.draw_sample(&mut frame.canvas, centre, colour);
            }
        }
        frame.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_and_bad_points_are_left_out() {
        let points = [
            (1.0, 1.0),
            (2.0, f64::NAN),
            (3.0, 0.0),
            (4.0, 9.0),
            (5.0, 2.0),
        ];
        let svg = Chart::new("<script>", "a&b", "\"y\"")
            .log_y()
            .with(Series::line("</svg>", points))
            .svg();
        assert!(!svg.contains("<script") && !svg.contains("NaN") && !svg.contains("inf"));
        assert_eq!(svg.matches("</svg>").count(), 1);
    }

    #[test]
    fn a_cloud_is_small_and_keeps_its_outliers() {
        let dense = (0..100_000).map(|i| (f64::from(i % 317), f64::from(i / 317)));
        let svg = |outliers: &[(f64, f64)]| {
            let points = dense
                .clone()
                .chain([(330.0, 330.0)])
                .chain(outliers.iter().copied());
            Chart::new("", "", "").with(Series::cloud("", points)).svg()
        };
        assert!(svg(&[]).len() < 150_000);
        let dots = |outliers| svg(outliers).matches("h0").count();
        assert_eq!(dots(&[(325.0, 100.0), (100.0, 325.0)]), dots(&[]) + 2);
    }

    #[test]
    fn a_long_series_makes_a_small_file() {
        let points = (0..200_000).map(|i| (f64::from(i), f64::from(i).sqrt()));
        assert!(
            Chart::new("", "", "")
                .with(Series::line("", points))
                .svg()
                .len()
                < 40_000
        );
    }
}
