//! Abaqus's arrays, in either precision.

use crate::simd::{LANES, Real};

/// A real of Abaqus's precision.
pub(super) trait Number: Copy {
    const IS_SINGLE: bool = size_of::<Self>() == 4;
    fn widened(self) -> f64;
    fn nearest(value: f64) -> Self;
}

impl Number for f64 {
    fn widened(self) -> f64 {
        self
    }
    fn nearest(value: f64) -> Self {
        value
    }
}

impl Number for f32 {
    fn widened(self) -> f64 {
        self.into()
    }
    fn nearest(value: f64) -> Self {
        value as f32
    }
}

/// Each array has a column for each component, and in it a value for each point.
pub(super) struct Block<'a, T> {
    /// NDIR and NSHR.
    pub counts: [i32; 2],
    pub name: &'a [u8],
    pub anneals: bool,
    /// The strains are made up, and the answer must be elastic.
    pub sets_wave_speed: bool,
    pub is_first_increment: bool,
    pub props: &'a [T],
    pub density: &'a [T],
    pub dstrain: &'a mut [T],
    /// Old and new.
    pub temps: [&'a [T]; 2],
    pub old_stress: &'a [T],
    pub old_state: &'a [T],
    /// Internal and inelastic, for each mass.
    pub old_energies: [&'a [T]; 2],
    pub stress: &'a mut [T],
    pub state: &'a mut [T],
    pub energies: [&'a mut [T]; 2],
}

/// The points of a block that one vector holds. The last may have too few.
#[derive(Clone, Copy)]
pub(super) struct Span {
    /// The length of a column.
    pub stride: usize,
    pub first: usize,
}

impl Span {
    #[inline(always)]
    fn is_whole<R: Real>(self) -> bool {
        self.first + R::LANES <= self.stride
    }

    #[inline(always)]
    pub fn read<R: Real, T: Number>(self, like: R, array: &[T], column: usize) -> R {
        let (own, mut lanes) = (&array[column * self.stride + self.first..], [0.0; LANES]);
        if self.is_whole::<R>() {
            widen(&own[..R::LANES], &mut lanes);
        } else {
            lanes = few(&own[..self.stride - self.first]);
        }
        like.load::<1>(&lanes, 1)[0]
    }

    /// Returns what was rounded off.
    #[inline(always)]
    pub fn write<R: Real, T: Number>(self, value: R, array: &mut [T], column: usize) -> R {
        let (own, mut lanes) = (
            &mut array[column * self.stride + self.first..],
            [T::nearest(0.0); LANES],
        );
        for (lane, entry) in lanes[..R::LANES].iter_mut().enumerate() {
            *entry = T::nearest(value.lane(lane));
        }
        if self.is_whole::<R>() {
            own[..R::LANES].copy_from_slice(&lanes[..R::LANES]);
        } else {
            write_few(&mut own[..self.stride - self.first], lanes);
        }
        let mut kept = [0.0; LANES];
        widen(&lanes, &mut kept);
        value - value.load::<1>(&kept, 1)[0]
    }
}

fn widen<T: Number>(values: &[T], lanes: &mut [f64; LANES]) {
    for (lane, value) in lanes.iter_mut().zip(values) {
        *lane = value.widened();
    }
}

/// The spare lanes get ones, as a density is divided by.
#[cold]
fn few<T: Number>(values: &[T]) -> [f64; LANES] {
    let mut lanes = [1.0; LANES];
    widen(values, &mut lanes);
    lanes
}

#[cold]
fn write_few<T: Number>(own: &mut [T], lanes: [T; LANES]) {
    own.copy_from_slice(&lanes[..own.len()]);
}
