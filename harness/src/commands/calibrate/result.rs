//! The fit as it is handed over: rounded constants, the misfit of exactly those, and what the user must know.

use anyhow::Result;

use super::fitting::{Control, Fit, FitProblem, Form, ParameterSpec, Status, simulate};
use super::measured::{Data, TransformationTemperatures, rms, tangents};
use crate::files::material_file::{Constants, MaterialFile, short_number};
use crate::files::units::Named;

/// The fit is poor if the user's constraints multiply its misfit by more than this.
const COSTLY: f64 = 2.0;
/// Their cost is ignored while the misfit stays below this fraction of the strain span.
const NEGLIGIBLE: f64 = 1e-3;

pub struct Entry {
    pub name: &'static str,
    pub value: f64,
    pub status: Status,
    /// The range of real alloys.
    plausible_range: (f64, f64),
}

pub struct Calibration {
    pub data: Data,
    pub material: MaterialFile,
    /// Every constant but the strain offsets, in the order of the fit's.
    pub entries: Vec<Entry>,
    pub offsets: Vec<f64>,
    /// For each curve and row, the model's strain less the measured one.
    pub misfits: Vec<Vec<f64>>,
    /// The model's stress at the measured strain less the measured stress, if the stress was
    /// fitted.
    pub stress_misfits: Option<Vec<Vec<f64>>>,
    /// Those under load come first. Of the rest, the first is the most direct.
    pub tangents: Vec<TransformationTemperatures>,
    pub is_poor: bool,
    pub notes: Vec<String>,
}

pub fn unfinished_note(max_strain: &str) -> String {
    format!(
        "No test goes past the end of the plateau, so nothing shows how long it is, and {max_strain} is a guess. Load or \
         cool further, until the curve stiffens again."
    )
}

/// A note if what the user or a calorimeter has set is at odds with the tests.
pub fn constraints_note<F: Form>(problem: &FitProblem, fit: &Fit<F>) -> Option<String> {
    let limits = &problem.limits.without_user_constraints()?;
    let free = FitProblem {
        limits,
        tolerance: 1e-2,
        ..*problem
    }
    .solve_with_noise(&fit.model, fit.scatter())
    .ok()?;
    let cost = problem.misfit_with_floor(fit) / problem.misfit_with_floor(&free);
    (cost > COSTLY && fit.rms() > NEGLIGIBLE * problem.data.strain_span()).then(|| {
        format!(
            "The fit is poor beside what the data allow: the values from --fix, --bound or the calorimeter make its \
             misfit {cost:.1} times as large."
        )
    })
}

impl Calibration {
    /// `control` is [`Control::Strain`] if the stress was fitted, and else [`Control::Stress`].
    pub fn new(
        data: Data,
        constants: Constants,
        offsets: &[f64],
        entries: Vec<Entry>,
        control: Control,
        mut notes: Vec<String>,
    ) -> Result<Self> {
        let by_curve = |control, factor: f64| -> Result<Vec<Vec<f64>>> {
            let mut all = simulate::misfits(&constants, offsets, &data, control, None)?
                .into_iter()
                .map(|misfit| factor * misfit);
            Ok(data
                .curves
                .iter()
                .map(|curve| all.by_ref().take(curve.rows.len()).collect())
                .collect())
        };
        let (misfits, stress_misfits) = match control {
            // Above the highest yield stress, no strain bears the measured stress.
            Control::Strain => (
                by_curve(Control::Spring, 1.0)?,
                Some(by_curve(control, simulate::stiffness(&data))?),
            ),
            _ => (by_curve(control, 1.0)?, None),
        };
        let mut tangents = tangents::of_cycles(&data);
        tangents.extend(tangents::without_stress(&tangents));
        tangents.extend(data.calorimetry.iter().map(|(reading, _)| reading.clone()));
        notes.extend(entries.iter().filter_map(Entry::implausibility_note));
        notes.extend(constants.warning().map(|warning| warning + "."));
        let material = MaterialFile {
            stress_unit: Some(data.stress_unit),
            temperature_unit: data.temperature_unit,
            ..MaterialFile::new(constants)
        };
        Ok(Self {
            data,
            material,
            entries,
            offsets: offsets.into(),
            misfits,
            stress_misfits,
            tangents,
            is_poor: false,
            notes,
        })
    }

