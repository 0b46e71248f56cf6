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
