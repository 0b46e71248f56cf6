//! Nanoseconds a point, with the tangent, for each scheme and for the batch: `cargo bench`.

#[path = "../tests/plugin/support/mod.rs"]
mod support;

use std::hint::black_box;
use std::ptr::null_mut;
use std::time::{Duration, Instant};
use support::*;

/// Few enough that their arrays stay in the second-level cache, as a block of elements would.
const POINTS: usize = 512;
const ROUNDS: usize = 40;

/// What a loaded point does next.
#[derive(Clone, Copy)]
enum Move {
    Loads,
    Rests,
    Unloads,
    /// Loads, at an angle to its strain.
    Turns,
    /// The same as full martensite, in the cold.
    TurnsCold,
    /// Any of the first three.
    Shuffled,
}

/// Points that are part-way transformed, in random directions.
fn points(props: &[f64], plugin: &Plugin, family: Family, wanted: Move) -> Vec<Point> {
    use Move::*;
    let (mut rng, mut points) = (fastrand::Rng::with_seed(1), Vec::new());
    let virgin = match unsafe { sma::sma_props_law(props.as_ptr(), props.len() as i32) } {
        sma::SMA_LAW_SUPERELASTIC => superelastic::virgin(family, 37.0),
        _ => Point::virgin(
            family,
            if matches!(wanted, TurnsCold) {
                180.0
            } else {
                300.0
            },
        ),
    };
    while points.len() < POINTS {
        let size = if matches!(wanted, TurnsCold) {
            0.06
        } else {
            0.02
        };
        let mut strain = [0.0; 6].map(|_| random::between(&mut rng, -size, size));
        strain[2] = -strain[0] - strain[1];
        let loaded = virgin.towards(&strain[..virgin.ntens()], virgin.temp);
        let mut point = loaded.after(&plugin.update(&loaded));
        let own = match wanted {
            Shuffled => [Unloads, Rests, Loads][(rng.i8(-1..=1) + 1) as usize],
            _ => wanted,
        };
        let slip = sma::SMA_FLAG_SLIP;
        let (factor, flags) = match own {
            Rests => (-0.02, 0),
            Unloads => (-0.5, sma::SMA_FLAG_REVERSE),
            Turns => (0.1, sma::SMA_FLAG_FORWARD | slip),
            TurnsCold => (0.0, slip),
            _ => (0.1, sma::SMA_FLAG_FORWARD),
        };
        point.dstrain = point.strain.map(|e| e * factor);
        if flags & slip != 0 {
            point.dstrain[3] += 0.4 * size;
        }
        if plugin.update(&point).report.flags == flags {
            points.push(point);
        }
    }
    points
}

fn one_by_one(batch: &mut Batch, plugin: &Plugin) {
    let (ndi, nshr) = batch.family;
    let (n, nstatv, iterate) = (ndi + nshr, batch.nstatv(), pointer(&mut batch.iterate));
    for i in 0..POINTS {
        black_box(unsafe {
            sma::sma_update(
                batch.stress.as_mut_ptr().add(n * i),
                batch.statev.as_mut_ptr().add(nstatv * i),
                batch.tangent.as_mut_ptr().add(n * n * i),
                batch.strain.as_ptr().add(n * i),
                batch.dstrain.as_ptr().add(n * i),
                batch.temp[i],
                batch.dtemp[i],
                plugin.0,
                ndi as i32,
                nshr as i32,
                if iterate.is_null() {
                    iterate
                } else {
                    iterate.add(sma::SMA_NITERATE * i)
                },
                null_mut(),
            )
        });
    }
}

/// The best of some passes, since other work on the machine only ever adds time.
fn nanoseconds(batch: &mut Batch, pass: impl Fn(&mut Batch)) -> f64 {
    let (begun, mut best) = (Instant::now(), Duration::MAX);
    while begun.elapsed() < Duration::from_millis(5) {
        batch.statev.copy_from_slice(&batch.start);
        let started = Instant::now();
        pass(batch);
        best = best.min(started.elapsed());
    }
    best.as_secs_f64() * 1e9 / POINTS as f64
}

