//! One run of points, and how it is drawn.

use super::canvas::{Canvas, Pixel};
use std::collections::HashSet;

#[derive(Clone, Copy)]
pub enum Dash {
    Solid,
    Dashed,
    Dotted,
}

#[derive(Clone, Copy)]
pub enum Marker {
    Circle,
    Square,
    Triangle,
    Diamond,
}

/// A series with an empty name stays out of the legend. A point that is not finite breaks its line.
#[derive(Clone)]
pub struct Series {
    pub(super) name: String,
    pub(super) points: Vec<(f64, f64)>,
    pub(super) colour: Option<usize>,
    dash: Option<Dash>,
    marker: Option<Marker>,
    cloud: bool,
}

impl Series {
    pub fn line(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            name: name.into(),
            points: points.into_iter().collect(),
            colour: None,
            dash: Some(Dash::Solid),
            marker: None,
            cloud: false,
        }
    }

    pub fn scatter(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            dash: None,
            ..Self::line(name, points).marker(Marker::Circle)
        }
    }

    /// A scatter of any number of points, in a file of bounded size.
    pub fn cloud(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self {
            cloud: true,
            ..Self::scatter(name, points)
        }
    }

    pub fn dash(self, dash: Dash) -> Self {
        Self {
            dash: Some(dash),
            ..self
        }
    }

    pub fn marker(self, marker: Marker) -> Self {
        Self {
            marker: Some(marker),
            ..self
        }
    }

    /// Takes this colour of the palette, instead of the one for its place in the chart.
    pub fn colour(self, index: usize) -> Self {
        Self {
            colour: Some(index),
            ..self
        }
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, pixels: &[Pixel], colour: &str) {
        if self.cloud {
            return draw_cloud(canvas, pixels, colour);
        }
        self.draw_line(canvas, pixels, colour);
        // A line of one point would be invisible.
        let marker = self
            .marker
            .or((pixels.len() == 1).then_some(Marker::Circle));
        if let Some(marker) = marker {
            draw_markers(canvas, pixels, marker, colour);
        }
    }

    pub(super) fn draw_sample(&self, canvas: &mut Canvas, [x, y]: Pixel, colour: &str) {
        self.draw_line(canvas, &[[x - 13.0, y], [x + 13.0, y]], colour);
        if let Some(marker) = self.marker {
            draw_markers(canvas, &[[x, y]], marker, colour);
        }
    }

    fn draw_line(&self, canvas: &mut Canvas, pixels: &[Pixel], colour: &str) {
        let pattern = match self.dash {
            None => return,
            Some(Dash::Solid) => "none",
            Some(Dash::Dashed) => "6 5",
            Some(Dash::Dotted) => "0.5 4",
        };
        let mut outline = String::new();
        for run in pixels.split(|pixel| !visible(pixel)) {
            let mut last: Option<Pixel> = None;
            for &[x, y] in run {
                // Points that fall on the last one drawn only make the file large.
                if last.is_none_or(|[x0, y0]| (x - x0).hypot(y - y0) > 0.4) {
                    outline += &format!("{}{x:.1} {y:.1}", if last.is_some() { 'L' } else { 'M' });
                    last = Some([x, y]);
                }
            }
        }
        let style = format!(
            "fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.8\" stroke-dasharray=\"{pattern}\" \
             stroke-linejoin=\"round\" stroke-linecap=\"round\""
        );
        canvas.path(&outline, &style);
    }
}

fn visible(pixel: &Pixel) -> bool {
    pixel.iter().all(|coordinate| coordinate.is_finite())
}

/// The first pixel in each square of this size. One that stands alone is always among them.
fn thinned(pixels: &[Pixel], size: f64) -> impl Iterator<Item = &Pixel> {
    let mut taken = HashSet::new();
    (pixels.iter()).filter(move |pixel| {
        visible(pixel) && taken.insert(pixel.map(|coordinate| (coordinate / size) as i32))
    })
}

/// A line of no length with round caps is the shortest way to write a dot.
fn draw_cloud(canvas: &mut Canvas, pixels: &[Pixel], colour: &str) {
    let dots = thinned(pixels, 3.0).map(|[x, y]| format!("M{x:.0} {y:.0}h0"));
    let style = format!(
        r#"stroke="{colour}" stroke-width="4.5" stroke-linecap="round" stroke-opacity="0.7""#
    );
    canvas.path(&dots.collect::<String>(), &style);
}

fn draw_markers(canvas: &mut Canvas, pixels: &[Pixel], marker: Marker, colour: &str) {
    // A cloud of measurements must not hide the lines drawn over it.
    let (r, opacity) = if pixels.len() > 60 {
        (1.8, 0.4)
    } else {
        (3.4, 1.0)
    };
    let (d, tip) = (2.0 * r, 1.3 * r);
    let shape = match marker {
        Marker::Circle => format!("m-{r} 0a{r} {r} 0 1 0 {d} 0a{r} {r} 0 1 0-{d} 0"),
        Marker::Square => format!("m-{r}-{r}h{d}v{d}h-{d}z"),
        Marker::Triangle => format!("m0-{tip:.1}l{tip:.1} {0:.1}h-{1:.1}z", tip + r, 2.0 * tip),
        Marker::Diamond => {
            format!("m0-{tip:.1}l{tip:.1} {tip:.1}-{tip:.1} {tip:.1}-{tip:.1}-{tip:.1}z")
        }
    };
    let outline: String = thinned(pixels, 1.0)
        .map(|[x, y]| format!("M{x:.1} {y:.1}{shape}"))
        .collect();
    canvas.path(
        &outline,
        &format!(r#"fill="{colour}" fill-opacity="{opacity}""#),
    );
}
