//! What the plugin's tests and benchmarks share. It sees the plugin through the C ABI alone.

// Each of its users needs only a part.
#![allow(dead_code)]

pub mod detwinning;
pub mod finite;
pub mod model;
pub mod random;
pub mod superelastic;

use sma::*;
use std::ffi::CStr;
use std::ptr::null_mut;

pub type Props = [f64; 25];
pub type Iterate = [f64; SMA_NITERATE];
/// NDI and NSHR.
pub type Family = (usize, usize);

pub const SOLID: Family = (3, 3);
pub const PLANE_STRESS: Family = (2, 1);
pub const BEAM: Family = (1, 1);
pub const TRUSS: Family = (1, 0);
pub const FAMILIES: [Family; 6] = [SOLID, (3, 1), PLANE_STRESS, (2, 0), BEAM, TRUSS];
pub const SCHEMES: [&str; 5] = [
    "scalar",
    "newton-raphson",
    "radial-return",
    "closest-point",
    "cutting-plane",
];
pub const CUTTING_PLANE: usize = 4;
pub const SMOOTH: usize = 3;

/// The paper's NiTi50 in MPa and K.
pub fn niti(law: usize, scheme: usize) -> Props {
    let mut props = [0.0; 25];
    props[..11].copy_from_slice(&[
        32500.0, 23000.0, 0.33, 22e-6, 300.0, 226.0, 194.0, 241.0, 290.0, 0.033, -0.1155,
    ]);
    props[11] = law as f64;
    props[12..16].copy_from_slice(&[0.3, 0.5, 0.4, 0.6]);
    with_scheme(props, scheme)
}

pub fn with_scheme(mut props: Props, scheme: usize) -> Props {
    props[16] = scheme as f64;
    props
}

/// Adds a stress-dependent H and unequal slopes.
pub fn real_alloy(mut props: Props) -> Props {
    props[17..21].copy_from_slice(&[0.005, 0.02, 10.0, -0.08]);
    props
}

/// The input of one update. Tensors have the family's components, then zeros.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub family: Family,
    /// How many of `statev` the law has.
    pub nstatv: usize,
    pub statev: [f64; SMA_NSTATV_MAX],
    pub strain: [f64; 6],
    pub dstrain: [f64; 6],
    pub temp: f64,
    pub dtemp: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Answer {
    pub status: i32,
    pub stress: [f64; 6],
    pub statev: [f64; SMA_NSTATV_MAX],
    pub tangent: [f64; 36],
    pub report: SmaReport,
}

impl Point {
    pub fn virgin(family: Family, temp: f64) -> Self {
        Self {
            family,
            nstatv: SMA_NSTATV,
            statev: [0.0; SMA_NSTATV_MAX],
            strain: [0.0; 6],
            dstrain: [0.0; 6],
            temp,
            dtemp: 0.0,
        }
    }

    pub fn ntens(&self) -> usize {
        self.family.0 + self.family.1
    }

    /// The start of the next increment.
    pub fn after(&self, answer: &Answer) -> Self {
        let strain = std::array::from_fn(|i| self.strain[i] + self.dstrain[i]);
        Self {
            nstatv: self.nstatv,
            statev: answer.statev,
            strain,
            ..Self::virgin(self.family, self.temp + self.dtemp)
        }
    }

    /// The increment that ends at this strain and temperature.
    pub fn towards(&self, strain: &[f64], temp: f64) -> Self {
        let dstrain = std::array::from_fn(|i| strain.get(i).unwrap_or(&0.0) - self.strain[i]);
        Self {
            dstrain,
            dtemp: temp - self.temp,
            ..*self
        }
    }
}

pub struct Plugin(pub *mut SmaMaterial);

impl Plugin {
    pub fn new(props: &[f64]) -> Self {
        Self::try_new(props).unwrap()
    }

    pub fn try_new(props: &[f64]) -> Result<Self, (i32, String)> {
        Self::with_message(props).map(|(plugin, _)| plugin)
    }

    pub fn with_message(props: &[f64]) -> Result<(Self, String), (i32, String)> {
        let (mut material, mut message) = (null_mut(), [0; 256]);
        let (count, buffer) = (props.len() as i32, message.as_mut_ptr());
        let status = unsafe { sma_material_new(props.as_ptr(), count, &mut material, buffer, 256) };
        let message = unsafe { CStr::from_ptr(buffer) }.to_str().unwrap().into();
        match status {
            SMA_OK => Ok((Self(material), message)),
            status => Err((status, message)),
        }
    }

    pub fn call(&self, point: &Point, iterate: Option<&mut Iterate>) -> Answer {
        let mut answer = Answer {
            status: SMA_OK,
            stress: [0.0; 6],
            statev: point.statev,
            tangent: [0.0; 36],
            report: SmaReport::default(),
        };
        answer.status = unsafe {
            sma_update(
                answer.stress.as_mut_ptr(),
                answer.statev.as_mut_ptr(),
                answer.tangent.as_mut_ptr(),
                point.strain.as_ptr(),
                point.dstrain.as_ptr(),
                point.temp,
                point.dtemp,
                self.0,
                point.family.0 as i32,
                point.family.1 as i32,
                iterate.map_or(null_mut(), |iterate| iterate.as_mut_ptr()),
                &mut answer.report,
            )
        };
        answer
    }

    /// Return mapping.
    pub fn update(&self, point: &Point) -> Answer {
        self.call(point, None)
    }

    /// Parallel projection at a fixed strain until it converges, with the steps of all its calls.
    pub fn project(&self, point: &Point) -> Answer {
        self.project_from(point, &mut [0.0; SMA_NITERATE])
    }

