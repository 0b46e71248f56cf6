//! Why an update was refused, with the value at fault.

use super::report::SmaReport;
use super::status::*;
use super::status_text;
use crate::simd::Untrapped;
use crate::tensor::Family;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Error {
    pub status: i32,
    /// Position in the array at fault, from 1.
    pub index: i32,
    pub value: f64,
}

impl Error {
    pub fn new(status: i32) -> Self {
        Self::at(status, 0, 0.0)
    }

    pub fn at(status: i32, index: i32, value: f64) -> Self {
        Self {
            status,
            index,
            value,
        }
    }

    pub fn raise_if(is_bad: bool, status: i32) -> Result<(), Self> {
        if is_bad {
            Err(Self::new(status))
        } else {
            Ok(())
        }
    }

    /// The family of these counts, or the error that there is none.
    pub fn unless_family(ndi: i32, nshr: i32) -> Result<Family, Self> {
        Family::new(ndi, nshr).ok_or(Self::at(SMA_ERR_FAMILY, ndi, nshr.into()))
    }

    pub fn from_report(report: &SmaReport) -> Self {
        Self::at(report.status, report.bad_index, report.bad_value)
    }

    /// Writes the error to the report, if there is one, and returns its status.
    #[cold]
    pub fn report(self, report: Option<&mut SmaReport>) -> i32 {
        if let Some(report) = report {
            *report = SmaReport {
                status: self.status,
                bad_index: self.index,
                bad_value: self.value,
                ..SmaReport::default()
            };
        }
        self.status
    }
}

/// Prints a number in full, with an exponent where plain digits would be unreadable.
pub(crate) struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A host's message is written after the guard, and the value may be NaN.
        let _untrapped = Untrapped::new();
        if self.0 == 0.0 || (1e-4..1e7).contains(&self.0.abs()) {
            write!(out, "{}", self.0)
        } else {
            write!(out, "{:e}", self.0)
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (index, value) = (self.index, Number(self.value));
        let mut not_finite = |name| write!(out, "{name}({index}) = {value} must be finite");
        match self.status {
            SMA_ERR_STRAIN_NAN | SMA_ERR_STRAIN_INFINITE => not_finite("STRAN"),
            SMA_ERR_DSTRAIN_NAN | SMA_ERR_DSTRAIN_INFINITE => not_finite("DSTRAN"),
            SMA_ERR_STATEV_NAN | SMA_ERR_STATEV_INFINITE => not_finite("STATEV"),
            SMA_ERR_ITERATE_NAN | SMA_ERR_ITERATE_INFINITE => write!(
                out,
                "iterate({index}) = {value} must be finite: zero it at the start of each increment"
            ),
            SMA_ERR_TEMP_NAN | SMA_ERR_TEMP_INFINITE => {
                write!(out, "TEMP = {value} must be finite")
            }
            SMA_ERR_DTEMP_NAN | SMA_ERR_DTEMP_INFINITE => {
                write!(out, "DTEMP = {value} must be finite")
            }
            SMA_ERR_STRESS => write!(
                out,
                "STRESS({index}) = {value} must be finite, and stand for a strain within 1e10"
            ),
            SMA_ERR_STRAIN_RANGE => write!(
                out,
                "strain component {index} or its increment is {value}, beyond 1e10: \
                 the global iteration has diverged"
            ),
            SMA_ERR_TEMP_RANGE => write!(out, "TEMP or DTEMP = {value} is beyond 1e10"),
            SMA_ERR_FAMILY => write!(
                out,
                "NDI = {index}, NSHR = {value} is no known element family: \
                 use 3,3 or 3,1 or 2,1 or 2,0 or 1,1 or 1,0"
            ),
            SMA_ERR_FRACTION => write!(
                out,
                "STATEV(1) = {value}, the martensite fraction, must be from 0 to 1"
            ),
            SMA_ERR_TRANSFORMATION_STRAIN => write!(
                out,
                "STATEV({index}) = {value} is far more transformation strain than the martensite \
                 in STATEV(1) can carry: start from all zeros, or give both"
            ),
            SMA_ERR_TRANSFORMATION_VOLUME => write!(
                out,
                "STATEV(2) + STATEV(3) + STATEV(4) = {value} must be 0: \
                 transformation keeps the volume"
            ),
            SMA_ERR_STATEV_RANGE => write!(
                out,
                "STATEV({index}) = {value} is outside its range: start from all zeros, or from a state that this material wrote"
            ),
            SMA_ERR_INVERTED => write!(
                out,
                "det F = {value} must be positive: the element is inverted, so try a smaller increment"
            ),
            LAGGING => write!(
                out,
                "the pressure changes so fast that the symmetric form of the law would lag by {:.0}% of the peak stress",
                100.0 * self.value
            ),
            other => out.write_str(&status_text::text(other).to_string_lossy()),
        }
    }
}
