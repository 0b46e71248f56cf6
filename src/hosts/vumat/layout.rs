//! Which element family a VUMAT call is for, and where its components stand.

use crate::hosts::fault::Fault;
use crate::interface::error::Error;
use crate::tensor::Family;

/// The column of a shell's thickness strain.
pub(super) const THICKNESS: usize = 2;

pub(super) struct Layout {
    pub family: Family,
    /// For each of the six components that the family has, its place there and in Abaqus's arrays.
    pub places: [Option<[usize; 2]>; 6],
    /// Abaqus has a column for the thickness, which the family lacks.
    pub is_shell: bool,
}

impl Layout {
    pub fn new([ndir, nshr]: [i32; 2], name: &[u8]) -> Result<Self, Fault> {
        let is_shell = (ndir, nshr) == (3, 1) && names_plane_stress(name)?;
        let (ndi, columns) = match (nshr, is_shell) {
            (3, _) => (ndir, [0, 1, 2, 3, 5, 4]),
            (_, true) => (2, [0, 1, 3, 0, 0, 0]),
            _ => (ndir, [0, 1, 2, 3, 4, 5]),
        };
        let (family, mut places) = (
            Error::unless_family(ndi, nshr).map_err(Fault::Call)?,
            [None; 6],
        );
        for (own, &column) in columns[..family.ntens()].iter().enumerate() {
            places[family.position(own)] = Some([own, column]);
        }
        Ok(Self {
            family,
            places,
            is_shell,
        })
    }
}

/// Shells pass the same counts as plane strain, so only the material's name can tell them apart.
fn names_plane_stress(name: &[u8]) -> Result<bool, Fault> {
    let has = |word: &str| {
        name.windows(word.len())
            .any(|part| part.eq_ignore_ascii_case(word.as_bytes()))
    };
    let stress = has("SHELL") || has("PLANE_STRESS");
    let strain = has("PLANE_STRAIN") || has("AXISYMMETRIC");
    if stress == strain {
        return Err(Fault::ShellOrPlaneStrain);
    }
    Ok(stress)
}