    pub fn project_from(&self, point: &Point, iterate: &mut Iterate) -> Answer {
        let answer = converged(|| self.call(point, Some(iterate)));
        assert_ne!(
            answer.status, SMA_ITERATING,
            "parallel projection did not converge: {point:?}"
        );
        answer
    }

    pub fn solve(&self, point: &Point, parallel_projection: bool) -> Answer {
        if parallel_projection {
            self.project(point)
        } else {
            self.update(point)
        }
    }
}

/// Repeats a call while it iterates, and adds up the steps. The safeguard steps in after 12 calls, so
/// 13 must always do.
pub fn converged(mut call: impl FnMut() -> Answer) -> Answer {
    let mut answer = call();
    for _ in 0..12 {
        if answer.status == SMA_ITERATING {
            let steps = answer.report.local_steps;
            answer = call();
            answer.report.local_steps += steps;
        }
    }
    answer
}

impl Drop for Plugin {
    fn drop(&mut self) {
        unsafe { sma_material_free(self.0) }
    }
}

/// Points of one family in the packed arrays of `sma_update_batch`.
pub struct Batch {
    pub family: Family,
    pub start: Vec<f64>,
    pub statev: Vec<f64>,
    pub stress: Vec<f64>,
    pub tangent: Vec<f64>,
    pub strain: Vec<f64>,
    pub dstrain: Vec<f64>,
    pub temp: Vec<f64>,
    pub dtemp: Vec<f64>,
    /// Empty for return mapping.
    pub iterate: Vec<f64>,
    /// Empty for none.
    pub reports: Vec<SmaReport>,
}

pub fn pointer<T>(array: &mut [T]) -> *mut T {
    if array.is_empty() {
        null_mut()
    } else {
        array.as_mut_ptr()
    }
}

impl Batch {
    pub fn new(points: &[Point], parallel_projection: bool) -> Self {
        let (count, n) = (points.len(), points[0].ntens());
        let start: Vec<f64> = points
            .iter()
            .flat_map(|p| &p.statev[..p.nstatv])
            .copied()
            .collect();
        Self {
            family: points[0].family,
            statev: start.clone(),
            start,
            stress: vec![0.0; count * n],
            tangent: vec![0.0; count * n * n],
            strain: points
                .iter()
                .flat_map(|p| &p.strain[..n])
                .copied()
                .collect(),
            dstrain: points
                .iter()
                .flat_map(|p| &p.dstrain[..n])
                .copied()
                .collect(),
            temp: points.iter().map(|p| p.temp).collect(),
            dtemp: points.iter().map(|p| p.dtemp).collect(),
            iterate: vec![
                0.0;
                if parallel_projection {
                    count * SMA_NITERATE
                } else {
                    0
                }
            ],
            reports: vec![SmaReport::default(); count],
        }
    }

    /// One call, from the state at the start of the increment.
    pub fn update(&mut self, plugin: &Plugin) -> i32 {
        self.statev.copy_from_slice(&self.start);
        self.call(plugin)
    }

    /// One call, from whatever `statev` holds.
    pub fn call(&mut self, plugin: &Plugin) -> i32 {
        unsafe {
            sma_update_batch(
                self.temp.len(),
                self.stress.as_mut_ptr(),
                self.statev.as_mut_ptr(),
                pointer(&mut self.tangent),
                self.strain.as_ptr(),
                self.dstrain.as_ptr(),
                self.temp.as_ptr(),
                self.dtemp.as_ptr(),
                plugin.0,
                self.family.0 as i32,
                self.family.1 as i32,
                pointer(&mut self.iterate),
                pointer(&mut self.reports),
            )
        }
    }

    /// One call of the incremental form, from these stresses and the state at the start.
    pub fn update_incremental(&mut self, plugin: &Plugin, stresses: &[[f64; 6]]) -> i32 {
        self.statev.copy_from_slice(&self.start);
        let n = self.family.0 + self.family.1;
        for (own, stress) in self.stress.chunks_mut(n).zip(stresses) {
            own.copy_from_slice(&stress[..n]);
        }
        unsafe {
            sma_update_incremental(
                self.temp.len(),
                self.stress.as_mut_ptr(),
                self.statev.as_mut_ptr(),
                pointer(&mut self.tangent),
                self.dstrain.as_ptr(),
                self.temp.as_ptr(),
                self.dtemp.as_ptr(),
                plugin.0,
                self.family.0 as i32,
                self.family.1 as i32,
                pointer(&mut self.iterate),
                pointer(&mut self.reports),
            )
        }
    }

    pub fn nstatv(&self) -> usize {
        self.start.len() / self.temp.len()
    }

    pub fn answer(&self, index: usize) -> Answer {
        fn own<const N: usize>(all: &[f64], index: usize, size: usize) -> [f64; N] {
            std::array::from_fn(|i| if i < size { all[index * size + i] } else { 0.0 })
        }
        let n = self.family.0 + self.family.1;
        Answer {
            status: self.reports[index].status,
            stress: own(&self.stress, index, n),
            statev: own(&self.statev, index, self.nstatv()),
            tangent: own(&self.tangent, index, n * n),
            report: self.reports[index],
        }
    }
}

/// The largest difference; NaN if there is one.
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).abs())
        .fold(
            0.0,
            |worst, d| if d > worst || d.is_nan() { d } else { worst },
        )
}

/// The larger difference of two answers: in stress over E_A H, or in ξ, or in εt over H.
pub fn mismatch(props: &Props, a: &Answer, b: &Answer) -> f64 {
    let parts = [
        distance(&a.stress, &b.stress) / (props[0] * props[9]),
        distance(&a.statev[..1], &b.statev[..1]),
        distance(&a.statev[1..7], &b.statev[1..7]) / props[9],
    ];
    distance(&parts, &[0.0; 3])
}
