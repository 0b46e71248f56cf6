//! From Abaqus's columns to the batch's rows and back, a vector of points at a time.

use super::columns::{Block, Number, Span};
use super::layout::{Layout, THICKNESS};
use super::rows::Rows;
use crate::interface::Model;
use crate::interface::points::{DISSIPATED, SMA_NSTATV_MAX};
use crate::simd::{Kernel, Real, Runner, Unit, six};
use crate::tensor::dot;
use crate::update::incremental::strain_under;

/// For the run of a block that starts at point `first`.
pub(super) struct Transfer<'a, L> {
    pub law: &'a L,
    pub layout: &'a Layout,
    pub first: usize,
    /// The columns of the state from which the remainders of the state and of the stress stand.
    pub remainders: Option<[usize; 2]>,
}

impl<L: Model> Transfer<'_, L> {
    pub fn gather<T: Number>(&self, unit: Option<Unit>, block: &Block<T>, rows: &mut Rows) {
        unit.run(Gather(self, block, rows));
    }

    pub fn scatter<T: Number>(&self, unit: Option<Unit>, block: &mut Block<T>, rows: &Rows) {
        unit.run(Scatter(self, block, rows));
    }

    fn span<T>(&self, block: &Block<T>, row: usize) -> Span {
        Span {
            stride: block.density.len(),
            first: self.first + row,
        }
    }
}

struct Gather<'a, 'b, L, T>(&'a Transfer<'a, L>, &'a Block<'b, T>, &'a mut Rows);

impl<L: Model, T: Number> Kernel for Gather<'_, '_, L, T> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real>(self, zero: R) {
        let Self(transfer, block, rows) = self;
        let remainders = transfer.remainders.filter(|_| T::IS_SINGLE);
        let all = zero.everywhere(true);
        for row in (0..rows.count).step_by(R::LANES) {
            let span = transfer.span(block, row);
            let (mut state, mut stress, mut dstrain) =
                ([zero; SMA_NSTATV_MAX], [zero; 6], [zero; 6]);
            let state = &mut state[..L::NSTATV];
            for (i, value) in state.iter_mut().enumerate() {
                *value = span.read(zero, block.old_state, i);
                if let Some([first, _]) = remainders {
                    *value = *value + span.read(zero, block.old_state, first + i);
                }
            }
            six!(k => if let Some([own, column]) = transfer.layout.places[k] {
                stress[k] = span.read(zero, block.old_stress, column);
                dstrain[k] = span.read(zero, block.dstrain, column) * if k < 3 { 1.0 } else { 2.0 };
                if let Some([_, first]) = remainders {
                    stress[k] = stress[k] + span.read(zero, block.old_state, first + own);
                }
            });
            let temp = span.read(zero, block.temps[0], 0);
            let end_temp = span.read(zero, block.temps[1], 0);
            let strain = strain_under(transfer.law, &stress, state, temp);
            let carried =
                six!(k => if transfer.layout.places[k].is_some() { strain[k] } else { zero });

            for (i, four) in state.as_chunks::<4>().0.iter().enumerate() {
                R::store(
                    *four,
                    &mut rows.statev[row * L::NSTATV + 4 * i..],
                    L::NSTATV,
                    all,
                );
            }
            R::store(stress, rows.stress[row..].as_flattened_mut(), 6, all);
            R::store(carried, rows.strain[row..].as_flattened_mut(), 6, all);
            R::store(dstrain, rows.dstrain[row..].as_flattened_mut(), 6, all);
            R::store([temp], &mut rows.temp[row..], 1, all);
            R::store([end_temp - temp], &mut rows.dtemp[row..], 1, all);
            let before = [
                state[0],
                state[DISSIPATED],
                dot(&stress, &dstrain),
                strain[THICKNESS],
            ];
            for (own, value) in rows.before.iter_mut().zip(before) {
                R::store([value], &mut own[row..], 1, all);
            }
        }
    }
}

struct Scatter<'a, 'b, L, T>(&'a Transfer<'a, L>, &'a mut Block<'b, T>, &'a Rows);

impl<L: Model, T: Number> Kernel for Scatter<'_, '_, L, T> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real>(self, zero: R) {
        let Self(transfer, block, rows) = self;
        let remainders = transfer.remainders.filter(|_| T::IS_SINGLE);
        for row in (0..rows.count).step_by(R::LANES) {
            let (span, mut state) = (transfer.span(block, row), [zero; SMA_NSTATV_MAX]);
            let state = &mut state[..L::NSTATV];
            const { assert!(L::NSTATV % 4 == 0) };
            for (i, four) in state.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                *four = zero.load(&rows.statev[row * L::NSTATV + 4 * i..], L::NSTATV);
            }
            for (i, value) in state.iter().enumerate() {
                let remainder = span.write(*value, block.state, i);
                if let Some([first, _]) = remainders {
                    span.write(remainder, block.state, first + i);
                }
            }
            let stress: [R; 6] = zero.load(rows.stress[row..].as_flattened(), 6);
            let stress = six!(k => match transfer.layout.places[k] {
                Some([own, column]) => {
                    let remainder = span.write(stress[k], block.stress, column);
                    if let Some([_, first]) = remainders {
                        span.write(remainder, block.state, first + own);
                    }
                    stress[k]
                }
                None => zero,
            });

            let mut before = [zero; 4];
            for (value, own) in before.iter_mut().zip(&rows.before) {
                [*value] = zero.load(&own[row..], 1);
            }
            let [_, dissipated, power, thickness] = before;
            let dstrain = zero.load(rows.dstrain[row..].as_flattened(), 6);
            let gains = [
                (power + dot(&stress, &dstrain)) * 0.5,
                state[DISSIPATED] - dissipated,
            ];
            let volume = span.read(zero, block.density, 0).inverse();
            for (i, gain) in gains.into_iter().enumerate() {
                let old = span.read(zero, block.old_energies[i], 0);
                span.write(gain.times_plus(volume, old), block.energies[i], 0);
            }
            if transfer.layout.is_shell {
                let strain = strain_under(
                    transfer.law,
                    &stress,
                    state,
                    span.read(zero, block.temps[1], 0),
                );
                span.write(strain[THICKNESS] - thickness, block.dstrain, THICKNESS);
                span.write(zero, block.stress, THICKNESS);
            }
        }
    }
}
