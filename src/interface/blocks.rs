//! The optional blocks that a card may carry after its law's constants.
//!
//! ```text
//! constants, zeros | values, their count, mark | further blocks | zeros
//! ```
//!
//! Blocks are read from the end, so that one of them can name the law. A mark is negative, and
//! stands where no law takes a negative constant. So a card without blocks cannot seem to have one.

use super::props::PropsError;
use std::ops::Range;

/// The optional blocks of a card begin after at least this many entries of PROPS.
pub const SMA_BLOCK_OFFSET: usize = 25;
/// The mark of the block that names a card's law. Its one value is an `SMA_LAW_`.
pub const SMA_BLOCK_LAW: i32 = -7001;
/// The marks that are kept for blocks.
const MARKS: Range<f64> = -7100.0..-7000.0;

/// Where in PROPS the values of each kind of block stand.
#[derive(Default)]
pub(crate) struct Blocks {
    pub law: Option<Range<usize>>,
}

impl Blocks {
    /// The law's constants with their padding, and the blocks after them.
    #[inline(always)]
    pub fn split(props: &[f64]) -> Result<(&[f64], Self), PropsError> {
        let (mut constants, mut blocks) = (props, Self::default());
        while let Some(mark) = (SMA_BLOCK_OFFSET..constants.len()).rfind(|&i| props[i] != 0.0)
            && MARKS.contains(&props[mark])
        {
            constants = &props[..blocks.read(props, mark)?];
        }
        Ok((constants, blocks))
    }

    /// Takes in the block whose mark is at position `mark`, and returns where it begins.
    #[cold]
    fn read(&mut self, props: &[f64], mark: usize) -> Result<usize, PropsError> {
        let refuse = |at: usize, reason| Err(PropsError::Block(at, props[at], reason));
        let (end, count) = (mark - 1, props[mark - 1]);
        if !(count.fract() == 0.0 && count >= 1.0 && count + SMA_BLOCK_OFFSET as f64 <= end as f64)
        {
            return refuse(
                end,
                "must count the values of its block, which follow PROPS(25)",
            );
        }
        let (place, length) = match props[mark] {
            kind if kind == SMA_BLOCK_LAW.into() => (&mut self.law, 1.0),
            _ => return refuse(mark, "marks a block that this release does not know"),
        };
        if count != length {
            return refuse(
                end,
                "is not the number of values that this kind of block has",
            );
        }
        match place.replace(end - count as usize..end) {
            Some(_) => refuse(mark, "marks a kind of block that the card has twice"),
            None => Ok(end - count as usize),
        }
    }
}
