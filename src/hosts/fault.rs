//! What can go wrong inside a host, which has no status to look at: so it is printed, once.

use crate::interface::error::{Error, Number};
use crate::interface::props::{PropsError, PropsWarning};
use crate::interface::status::*;
use std::fmt;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[cfg_attr(not(feature = "standard-names"), expect(dead_code))]
pub(super) enum Fault {
    /// One increment failed at one point. A smaller one may do.
    Update(Error),
    /// A required argument is NULL, the element family is unknown, or the library panicked.
    Call(Error),
    Props(PropsError),
    PropsWarning(PropsWarning),
    Ntens(i32, usize),
    Nstatv(i32, usize),
    InitialStress,
    NoState,
    NoTemperature {
        t0: f64,
    },
    /// STRAN was zeroed under a stress.
    Reset,
    ShellOrPlaneStrain,
    /// The state variables that would keep what is rounded off.
    SinglePrecision(usize),
    NoSteps,
    AnsysState(usize, usize),
    AnsysTemperature {
        t0: f64,
    },
    NoRotation,
    LostTemperature,
    Orientation,
    /// From the law, about constants that the card lacks.
    Advice(&'static str),
    /// By what share of its stress a point was off in an increment that the host accepted.
    Unconverged(f64),
    StrainMeasure,
}

/// What a fault means for the job.
pub(super) enum Outcome {
    GoesOn,
    Retries,
    Stops,
}

/// Element and integration point. Kratos passes zeros.
pub(super) type Place = [i32; 2];
/// For what concerns no single point, and for Abaqus/Explicit, which names none.
pub(super) const NOWHERE: Place = [0; 2];

impl Fault {
    /// Prints this, unless its kind has been printed before.
    #[cold]
    pub fn print_once(&self, [element, point]: Place, outcome: Outcome) {
        static PRINTED: [AtomicBool; 512] = [const { AtomicBool::new(false) }; 512];
        let printed = &PRINTED[self.kind().rem_euclid(512) as usize];
        if printed.load(Relaxed) || printed.swap(true, Relaxed) {
            return;
        }
        let (level, consequence) = match outcome {
            Outcome::GoesOn => ("warning", ""),
            Outcome::Retries if self.lies_in_the_state() => (
                "error",
                " The increment is rejected, and a smaller one will be too.",
            ),
            Outcome::Retries => ("warning", " The host must retry with a smaller increment."),
            Outcome::Stops => ("error", " The stress is NaN, so that the job cannot go on."),
        };
        let place = match element {
            1.. => format!(" at element {element}, point {point}"),
            _ => String::new(),
        };
        print(&format!(
            "SMA {level}{place}: {self}.{consequence} (Said only once.)"
        ));
    }

    fn lies_in_the_state(&self) -> bool {
        matches!(
            self.kind(),
            SMA_ERR_STATEV_NAN
                | SMA_ERR_STATEV_INFINITE
                | SMA_ERR_STATEV_RANGE
                | SMA_ERR_FRACTION
                | SMA_ERR_TRANSFORMATION_STRAIN
                | SMA_ERR_TRANSFORMATION_VOLUME
        )
    }

