//! A law's table of constants, reading PROPS by it, and the message for each broken rule.

use super::error::Number;
use super::status::*;
use std::ffi::CStr;
use std::fmt;

/// Inside these sizes, no product in an update can overflow.
pub(crate) const LARGEST: f64 = 1e30;
pub(crate) const SMALLEST: f64 = 1e-30;
/// The largest number below 1.
pub(crate) const ONE: f64 = 1.0_f64.next_down();

/// What one constant must be by itself: the least and the most, and the same in words.
#[derive(Debug)]
pub(crate) struct Rule(pub f64, pub f64, pub &'static CStr);

impl Rule {
    pub const POSITIVE: Self = Self(SMALLEST, LARGEST, c"positive");
    pub const SIZE: Self = Self(0.0, LARGEST, c"zero or positive");
    pub const TEMPERATURE: Self = Self(-LARGEST, LARGEST, c"a temperature");
    pub const POISSON: Self = Self(-ONE, 0.5 * ONE, c"above -1 and below 0.5");
    pub const STRAIN: Self = Self(
        SMALLEST,
        ONE,
        c"above 0 and below 1: a fraction, not a percentage",
    );

    fn holds(&self, value: f64) -> bool {
        (self.0 <= value) & (value <= self.1)
    }
}

#[derive(Debug)]
pub(crate) struct Table {
    /// Name and rule, in the order of PROPS.
    pub constants: &'static [(&'static CStr, Rule)],
    /// How many have a position of their own. The others describe the entries of lists.
    pub fixed: usize,
    /// How many must be given.
    pub required: usize,
    /// The status of the first constant. Those of the others count down from it.
    pub status: i32,
    /// The least and the most of each constant, side by side.
    limits: [[f64; MOST_CONSTANTS]; 2],
}

const MOST_CONSTANTS: usize = 25;
/// The constants that are checked at a time.
const CHUNK: usize = 8;

/// An entry of PROPS.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    table: &'static Table,
    /// Its row in the table.
    row: usize,
    /// From 0.
    position: usize,
    pub value: f64,
}

/// A broken rule.
#[derive(Clone, Copy, Debug)]
pub(crate) enum PropsError {
    TooFew(&'static Table, i64),
    /// Position from 0, value, and how many constants there are.
    Surplus(usize, f64, usize),
    /// Position from 0, value, and what is wrong with it in an optional block.
    Block(usize, f64, &'static str),
    NotFinite(Entry),
    /// A count, the constants that it needs in all, and those given.
    CutShort(Entry, usize, usize),
    /// What the entry must be, and the one that this refers to.
    Impossible(Entry, &'static CStr, Option<Entry>),
}

/// A mistake in a card that can be used all the same.
#[derive(Clone, Copy, Debug)]
pub(crate) enum PropsWarning {
    /// More hardening pairs are `given` than their `count` says.
    SparePairs { count: Entry, given: usize },
}

impl Table {
    /// A constant that need not be given must allow 0.
    pub const fn new(
        constants: &'static [(&'static CStr, Rule)],
        fixed: usize,
        required: usize,
        status: i32,
    ) -> Self {
        let (mut limits, mut i) = ([[0.0; MOST_CONSTANTS]; 2], 0);
        while i < fixed {
            let Rule(least, most, _) = constants[i].1;
            assert!(i < required || least <= 0.0 && most >= 0.0);
            (limits[0][i], limits[1][i]) = (least, most);
            i += 1;
        }
        Self {
            constants,
            fixed,
            required,
            status,
            limits,
        }
    }

    /// The first `N` constants, each within its own rule, with the absent ones zero.
    ///
    /// A UMAT pays for this at every point.
    #[inline(always)]
    pub fn read<const N: usize>(&'static self, given: &[f64]) -> Result<[f64; N], PropsError> {
        if given.len() < self.required {
            return Err(PropsError::TooFew(self, given.len() as i64));
        }
        let (given, mut values) = (&given[..N.min(given.len())], [0.0; N]);
        let mut in_range = given.len() >= CHUNK;
        // In chunks that compile to vector instructions. The last overlaps the one before.
        for chunk in 0..N.div_ceil(CHUNK) {
            if (chunk * CHUNK).max(CHUNK - 1) < given.len() {
                let first = (chunk * CHUNK).min(given.len() - CHUNK);
                let [least, most] = self.limits.each_ref().map(|all| &all[first..][..CHUNK]);
                for (i, value) in given[first..][..CHUNK].iter().enumerate() {
                    in_range &= (least[i] <= *value) & (*value <= most[i]);
                }
            }
        }
        macro_rules! unrolled {
            ($($i:literal)*) => {$(
                if let Some(value) = values.get_mut($i) {
                    *value = given.get($i).copied().unwrap_or(0.0);
                }
            )*};
        }
        const { assert!(N <= MOST_CONSTANTS) };
        unrolled!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24);
        if !in_range {
            self.check_each(given)?;
        }
        Ok(values)
    }