    /// Says that the fit is poor, why, and what may be the cause.
    pub fn mark_poor(&mut self, finding: &str) {
        let Self { data, misfits, .. } = self;
        let mut note = format!("The fit is poor: {finding}.");
        let worst = data
            .curves
            .iter()
            .zip(&*misfits)
            .max_by(|a, b| rms(a.1).total_cmp(&rms(b.1)));
        if let Some((curve, _)) = worst.filter(|_| data.curves.len() > 1) {
            note += &format!(" It is worst for {}.", curve.file);
        }
        note += " Are all curves of one trained alloy and in the same units, with their rows in the order of time?";
        if data.curves.len() > data.offset_count() {
            note += " If the strain was zeroed for each test, pass --offset-per-file.";
        }
        if self.material.constants.lagoudas().is_some()
            && data.curves.iter().all(|curve| curve.isothermal)
        {
            note += " If a test goes on into plasticity, pass --law superelastic.";
        }
        self.is_poor = true;
        self.notes.insert(0, note);
    }

    pub fn rms_strain(&self) -> f64 {
        rms(&self.misfits.concat())
    }

    pub fn rms_stress(&self) -> Option<f64> {
        self.stress_misfits
            .as_ref()
            .map(|misfits| rms(&misfits.concat()))
    }

    /// The entries that the model uses.
    pub fn used(&self) -> impl Iterator<Item = &Entry> {
        self.entries
            .iter()
            .filter(|entry| entry.status != Status::Unused)
    }

    pub fn names(&self, status: Status) -> Vec<&'static str> {
        self.entries
            .iter()
            .filter(|entry| entry.status == status)
            .map(|entry| entry.name)
            .collect()
    }

    pub fn headline(&self) -> String {
        let error = match self.rms_stress() {
            Some(stress) => format!(
                "RMS stress error {} {}",
                short_number(stress, 3),
                self.data.stress_unit.name()
            ),
            None => format!(
                "RMS strain error {:.3e}, which is {:.2}% of the strain span",
                self.rms_strain(),
                100.0 * self.rms_strain() / self.data.strain_span()
            ),
        };
        format!("{error}, over {} rows", self.data.rows().count())
    }

    /// What the user must know before trusting the constants.
    pub fn caveats(&self) -> Vec<String> {
        let mut caveats = self.notes.clone();
        for (status, before, after) in [
            (
                Status::Undetermined,
                "The data do not determine",
                "Other values would fit about as well; add tests, or --fix those that you know.",
            ),
            (
                Status::AtBound,
                "The fit ended at a bound of",
                "The data would take them further, so they are not measured. --bound moves a bound, unless the order of the \
                 constants sets it.",
            ),
        ] {
            let names = self.names(status);
            caveats.extend(
                (!names.is_empty()).then(|| format!("{before}: {}. {after}", names.join(", "))),
            );
        }
        caveats
    }
}

impl Entry {
    pub fn new(spec: &ParameterSpec, value: f64, status: Status) -> Self {
        Self {
            name: spec.name,
            value,
            status,
            plausible_range: spec.plausible_range,
        }
    }

    fn implausibility_note(&self) -> Option<String> {
        let (low, high) = self.plausible_range;
        let is_ours = ![Status::Fixed, Status::Unused].contains(&self.status);
        (is_ours && !(low..=high).contains(&self.value)).then(|| {
            let [value, low, high] = [self.value, low, high].map(|number| short_number(number, 3));
            let cause = if self.name.starts_with("E_") { "the units, the cross-section, and that the strain was measured on the specimen" } else { "the units" };
            format!(
                "{} = {value} is far from any usual alloy, which has {low} to {high}, however small its error looks. \
                 Check {cause}.",
                self.name
            )
        })
    }

    pub fn remark(&self) -> String {
        match self.status {
            Status::Fixed => "fixed".into(),
            Status::Calorimeter => "from the calorimeter".into(),
            Status::Chosen => "chosen as a reference".into(),
            Status::Unused => "not needed".into(),
            Status::Undetermined => "not determined by the data".into(),
            Status::AtBound => "at a bound".into(),
            Status::Determined(error) => {
                format!("± {}", short_number(error, 2))
            }
        }
    }
}