    /// The library's statuses are negative, which leaves the positive numbers.
    fn kind(&self) -> i32 {
        match self {
            Self::Update(error) | Self::Call(error) => error.status,
            Self::Props(error) => error.status(),
            Self::Ntens(..) => 1,
            Self::Nstatv(..) => 2,
            Self::InitialStress => 3,
            Self::NoTemperature { .. } => 4,
            Self::Reset => 20,
            Self::ShellOrPlaneStrain => 21,
            Self::SinglePrecision(_) => 22,
            Self::NoSteps => 23,
            Self::AnsysState(..) => 24,
            Self::AnsysTemperature { .. } => 25,
            Self::NoRotation => 5,
            Self::NoState => 6,
            Self::LostTemperature => 7,
            Self::Orientation => 8,
            Self::Advice(_) => 9,
            Self::PropsWarning(PropsWarning::SparePairs { .. }) => 12,
            Self::Unconverged(_) => 10,
            Self::StrainMeasure => 11,
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Update(error) | Self::Call(error) => error.fmt(out),
            Self::Props(error) => error.fmt(out),
            Self::PropsWarning(warning) => warning.fmt(out),
            Self::Ntens(given, sum) => write!(out, "NTENS = {given} must be NDI + NSHR = {sum}"),
            Self::Nstatv(given, needed) => write!(
                out,
                "NSTATV = {given} must be at least {needed}: raise the number under *DEPVAR"
            ),
            Self::InitialStress => out.write_str(
                "stress follows from total strain, so an initial stress would be ignored: \
                 apply the preload in a step",
            ),
            Self::NoState => out.write_str(
                "CalculiX passes no state variables in this kind of step, such as *BUCKLE",
            ),
            Self::NoTemperature { t0 } => write!(
                out,
                "TEMP is exactly 0 while T0 = {}, so the temperature \
                 field is probably missing: add *INITIAL CONDITIONS, TYPE=TEMPERATURE",
                Number(*t0)
            ),
            Self::LostTemperature => out.write_str(
                "CalculiX has ramped the temperature to 1.2357, its mark for none, as it does to \
                 shells, beams and plane elements: repeat *TEMPERATURE in each step",
            ),
            Self::Orientation => out.write_str(
                "under @ABAQUSNL, CalculiX gives wrong forces for a shell or an *ORIENTATION: \
                 name the material @SMA_PP, with *DEPVAR 64",
            ),
            Self::Advice(advice) => out.write_str(advice),
            Self::Unconverged(miss) => write!(
                out,
                "CalculiX accepted an increment in which this stress was still {:.0}% off: \
                 tighten the force tolerance under *CONTROLS, or use @SMA_FUNC",
                100.0 * miss
            ),
            Self::StrainMeasure => out.write_str(
                "an initial strain or an anisotropic *EXPANSION hides whether this step has NLGEOM, \
                 so the nearer of the two is taken: use @ABAQUS_SMA_UMAT, which is told",
            ),
            Self::Reset => out.write_str(
                "STRAN is zero under a stress, as after *IMPORT, UPDATE=YES or with an initial \
                 stress, and that stress is lost here: call sma_umat_incremental, as this \
                 release's Abaqus shim does",
            ),
            Self::ShellOrPlaneStrain => out.write_str(
                "a VUMAT cannot tell a shell from plane strain: put one of SHELL, PLANE_STRESS, \
                 PLANE_STRAIN and AXISYMMETRIC in the material's name",
            ),
            Self::SinglePrecision(needed) => write!(
                out,
                "in single precision the stress drifts over many increments: run with double=both, \
                 or give *DEPVAR {needed}, which keeps what is rounded off"
            ),
            Self::NoSteps => out.write_str(
                "a VUMAT is not told the step, so the card's annealing steps are ignored: use *ANNEAL",
            ),
            Self::AnsysState(given, needed) => write!(
                out,
                "nStatev = {given} must be at least {needed}: raise the number in TB,STATE"
            ),
            Self::AnsysTemperature { t0 } => write!(
                out,
                "Temp is exactly 0 while T0 = {}, so the temperature is probably missing: \
                 set it with TUNIF or BF",
                Number(*t0)
            ),
            Self::NoRotation => out.write_str(
                "DROT is not a rotation, so the transformation strain is left unrotated",
            ),
        }
    }
}

/// One write, so that threads and ranks do not cut into the line.
fn print(message: &str) {
    // A host may have closed standard error, which is no reason to stop it.
    let _ = std::io::stderr().write_all(format!("{message}\n").as_bytes());
}

/// CalculiX calls a function by the convention that the material's name selects. After the wrong
/// one no argument is what it seems, so this ends the job as CalculiX does for a bad name.
#[cold]
pub(super) fn refuse_calculix_name() -> ! {
    static ENDING: std::sync::Once = std::sync::Once::new();
    // Other threads wait here until the process ends.
    ENDING.call_once(|| {
        print(
            "SMA error: the material's name mixes two of CalculiX's interfaces: \
             use @SMA_PP, @SMA_FUNC, @ABAQUS_SMA_UMAT or @ABAQUSNL_SMA_UMAT.",
        );
        std::process::exit(201)
    });
    std::process::abort()
}
