//! The plane curve of an analytical surface: lines and arcs, with the body on their left.

use nalgebra::{Matrix2, Rotation2, Vector2};

type Point = Vector2<f64>;

/// A joint that turns by less than this, in radians, is smooth but for the rounding of its points.
const SMOOTH_JOINT: f64 = 1e-5;
/// Without a fillet radius, a fillet takes this share of the shorter segment at its corner.
const FILLET_SHARE: f64 = 0.05;

/// A piece of constant curvature, which is positive where it turns left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    start: Point,
    tangent: Point,
    curvature: f64,
    length: f64,
}

/// The point of a curve that is nearest to another.
#[derive(Clone, Copy)]
pub struct Foot {
    /// The distance from the curve to the other point, along `normal`.
    pub gap: f64,
    pub normal: Point,
    pub curvature: f64,
    /// How far past the end of the curve the other point lies.
    pub overhang: f64,
}

fn left(tangent: Point) -> Point {
    Point::new(-tangent.y, tangent.x)
}

fn angle(from: Point, to: Point) -> f64 {
    from.perp(&to).atan2(from.dot(&to))
}

impl Segment {
    /// `None` if the ends coincide.
    pub fn line(start: Point, end: Point) -> Option<Self> {
        Self::with_turning_angle(start, end, 0.0)
    }

    /// The shorter arc. `None` unless both ends are equally far from the centre, and not opposite.
    pub fn arc(start: Point, end: Point, centre: Point) -> Option<Self> {
        let (from, to) = (start - centre, end - centre);
        let turn = angle(from, to);
        let sound = (from.norm() - to.norm()).abs() < 1e-3 * from.norm() && turn.abs() < 3.138;
        Self::with_turning_angle(start, end, turn).filter(|_| sound)
    }

    /// The segment between two points whose tangent turns by `turn`.
    fn with_turning_angle(start: Point, end: Point, turn: f64) -> Option<Self> {
        let chord = end - start;
        let tangent = Rotation2::new(-0.5 * turn) * chord.try_normalize(0.0)?;
        let curvature = 2.0 * (0.5 * turn).sin() / chord.norm();
        let length = if turn == 0.0 {
            chord.norm()
        } else {
            turn / curvature
        };
        Some(Self {
            start,
            tangent,
            curvature,
            length,
        })
    }

    /// The point and the tangent at an arc length.
    fn at(&self, length: f64) -> (Point, Point) {
        if self.curvature == 0.0 {
            return (self.start + length * self.tangent, self.tangent);
        }
        let tangent = Rotation2::new(self.curvature * length) * self.tangent;
        (
            self.start + left(self.tangent - tangent) / self.curvature,
            tangent,
        )
    }

    /// The arc length of the nearest point of the whole line or circle.
    fn nearest(&self, point: Point) -> f64 {
        let (middle, tangent) = self.at(0.5 * self.length);
        let [along, across] = [tangent, left(tangent)].map(|axis| axis.dot(&(point - middle)));
        let k = self.curvature;
        0.5 * self.length
            + if k == 0.0 {
                along
            } else {
                (k * along).atan2(1.0 - k * across) / k
            }
    }

    fn foot(&self, point: Point, length: f64) -> Foot {
        let (foot, tangent) = self.at(length);
        Foot {
            gap: left(tangent).dot(&(point - foot)),
            normal: left(tangent),
            curvature: self.curvature,
            overhang: tangent.dot(&(point - foot)).abs(),
        }
    }

    fn part(&self, from: f64, to: f64) -> Self {
        let (start, tangent) = self.at(from);
        Self {
            start,
            tangent,
            length: to - from,
            ..*self
        }
    }
}

/// Segments that join with a continuous tangent.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile(Vec<Segment>);

impl Profile {
    /// Rounds each corner between `segments`, by `radius` if there is one.
    ///
    /// The error is the index of the segment before which no fillet fits.
    pub fn new(segments: &[Segment], radius: Option<f64>) -> Result<Self, usize> {
        let mut rounded = vec![segments[0]];
        for (index, next) in segments.iter().enumerate().skip(1) {
            let last = rounded.pop().expect("there is a first segment");
            let turn = angle(last.at(last.length).1, next.tangent);
            if turn.abs() < SMOOTH_JOINT {
                rounded.extend([last, *next]);
                continue;
            }
            let radius = radius.unwrap_or_else(|| {
                let trimmed = FILLET_SHARE * segments[index - 1].length.min(next.length);
                let tightest = last.curvature.abs().max(next.curvature.abs());
                (trimmed / (0.5 * turn).tan().abs()).min(0.5 / tightest)
            });
            rounded.extend(fillet(&last, next, radius.copysign(turn)).ok_or(index)?);
        }
        Ok(Self(rounded))
    }

    pub fn foot(&self, point: Point) -> Foot {
        let feet = self.0.iter().enumerate().map(|(index, segment)| {
            let free = segment.nearest(point);
            let foot = segment.foot(point, free.clamp(0.0, segment.length));
            let past_end =
                (index == 0 && free < 0.0) || (index + 1 == self.0.len() && free > segment.length);
            let overhang = if past_end { foot.overhang } else { 0.0 };
            (foot.gap.hypot(foot.overhang), Foot { overhang, ..foot })
        });
        feet.min_by(|a, b| a.0.total_cmp(&b.0))
            .expect("there is a first segment")
            .1
    }

    /// Points along the curve, with their normals.
    pub fn samples(&self) -> impl Iterator<Item = (Point, Point)> {
        let steps = |segment| (0..=16).map(move |step| (segment, f64::from(step) / 16.0));
        self.0
            .iter()
            .flat_map(steps)
            .map(|(segment, share): (&Segment, f64)| {
                let (point, tangent) = segment.at(share * segment.length);
                (point, left(tangent))
            })
    }
}

/// Both segments, trimmed, and the arc between them. Its centre lies `offset` to the left of each.
fn fillet(before: &Segment, after: &Segment, offset: f64) -> Option<[Segment; 3]> {
    let mut centre = after.start;
    for _ in 0..30 {
        let [a, b] = [before, after].map(|segment| segment.foot(centre, segment.nearest(centre)));
        let gradients = Matrix2::from_columns(&[a.normal, b.normal]).transpose();
        centre += gradients.try_inverse()? * Point::new(offset - a.gap, offset - b.gap);
    }
    let (end, start) = (before.nearest(centre), after.nearest(centre));
    let fits = end > 0.0 && end < before.length && start > 0.0 && start < after.length;
    let arc = Segment::arc(before.at(end).0, after.at(start).0, centre).filter(|_| fits)?;
    Some([before.part(0.0, end), arc, after.part(start, after.length)])
}
