//! What CalculiX's calls mean beyond Abaqus's.

use super::arguments::{Umat, value};
use crate::hosts::fault::{Fault, Outcome};
use crate::hosts::increment::{Increment, Mode, Strain};
use crate::hosts::name::starts_with;
use crate::hosts::traps;
use crate::laws::Material;
use crate::tensor::Family;

// SAFETY, for every block below: the host keeps the contract of `sma_umat`, and `checked_props`
// has ruled out NULL for the arrays that are used without a check.
impl Umat {
    /// Kratos, whose CMNAME is one byte of garbage, is known by its missing DROT.
    #[inline(always)]
    pub unsafe fn is_calculix(&self) -> bool {
        !self.drot.is_null()
            && !self.cmname.is_null()
            && unsafe { starts_with(self.cmname, "@ABAQUS") }
    }

    /// Under NLGEOM, `@ABAQUS` passes Green strain and `@ABAQUSNL` logarithmic strain.
    pub unsafe fn calculix_strain(&self, family: Family) -> Result<Strain, Fault> {
        unsafe {
            traps::lost_temperature(value(self.temp))?;
            let [_, _, nlgeom, _] = value(self.kstep.cast::<[i32; 4]>());
            if family != Family::SOLID || nlgeom != 1 {
                return Ok(Strain::Linear);
            }
            if !starts_with(self.cmname, "@ABAQUSNL") {
                return Ok(Strain::Green);
            }
            let end = std::array::from_fn(|i| *self.stran.add(i) + *self.dstran.add(i));
            let gradient = self.dfgrd1.cast::<[f64; 9]>().as_ref();
            if gradient.is_some_and(|gradient| traps::is_oriented(&end, gradient)) {
                Fault::Orientation.tell(self.place(), Outcome::GoesOn);
            }
            Ok(Strain::Linear)
        }
    }

    /// Replaces the tangent by the elastic one of the new state.
    pub unsafe fn hold_tangent(&self, material: &Material, family: Family, measure: Strain) {
        let held = Increment {
            stress: &mut [0.0; 6][..family.ntens()],
            ..unsafe { self.increment(material, family, self.statev) }
        };
        let result = held.run_in(measure, Mode::Frozen, None, None);
        debug_assert!(result.is_ok());
    }
}
