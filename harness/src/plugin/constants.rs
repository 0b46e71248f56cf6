//! The laws' constants, as the plugin names them.

use std::ffi::CStr;

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Law {
    #[default]
    #[value(alias = "boyd-lagoudas")]
    Lagoudas,
    Superelastic,
}

impl Law {
    /// The law that the plugin takes these constants for.
    pub fn of(props: &[f64]) -> Self {
        let count = props.len().try_into().unwrap_or(i32::MAX);
        // SAFETY: the array has at least that length.
        match unsafe { sma::sma_props_law(props.as_ptr(), count) } {
            sma::SMA_LAW_SUPERELASTIC => Self::Superelastic,
            _ => Self::Lagoudas,
        }
    }

    /// These constants, with the block that names this law if the plugin would take them for another.
    pub fn named_if_unclear(self, mut props: Vec<f64>) -> Vec<f64> {
        if Self::of(&props) != self {
            props.resize(props.len().max(sma::SMA_BLOCK_OFFSET), 0.0);
            props.extend([self.code(), 1, sma::SMA_BLOCK_LAW].map(f64::from));
        }
        props
    }

    fn code(self) -> i32 {
        match self {
            Self::Lagoudas => sma::SMA_LAW_LAGOUDAS,
            Self::Superelastic => sma::SMA_LAW_SUPERELASTIC,
        }
    }

    /// The names of the constants, in the order of PROPS.
    pub fn names(self) -> Vec<&'static str> {
        let name = |position| {
            let name = sma::sma_prop_name(self.code(), position);
            // SAFETY: the text is static and terminated.
            (!name.is_null()).then(|| unsafe { CStr::from_ptr(name) }.to_str().ok())?
        };
        (1..).map_while(name).collect()
    }

    /// How many constants a card must give.
    pub fn required(self) -> usize {
        sma::sma_props_required(self.code()) as usize
    }
}
