//! The two ways to hold the hourglass patterns of a C3D8R.

use super::assumed_strain::AssumedStrain;
use super::hourglass_springs::HourglassSprings;
use super::kinematics::{DeformationGradient, NodePack, NodeRows};
use super::law::ConstitutiveLaw;
use crate::fe::model::HourglassOptions;

/// The share of austenite's modulus that an SMA's enhanced control takes, since a strut on its
/// plateau is far softer than an elastic one. It was chosen to match Abaqus on one published frame.
const SMA_MODULUS_FACTOR: f64 = 0.28;

pub enum HourglassControl {
    Stiffness(Box<HourglassSprings>),
    Enhanced(Box<AssumedStrain>),
}

impl HourglassControl {
    pub fn new(
        control: HourglassOptions,
        positions: &[[f64; 3]],
        law: &ConstitutiveLaw,
        temperature: f64,
    ) -> Self {
        let modulus = control.factor * law.modulus(temperature);
        if !control.enhanced {
            return Self::Stiffness(Box::new(HourglassSprings::new(positions, modulus)));
        }
        let factor = if matches!(law, ConstitutiveLaw::Sma(_)) {
            SMA_MODULUS_FACTOR
        } else {
            1.0
        };
        Self::Enhanced(Box::new(AssumedStrain::new(positions, factor * modulus)))
    }

    /// Adds the forces on the element's nodes, and returns the energy that is not the material's.
    pub fn add_forces(
        &mut self,
        u: [[f64; 3]; 8],
        deformation: Option<&DeformationGradient>,
        forces: &mut [NodePack],
    ) -> f64 {
        match self {
            Self::Stiffness(springs) => springs.add_forces(u, forces),
            Self::Enhanced(strain) => strain.add_forces(u, deformation, forces),
        }
    }

    #[inline(always)]
    pub fn add_stiffness(
        &self,
        node: usize,
        deformation: Option<&DeformationGradient>,
        rows: &mut NodeRows,
    ) {
        match self {
            Self::Stiffness(springs) => springs.add_stiffness(node, rows),
            Self::Enhanced(strain) => strain.add_stiffness(node, deformation, rows),
        }
    }
}