    #[cold]
    fn check_each(&'static self, given: &[f64]) -> Result<(), PropsError> {
        let mut entries = given.iter().enumerate();
        entries.try_for_each(|(row, &value)| self.entry(row, value).check())
    }

    pub fn entry(&'static self, row: usize, value: f64) -> Entry {
        Entry {
            table: self,
            row,
            position: row,
            value,
        }
    }
}

/// Hosts may pad PROPS with zeros, but any other value past the `known` ones is a mistake.
pub(crate) fn refuse_surplus(given: &[f64], known: usize) -> Result<(), PropsError> {
    match (known..given.len()).find(|&i| given[i] != 0.0) {
        Some(i) => Err(PropsError::Surplus(i, given[i], known)),
        None => Ok(()),
    }
}

impl Entry {
    fn rule(&self) -> &'static Rule {
        &self.table.constants[self.row].1
    }

    /// The same constant at another position, from 0.
    pub fn at(self, position: usize) -> Self {
        Self { position, ..self }
    }

    /// The list that this counts, and that follows it with `each` values an item.
    #[inline(always)]
    pub fn counted(self, given: &[f64], each: usize) -> Result<&[f64], PropsError> {
        let rest = given.get(self.position + 1..).unwrap_or_default();
        let length = each * self.whole()?;
        rest.get(..length).ok_or(PropsError::CutShort(
            self,
            self.position + 1 + length,
            given.len(),
        ))
    }

    /// Against its own rule.
    #[inline(always)]
    pub fn check(self) -> Result<(), PropsError> {
        if self.rule().holds(self.value) {
            Ok(())
        } else if !self.value.is_finite() {
            Err(PropsError::NotFinite(self))
        } else if self.value.abs() > LARGEST {
            Err(PropsError::Impossible(self, c"at most 1e30 in size", None))
        } else {
            Err(PropsError::Impossible(self, self.rule().2, None))
        }
    }

    /// The value as a code or a count. It is within its rule.
    pub fn whole(self) -> Result<usize, PropsError> {
        if self.value.to_bits() != 0 && f64::from(self.value as i32) != self.value {
            return Err(PropsError::Impossible(self, self.rule().2, None));
        }
        Ok(self.value as i32 as usize)
    }

    /// Unless `holds`, the error that this must be `relation` `other`.
    pub fn must(self, holds: bool, relation: &'static CStr, other: Self) -> Result<(), PropsError> {
        if holds {
            return Ok(());
        }
        Err(PropsError::Impossible(self, relation, Some(other)))
    }
}

impl PropsError {
    pub fn status(&self) -> i32 {
        match *self {
            Self::TooFew(..) | Self::CutShort(..) | Self::Surplus(..) | Self::Block(..) => {
                SMA_ERR_NPROPS
            }
            Self::NotFinite(entry) if entry.value.is_nan() => SMA_ERR_PROPS_NAN,
            Self::NotFinite(_) => SMA_ERR_PROPS_INFINITE,
            Self::Impossible(entry, ..) => entry.table.status - entry.row as i32,
        }
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.table.constants[self.row].0.to_string_lossy();
        write!(
            out,
            "PROPS({}) {name} = {}",
            self.position + 1,
            Number(self.value)
        )
    }
}

impl fmt::Display for PropsWarning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::SparePairs { count, given } = *self;
        let end_of = |pairs: usize| count.position + 1 + 2 * pairs;
        let follow = match given {
            1 => "pair follows",
            _ => "pairs follow",
        };
        write!(
            out,
            "{count}, but {given} hardening {follow}, so PROPS({}) to PROPS({}) are ignored: \
             set N_P = {given} to use them, or delete them",
            end_of(count.value as usize) + 1,
            end_of(given)
        )
    }
}

impl fmt::Display for PropsError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::TooFew(table, count) => {
                let required = &table.constants[..table.required];
                let names = Vec::from_iter(required.iter().map(|row| row.0.to_string_lossy()));
                write!(
                    out,
                    "NPROPS = {count} must be at least {}: {}",
                    names.len(),
                    names.join(", ")
                )
            }
            Self::Surplus(i, value, known) => write!(
                out,
                "PROPS({}) = {} has no meaning: there are {known} constants",
                i + 1,
                Number(value)
            ),
            Self::Block(i, value, reason) => {
                write!(out, "PROPS({}) = {} {reason}", i + 1, Number(value))
            }
            Self::CutShort(entry, needed, given) => write!(
                out,
                "{entry} needs {needed} constants in all, but NPROPS = {given}"
            ),
            Self::NotFinite(entry) => write!(out, "{entry} must be finite"),
            Self::Impossible(entry, rule, other) => {
                write!(out, "{entry} must be {}", rule.to_string_lossy())?;
                other.map_or(Ok(()), |other| write!(out, " {other}"))
            }
        }
    }
}