struct Row {
    name: String,
    plugin: Plugin,
    /// Under return mapping and under parallel projection.
    batches: [Batch; 2],
    /// For each of those, one by one and as a batch.
    best: [[f64; 2]; 2],
}

impl Row {
    fn new(name: &str, props: &[f64], family: Family, wanted: Move) -> Self {
        let plugin = Plugin::new(props);
        let points = points(props, &plugin, family, wanted);
        let batches = [false, true].map(|projection| Batch {
            reports: Vec::new(),
            ..Batch::new(&points, projection)
        });
        Self {
            name: name.into(),
            plugin,
            batches,
            best: [[f64::INFINITY; 2]; 2],
        }
    }

    fn time(&mut self) {
        for (batch, [single, whole]) in self.batches.iter_mut().zip(&mut self.best) {
            *single = single.min(nanoseconds(batch, |batch| one_by_one(batch, &self.plugin)));
            *whole = whole.min(nanoseconds(batch, |batch| {
                assert!(batch.call(&self.plugin) >= 0)
            }));
        }
    }
}

fn rows() -> Vec<Row> {
    let mut rows = Vec::new();
    let mut row = |name: &str, props: &[f64], family, wanted| {
        rows.push(Row::new(name, props, family, wanted));
    };
    for (scheme, name) in SCHEMES.iter().enumerate() {
        row(
            &format!("{name} scheme"),
            &niti(0, scheme),
            SOLID,
            Move::Loads,
        );
    }
    row("reverse", &niti(0, 0), SOLID, Move::Unloads);
    row("elastic", &niti(0, 0), SOLID, Move::Rests);
    row(
        "elastic, forward and reverse shuffled",
        &niti(0, 0),
        SOLID,
        Move::Shuffled,
    );
    for (law, name) in [(1, "cosine"), (2, "exponential"), (SMOOTH, "smooth")] {
        row(
            &format!("{name} hardening"),
            &niti(law, 0),
            SOLID,
            Move::Loads,
        );
    }
    row(
        "smooth hardening, stress-dependent H",
        &real_alloy(niti(SMOOTH, 0)),
        SOLID,
        Move::Loads,
    );
    for (family, name) in [
        ((3, 1), "plane strain"),
        (PLANE_STRESS, "plane stress"),
        (BEAM, "beam"),
        (TRUSS, "truss"),
    ] {
        row(name, &niti(0, 0), family, Move::Loads);
    }
    let detwinning = detwinning::with_detwinning(niti(0, 0));
    for (name, wanted) in [
        ("", Move::Loads),
        (", reverse", Move::Unloads),
        (", elastic", Move::Rests),
        (", reorienting", Move::Turns),
        (", reorienting cold", Move::TurnsCold),
    ] {
        row(&format!("detwinning{name}"), &detwinning, SOLID, wanted);
    }
    for (name, family, wanted) in [
        ("", SOLID, Move::Loads),
        (", elastic", SOLID, Move::Rests),
        (", plane stress", PLANE_STRESS, Move::Loads),
    ] {
        row(
            &format!("superelastic law{name}"),
            &superelastic::FRAME,
            family,
            wanted,
        );
    }
    rows
}

fn main() {
    let mut rows = rows();
    // The rows take turns, so that all meet the same machine.
    for _ in 0..ROUNDS {
        rows.iter_mut().for_each(Row::time);
    }
    let path = unsafe { std::ffi::CStr::from_ptr(sma::sma_vector_path()) };
    println!(
        "Nanoseconds a point and call, vector path {path:?}. RM: return mapping. PP: parallel projection.\n"
    );
    println!(
        "| {:<38} | RM single |  RM batch | PP single |  PP batch |",
        "forward, quadratic, solid, but for"
    );
    println!("|{}|{}", "-".repeat(40), "----------:|".repeat(4));
    for Row { name, best, .. } in &rows {
        let cells = best
            .as_flattened()
            .iter()
            .map(|time| format!(" {time:>9.0} |"));
        println!("| {name:<38} |{}", cells.collect::<String>());
    }
}
