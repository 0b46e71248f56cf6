//! The kernel, compiled for each case so that the terms of the others drop out.
//!
//! It works on a copy of the constants. The compiler sees that a copy never changes, and so what
//! it can fold and what it has already computed.

use super::alloy::Alloy;
use super::kernel;
use super::local::Problem;
use super::schemes::scalar::Scalar;
use crate::interface::input::Input;
use crate::interface::pass::Pass;
use crate::interface::points::Points;
use crate::simd::Real;
use crate::tensor::Family;

/// The default scheme without reorientation.
pub(super) struct Plain<const SOLID: bool, const SIMPLE: bool>;

impl<const SOLID: bool, const SIMPLE: bool> Pass<Alloy> for Plain<SOLID, SIMPLE> {
    #[inline(always)]
    fn update<R: Real>(
        material: &Alloy,
        family: Family,
        input: &Input<R>,
        valid: R::Mask,
        points: &mut Points,
    ) -> R::Mask {
        assert!(SOLID || !family.is_solid());
        let material = &if SIMPLE {
            material.simplified()
        } else {
            *material
        };
        let family = if SOLID { Family::SOLID } else { family };
        kernel::run::<R, Scalar>(&Problem::new(material, family, input), input, points, valid)
            .written
    }
}
