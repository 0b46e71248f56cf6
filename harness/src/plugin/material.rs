//! A material and its updates.

use anyhow::{Result, bail};
use sma::{SMA_NITERATE, SMA_OK, SmaMaterial, SmaReport};
use std::ffi::{CStr, c_char};
use std::ptr::{NonNull, null_mut};

const MESSAGE_LEN: usize = 256;

/// The normal and shear components of an element's stress.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Family {
    ndi: i32,
    nshr: i32,
}

impl Family {
    pub const SOLID: Self = Self { ndi: 3, nshr: 3 };
    pub const TRUSS: Self = Self { ndi: 1, nshr: 0 };

    pub fn ntens(self) -> usize {
        (self.ndi + self.nshr) as usize
    }
}

/// The arrays of `sma_update_batch`, packed point after point. One point is a batch too.
pub struct Batch<'a> {
    pub stress: &'a mut [f64],
    /// The state at the start of the increment, which the update replaces by that at its end. A
    /// single point's array may be longer than it needs.
    pub statev: &'a mut [f64],
    /// Column-major.
    pub ddsdde: Option<&'a mut [f64]>,
    pub strain: &'a [f64],
    pub dstrain: &'a [f64],
    pub temp: &'a [f64],
    pub dtemp: &'a [f64],
    /// `None` selects return mapping.
    pub iterate: Option<&'a mut [f64]>,
    pub reports: Option<&'a mut [SmaReport]>,
}

/// The arrays of `sma_update_finite_batch`, which takes solids. Each F is column-major.
pub struct FiniteBatch<'a> {
    /// The second Piola-Kirchhoff stress.
    pub stress: &'a mut [f64],
    pub statev: &'a mut [f64],
    /// The derivative of that stress by Green strain.
    pub ddsdde: &'a mut [f64],
    /// At the start of the increment, and at its end.
    pub deformations: [&'a [[[f64; 3]; 3]]; 2],
    pub temp: &'a [f64],
    pub dtemp: &'a [f64],
    pub iterate: Option<&'a mut [f64]>,
    pub reports: &'a mut [SmaReport],
}

pub struct Material {
    handle: NonNull<SmaMaterial>,
    warning: Option<String>,
}

// SAFETY: the ABI promises that a material is immutable and can be shared between threads.
unsafe impl Send for Material {}
unsafe impl Sync for Material {}

impl Material {
    /// The error names the impossible constant.
    pub fn new(props: &[f64]) -> Result<Self> {
        let (mut material, mut message) = (null_mut(), [0; MESSAGE_LEN]);
        let count = props.len().try_into()?;
        // SAFETY: each pointer is to a live array of the stated length.
        let status = unsafe {
            sma::sma_material_new(
                props.as_ptr(),
                count,
                &mut material,
                message.as_mut_ptr(),
                MESSAGE_LEN,
            )
        };
        // SAFETY: the message is terminated.
        let message = unsafe { text(message.as_ptr()) };
        match NonNull::new(material) {
            Some(handle) if status == SMA_OK => Ok(Self {
                handle,
                warning: (!message.is_empty()).then_some(message),
            }),
            _ => bail!(message),
        }
    }

    /// The warning about constants that the plugin ignores, if any.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// The state variables of one point.
    pub fn nstatv(&self) -> usize {
        // SAFETY: the material is live.
        unsafe { sma::sma_material_nstatv(self.handle.as_ptr()) as usize }
    }

    fn statev(&self, statev: &mut [f64], count: usize) -> *mut f64 {
        let needed = count * self.nstatv();
        assert!(statev.len() == needed || (count == 1 && statev.len() > needed));
        statev.as_mut_ptr()
    }

    /// Returns the worst status. A single point takes `sma_update`, which is faster for it.
    pub fn update(&self, family: Family, batch: Batch) -> i32 {
        let (count, n, Family { ndi, nshr }) = (batch.temp.len(), family.ntens(), family);
        let stress = pointer(Some(batch.stress), count * n);
        let statev = self.statev(batch.statev, count);
        let ddsdde = pointer(batch.ddsdde, count * n * n);
        let iterate = pointer(batch.iterate, count * SMA_NITERATE);
        let reports = pointer(batch.reports, count);
        assert_eq!(
            [batch.strain.len(), batch.dstrain.len(), batch.dtemp.len()],
            [count * n, count * n, count]
        );
        let (strain, dstrain, material) = (
            batch.strain.as_ptr(),
            batch.dstrain.as_ptr(),
            self.handle.as_ptr(),
        );
        // SAFETY: every length is checked above.
        unsafe {
            if let ([temp], [dtemp]) = (batch.temp, batch.dtemp) {
                return sma::sma_update(
                    stress, statev, ddsdde, strain, dstrain, *temp, *dtemp, material, ndi, nshr,
                    iterate, reports,
                );
            }
            let (temp, dtemp) = (batch.temp.as_ptr(), batch.dtemp.as_ptr());
            sma::sma_update_batch(
                count, stress, statev, ddsdde, strain, dstrain, temp, dtemp, material, ndi, nshr,
                iterate, reports,
            )
        }
    }

