//! True and engineering stress and strain, at constant volume.

use anyhow::{Result, bail};

use super::options::{Measure, Options};
use super::sheet::TestTable;
use crate::files::units::Named;

/// Brings all sheets to one measure as far as they tell theirs, and returns it if all do.
pub fn unify(
    sheets: &mut [TestTable],
    options: &Options,
    preferred: Option<Measure>,
    notes: &mut Vec<String>,
) -> Result<Option<Measure>> {
    let of_sheet = |sheet: &TestTable| {
        let [strain, stress] = sheet.measures.map(|measure| measure.or(options.given));
        strain.or(stress).zip(stress.or(strain))
    };
    let first = sheets.iter().find_map(of_sheet).map(|measures| measures.0);
    let target = options.fit_in.or(preferred).or(first);
    let (mut silent, mut converted) = (Vec::new(), Vec::new());
    for sheet in sheets.iter_mut() {
        let Some(((strain, stress), target)) = of_sheet(sheet).zip(target) else {
            silent.push(sheet.file.as_str());
            continue;
        };
        for row in &mut sheet.rows {
            let stretch = if strain == Measure::True {
                row.strain.exp()
            } else {
                1.0 + row.strain
            };
            if strain != target {
                row.strain = if target == Measure::True {
                    stretch.ln()
                } else {
                    stretch - 1.0
                };
            }
            if stress != target {
                row.stress *= if target == Measure::True {
                    stretch
                } else {
                    stretch.recip()
                };
            }
        }
        if [strain, stress] != [target; 2] {
            converted.push(sheet.file.as_str());
        }
    }
    if let Some((file, target)) = silent.first().zip(options.fit_in) {
        bail!(
            "--fit-in {} needs to know what {file} holds: pass --given engineering or --given true",
            target.name()
        );
    }
    if let Some(target) = target.filter(|_| first.is_some()) {
        let from = match converted[..] {
            [] => "as given".into(),
            _ => format!("converted at constant volume for {}", converted.join(", ")),
        };
        notes.push(format!(
            "The fit is in {} stress and strain, {from}.",
            target.name()
        ));
    }
    if !silent.is_empty() {
        let which = if first.is_some() {
            format!("The headings of {}", silent.join(", "))
        } else {
            "The headings".into()
        };
        notes.push(format!(
            "{which} do not say whether stress and strain are true or engineering, so they were fitted as they are. A \
             job with NLGEOM needs true ones: if these are a tester's, pass --given engineering --fit-in true."
        ));
    }
    Ok(target.filter(|_| silent.is_empty()))
}
