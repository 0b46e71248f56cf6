//! The batch: logarithms, the small-strain batch and the pull-back, each on the vector path.

use super::point::update_one;
use super::pull_back::{load_some, pull_back};
use crate::interface::Model;
use crate::interface::input::LARGEST;
use crate::interface::points::Points;
use crate::interface::status::worst;
use crate::simd::{Kernel, LANES, Mask, Real, Runner, Unit, Wide, six};
use crate::tensor::Family;
use crate::tensor::logarithm::{Principal, green_strain};
use crate::update::RUN;
use crate::update::batch::{RunStatus, in_runs, update_run};

/// Updates every point, and returns the worst status. The strains in `points` are only sized.
pub(crate) fn update_batch<L: Model>(
    law: &L,
    gradients: [&[[f64; 9]]; 2],
    points: &mut Points,
) -> i32 {
    let (unit, mut first) = (Unit::available().next(), 0);
    let workspace = &mut Workspace {
        ends: [[0.0; RUN]; 15],
        strains: [[[0.0; 6]; RUN]; 2],
    };
    in_runs::<L>(points, 6, RUN, |run| {
        let span = first..first + run.temp.len();
        first = span.end;
        update_finite_run(
            unit,
            law,
            gradients.map(|all| &all[span.clone()]),
            run,
            workspace,
        )
    })
}

/// What one run of points hands from kernel to kernel.
struct Workspace {
    ends: Frames,
    /// At the start, and their increments.
    strains: [[[f64; 6]; RUN]; 2],
}

/// Up to [`RUN`] points. Returns the worst status.
fn update_finite_run<L: Model>(
    unit: Option<Unit>,
    law: &L,
    gradients: [&[[f64; 9]]; 2],
    points: &mut Points,
    workspace: &mut Workspace,
) -> i32 {
    let count = points.temp.len();
    let Workspace { ends, strains } = workspace;
    if let Some(unit) = unit
        && Wide(unit).run(Logarithms {
            gradients,
            ends,
            strains,
        })
    {
        let [strain, dstrain] = strains.each_ref().map(|all| all[..count].as_flattened());
        let outcome = update_run(
            Some(unit),
            law,
            Family::SOLID,
            &mut points.with_strains(strain, dstrain),
        );
        let good = !outcome.failed & ((1 << count) - 1);
        unit.run(PullBacks {
            ends,
            good,
            points,
            nstatv: L::NSTATV,
        });
        return outcome.status;
    }
    // The good points stay on the vector path, so that a bad one cannot change their rounding.
    let mut outcome = RunStatus::default();
    for i in 0..count {
        let point = &mut points.part(i, 1, 6, L::NSTATV);
        if unit.is_some() && count > 1 {
            let own = update_finite_run(
                unit,
                law,
                gradients.map(|all| &all[i..=i]),
                point,
                workspace,
            );
            outcome.status = worst(outcome.status, own);
        } else {
            let result = update_one(law, gradients.map(|all| &all[i]), point);
            outcome.add(result, points, i);
        }
    }
    outcome.status
}

/// The fields of a [`Principal`], each for all points of a run.
type Frames = [[f64; RUN]; 15];

/// Fills in the frames at the end, and the strains with their increments, unless a point is bad.
struct Logarithms<'a> {
    gradients: [&'a [[f64; 9]]; 2],
    ends: &'a mut Frames,
    strains: &'a mut [[[f64; 6]; RUN]; 2],
}

impl Kernel for Logarithms<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<R: Real>(self, zero: R) -> bool {
        let ([starts, ends], all) = (self.gradients, zero.everywhere(true));
        for first in (0..starts.len()).step_by(R::LANES) {
            let (start, sound_start) = principal(zero, &starts[first..]);
            let (end, sound_end) = principal(zero, &ends[first..]);
            if !(sound_start & sound_end).all() {
                return false;
            }
            let fields = [end.values, end.logs, end.axes[0], end.axes[1], end.axes[2]];
            for (lanes, field) in self.ends.iter_mut().zip(fields.as_flattened()) {
                R::store([*field], &mut lanes[first..], 1, all);
            }
            let (strain, total) = (start.log_strain(), end.log_strain());
            R::store(strain, self.strains[0][first..].as_flattened_mut(), 6, all);
            R::store(
                six!(k => total[k] - strain[k]),
                self.strains[1][first..].as_flattened_mut(),
                6,
                all,
            );
        }
        true
    }
}

/// Also says where the gradient is sound.
#[inline(always)]
fn principal<R: Real>(like: R, gradients: &[[f64; 9]]) -> (Principal<R>, R::Mask) {
    let (green, determinant) = green_strain(&load_some(like, gradients.as_flattened(), 9));
    let principal = Principal::new(green);
    let sound = determinant.exceeds(0.0) & (green[0] + green[1] + green[2]).under(LARGEST);
    (principal, sound & principal.is_proper())
}

struct PullBacks<'a, 'b> {
    ends: &'a Frames,
    /// Bit `i` is for point `i`.
    good: u64,
    points: &'a mut Points<'b>,
    nstatv: usize,
}

impl Kernel for PullBacks<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real>(self, zero: R) {
        let count = self.points.temp.len();
        for first in (0..count).step_by(LANES) {
            let mut fields = [[zero; 3]; 5];
            for (field, lanes) in fields.as_flattened_mut().iter_mut().zip(self.ends) {
                [*field] = zero.load(&lanes[first..], 1);
            }
            let [values, logs, axes @ ..] = fields;
            let points = &mut self
                .points
                .part(first, LANES.min(count - first), 6, self.nstatv);
            pull_back(
                &Principal { values, logs, axes },
                points,
                zero.mask(self.good >> first),
            );
        }
    }
}