    /// The stress and elastic tangent of one point if nothing transforms.
    pub fn update_elastic(
        &self,
        family: Family,
        stress: &mut [f64],
        statev: &[f64],
        ddsdde: Option<&mut [f64]>,
        strain: &[f64],
        temp: f64,
    ) -> Result<()> {
        let (n, mut report) = (family.ntens(), SmaReport::default());
        assert!(statev.len() >= self.nstatv() && strain.len() == n);
        // SAFETY: every length is checked.
        let status = unsafe {
            sma::sma_update_elastic(
                pointer(Some(stress), n),
                statev.as_ptr(),
                pointer(ddsdde, n * n),
                strain.as_ptr(),
                temp,
                self.handle.as_ptr(),
                family.ndi,
                family.nshr,
                &mut report,
            )
        };
        checked(status, &report)
    }

    /// Each point's status is in its report.
    pub fn update_finite(&self, batch: FiniteBatch) {
        let (count, [start, end]) = (batch.temp.len(), batch.deformations);
        assert_eq!([start.len(), end.len(), batch.dtemp.len()], [count; 3]);
        // SAFETY: every length is checked.
        unsafe {
            sma::sma_update_finite_batch(
                count,
                pointer(Some(batch.stress), count * 6),
                self.statev(batch.statev, count),
                pointer(Some(batch.ddsdde), count * 36),
                start.as_ptr().cast(),
                end.as_ptr().cast(),
                batch.temp.as_ptr(),
                batch.dtemp.as_ptr(),
                self.handle.as_ptr(),
                pointer(batch.iterate, count * SMA_NITERATE),
                pointer(Some(batch.reports), count),
            );
        }
    }

    /// [`Self::update_elastic`] under large deformation.
    pub fn update_finite_elastic(
        &self,
        stress: &mut [f64],
        statev: &[f64],
        ddsdde: &mut [f64],
        deformation: &[[f64; 3]; 3],
        temp: f64,
    ) -> Result<()> {
        let mut report = SmaReport::default();
        assert!(statev.len() >= self.nstatv());
        // SAFETY: every length is checked.
        let status = unsafe {
            sma::sma_update_finite_elastic(
                pointer(Some(stress), 6),
                statev.as_ptr(),
                pointer(Some(ddsdde), 36),
                deformation.as_ptr().cast(),
                temp,
                self.handle.as_ptr(),
                &mut report,
            )
        };
        checked(status, &report)
    }

    /// Tells one point that a step opens, counting from 1. An annealing step resets its state.
    pub fn begin_step(
        &self,
        family: Family,
        statev: &mut [f64],
        strain: &[f64],
        step: usize,
    ) -> Result<()> {
        assert_eq!(strain.len(), family.ntens());
        let (statev, step) = (self.statev(statev, 1), step.try_into()?);
        // SAFETY: every length is checked.
        let status = unsafe {
            sma::sma_begin_step(
                statev,
                strain.as_ptr(),
                step,
                self.handle.as_ptr(),
                family.ndi,
                family.nshr,
            )
        };
        if status != SMA_OK {
            // SAFETY: the text is static.
            bail!(unsafe { text(sma::sma_status_text(status)) });
        }
        Ok(())
    }
}

impl Drop for Material {
    fn drop(&mut self) {
        // SAFETY: it came from `sma_material_new`, and is freed only here.
        unsafe { sma::sma_material_free(self.handle.as_ptr()) }
    }
}

fn checked(status: i32, report: &SmaReport) -> Result<()> {
    if status != SMA_OK {
        bail!(message(report));
    }
    Ok(())
}

/// Why a point failed, with the value at fault.
pub fn message(report: &SmaReport) -> String {
    let mut message = [0; MESSAGE_LEN];
    // SAFETY: the buffer has the stated length and comes back terminated.
    unsafe {
        text(sma::sma_report_message(
            report,
            message.as_mut_ptr(),
            MESSAGE_LEN,
        ))
    }
}

/// The instructions that the batch update uses on this CPU.
pub fn vector_path() -> String {
    // SAFETY: the text is static.
    unsafe { text(sma::sma_vector_path()) }
}

fn pointer<T>(array: Option<&mut [T]>, length: usize) -> *mut T {
    array.map_or(null_mut(), |array| {
        assert_eq!(array.len(), length);
        array.as_mut_ptr()
    })
}

unsafe fn text(terminated: *const c_char) -> String {
    // SAFETY: passed on to the caller.
    unsafe { CStr::from_ptr(terminated) }
        .to_string_lossy()
        .into_owned()
}
