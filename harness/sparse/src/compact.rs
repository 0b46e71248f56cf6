//! A copy of a factor in 16 bits, laid out in the order in which it is read.
//!
//! Substitution with a factor that outgrows the cache waits for memory, so its time goes with the
//! bytes. A factor of an earlier matrix is so rough a preconditioner that the rounding is not felt.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, f32x8};
use rayon::prelude::*;

use crate::supernode::{Panel, Supernode, Symbolic, Values};

const LANES: usize = 8;
/// Adding this leaves the nearest integer in a float's low bits. Unlike `round`, it vectorises.
const ROUNDER: f32 = (3 << 22) as f32;

/// Some rows of a node's three columns.
type Tile = [[i16; LANES]; 3];

/// What a node's [`Panel`] holds beside its tiles.
struct PanelHeader {
    corner: [[f32; 3]; 3],
    unit: f32,
    first_tile: usize,
}

#[derive(Default)]
pub struct CompactFactor {
    heads: Vec<PanelHeader>,
    tiles: Vec<Tile>,
}

impl CompactFactor {
    /// Rounds faer's values. `None` if there is no memory for them.
    pub fn fill(&mut self, symbolic: &Symbolic, values: &[f32]) -> Option<()> {
        let (mut nodes, mut count) = (Vec::new(), 0);
        for supernode in (0..symbolic.n_supernodes()).map(|i| Supernode::new(symbolic, i)) {
            for first in (0..supernode.width).step_by(3) {
                let rows = supernode.rows_below(first);
                nodes.push((supernode.columns(values, first), rows, count));
                count += rows.div_ceil(LANES);
            }
        }
        let missing = count - self.tiles.len();
        self.tiles.try_reserve_exact(missing).ok()?;
        (self.tiles).par_extend(rayon::iter::repeat_n(Tile::default(), missing));
        let mut rest = self.tiles.as_mut_slice();
        let shares: Vec<_> = (nodes.iter())
            .filter_map(|(_, rows, _)| rest.split_off_mut(..rows.div_ceil(LANES)))
            .collect();
        (nodes.into_par_iter().zip(shares))
            .map(|((columns, rows, first_tile), tiles)| PanelHeader {
                corner: columns.map(|column| [column[0], column[1], column[2]]),
                unit: round(columns.map(|column| &column[3..]), rows, tiles),
                first_tile,
            })
            .collect_into_vec(&mut self.heads);
        Some(())
    }
}

/// Stores the first `rows` of each column as multiples of the unit that it returns.
fn round(columns: [&[f32]; 3], rows: usize, tiles: &mut [Tile]) -> f32 {
    // Without a sign, floats order as their bits do, and integers vectorise.
    let largest = columns.iter().fold(0, |largest, column| {
        let bits = column[..rows].iter().map(|value| value.abs().to_bits());
        bits.fold(largest, u32::max)
    });
    let unit = (f32::from_bits(largest) / f32::from(i16::MAX)).max(f32::MIN_POSITIVE);
    let inverse = unit.recip();
    for (k, column) in columns.into_iter().enumerate() {
        for (tile, values) in tiles.iter_mut().zip(column.as_chunks::<LANES>().0) {
            tile[k] = values.map(|value| (value * inverse + ROUNDER).to_bits() as i16);
        }
    }
    unit
}

impl Values<f32> for CompactFactor {
    const STREAM: bool = true;

    #[inline(always)]
    fn panel<S: Simd>(
        &self,
        simd: S,
        supernode: &Supernode,
        first: usize,
    ) -> Panel<f32, impl DoubleEndedIterator<Item = [f32x8<S>; 3]>> {
        let head = &self.heads[(supernode.start + first) / 3];
        let tiles = &self.tiles[head.first_tile..][..supernode.rows_below(first).div_ceil(LANES)];
        let load = move |values: &[i16; LANES]| f32x8::from_fn(simd, |i| f32::from(values[i]));
        Panel {
            corner: head.corner,
            unit: head.unit,
            below: (tiles.iter()).map(move |[a, b, c]| [load(a), load(b), load(c)]),
        }
    }
}
