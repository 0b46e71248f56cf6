//! A material of the model, ready to update points.

use anyhow::{Context, Result};

use super::Scheme;
use crate::fe::model::{self, Elastic};
use crate::plugin::{self, Family};

pub enum ConstitutiveLaw<'a> {
    Sma(plugin::Material),
    Elastic(&'a Elastic),
}

impl<'a> ConstitutiveLaw<'a> {
    pub fn new(material: &'a model::Material, scheme: Option<Scheme>) -> Result<Self> {
        let mut props = match &material.law {
            model::Behaviour::Elastic(elastic) => return Ok(Self::Elastic(elastic)),
            model::Behaviour::User(props) => props.clone(),
        };
        let place = || format!("{}: material {}", material.location, material.name);
        // The deck's own constants are checked first, since padding would hide a short list.
        let as_given = plugin::Material::new(&props).with_context(place)?;
        let Some(scheme) = scheme.filter(|_| Scheme::of(material).is_some()) else {
            return Ok(Self::Sma(as_given));
        };
        props.resize(props.len().max(Scheme::PROPS_INDEX + 1), 0.0);
        props[Scheme::PROPS_INDEX] = scheme.code();
        plugin::Material::new(&props)
            .with_context(place)
            .map(Self::Sma)
    }

    /// The state variables of a point.
    pub fn state_size(&self) -> usize {
        match self {
            Self::Sma(material) => material.nstatv(),
            Self::Elastic(_) => 0,
        }
    }

    /// Young's modulus, of austenite in an SMA.
    pub fn modulus(&self, temperature: f64) -> f64 {
        let material = match self {
            Self::Sma(material) => material,
            Self::Elastic(elastic) => return elastic.stiffness.modulus(temperature),
        };
        let (virgin, mut modulus) = (vec![0.0; material.nstatv()], [0.0]);
        // A temperature that the plugin refuses is reported by the first pass, with its element.
        let _ = material.update_elastic(
            Family::TRUSS,
            &mut [0.0],
            &virgin,
            Some(&mut modulus),
            &[0.0],
            temperature,
        );
        modulus[0]
    }

    /// The same law with the consistent tangent, if `scheme` or the deck gives it the continuum one.
    pub fn consistent(
        material: &'a model::Material,
        scheme: Option<Scheme>,
    ) -> Result<Option<Self>> {
        (Scheme::in_use(material, scheme) == Some(Scheme::CuttingPlane))
            .then(|| Self::new(material, Some(Scheme::Scalar)))
            .transpose()
    }
}
