//! The page that shows a calibration.

use std::path::Path;

use super::measured::{
    Curve, Data, Row, TransformationTemperatures, mean, quantile, rms, tangents::NAMES,
};
use super::result::{Calibration, Entry};
use crate::files::material_file::{Constants, Lagoudas, short_number};
use crate::files::units::{Named, TemperatureUnit, labelled};
use crate::report::html::Page;
use crate::report::plot::{Chart, Dash, Series};

fn stress_label(data: &Data) -> String {
    labelled("Stress", Some(data.stress_unit.name()))
}

fn temperature_label(data: &Data) -> String {
    labelled(
        "Temperature",
        data.temperature_unit.map(TemperatureUnit::symbol),
    )
}

/// The file's name without its folder, or the sheet's.
fn short_name(file: &str) -> String {
    let sheet = file
        .strip_suffix(']')
        .and_then(|rest| rest.rsplit_once('['));
    sheet.map_or_else(
        || {
            Path::new(file)
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into()
        },
        |sheet| sheet.1.into(),
    )
}

/// The model as lines over the data as dots, one chart for each kind of test and each eight curves.
fn overlays(calibration: &Calibration) -> Vec<Chart> {
    let data = &calibration.data;
    let mut charts = Vec::new();
    // A mixed test is plotted both ways.
    for (kind, title, by_stress) in [
        ("isobaric", "Thermal cycles", false),
        ("isothermal", "Stress-strain curves", true),
        ("mixed", "Stress and temperature both vary", false),
        ("mixed", "Stress and temperature both vary", true),
    ] {
        let mut curves: Vec<_> = data
            .curves
            .iter()
            .enumerate()
            .filter(|(_, curve)| curve.kind() == kind)
            .collect();
        let level = |curve: &Curve| {
            if by_stress {
                curve.temperature()
            } else {
                mean(curve.rows.iter().map(|row| row.stress))
            }
        };
        curves.sort_by(|a, b| level(a.1).total_cmp(&level(b.1)));
        let point = |row: Row| {
            if by_stress {
                (100.0 * row.strain, row.stress)
            } else {
                (row.temperature, 100.0 * row.strain)
            }
        };
        for group in curves.chunks(8) {
            let mut chart = if by_stress {
                Chart::new(title, "Strain (%)", stress_label(data))
            } else {
                Chart::new(title, temperature_label(data), "Strain (%)")
            };
            for (colour, &(index, curve)) in group.iter().enumerate() {
                let model = curve.rows.iter().enumerate().map(|(at, &row)| {
                    match &calibration.stress_misfits {
                        Some(misfits) => Row {
                            stress: row.stress + misfits[index][at],
                            ..row
                        },
                        None => Row {
                            strain: row.strain + calibration.misfits[index][at],
                            ..row
                        },
                    }
                });
                let series = [
                    Series::scatter("", curve.rows.iter().copied().map(point)),
                    Series::line(short_name(&curve.file), model.map(point)),
                ];
                chart = chart.with_all(series.map(|series| series.colour(colour)));
            }
            charts.push(chart);
        }
    }
    charts
}

/// Where transformation starts and finishes under each stress, from Φ = 0 at ξ = 0 and 1.
fn phase_diagram(material: &Lagoudas, data: &Data) -> Chart {
    let (rho_ds0, d) = material.entropy();
    let top = data.largest_stress();
    let line = |name: &str, temperature: f64, factor: f64| {
        let point = |step: i32| {
            let q = top * f64::from(step) / 60.0;
            let force = factor * q * material.transformation_strain(q)
                + 0.5 * q * q * (1.0 / material.e_m - 1.0 / material.e_a);
            (temperature - force / rho_ds0, q)
        };
        Series::line(name, (0..=60).map(point))
    };
    Chart::new("Phase diagram", temperature_label(data), stress_label(data)).with_all([
        line("Mf", material.mf, 1.0 - d)
            .colour(0)
            .dash(Dash::Dashed),
        line("Ms", material.ms, 1.0 - d).colour(0),
        line("As", material.r#as, 1.0 + d).colour(1),
        line("Af", material.af, 1.0 + d)
            .colour(1)
            .dash(Dash::Dashed),
    ])
}

/// Each calorimeter's curve, with the temperatures that were read off it.
fn scans(data: &Data) -> impl Iterator<Item = (String, &'static str)> {
    data.calorimetry.iter().map(|(reading, points)| {
        // The furnace's start can dwarf the peaks.
        let [low, high] =
            [0.01, 0.99].map(|share| quantile(points.iter().map(|point| point.1).collect(), share));
        let shown = || {
            points
                .iter()
                .copied()
                .filter(|point| (2.0 * low - high..=2.0 * high - low).contains(&point.1))
        };
        let mark = |(index, temperature): (usize, Option<f64>)| {
            let line = Series::line(NAMES[index], [(temperature?, low), (temperature?, high)])
                .colour(1 + index / 2);
            Some(line.dash(if index % 2 == 0 {
                Dash::Dashed
            } else {
                Dash::Dotted
            }))
        };
        let chart = Chart::new(
            short_name(&reading.source),
            temperature_label(data),
            "Heat flow",
        )
        .with(Series::line("", shown()))
        .with_all(
            reading
                .temperatures
                .into_iter()
                .enumerate()
                .filter_map(mark),
        );
        (
            chart.svg(),
            "Where the tangents to each peak meet its baseline.",
        )
    })
}

/// The table of temperatures by the tangent method. Its first row is the header.
pub fn tangent_table(readings: &[TransformationTemperatures], data: &Data) -> Vec<[String; 6]> {
    let row = |source: &str, stress: String, [ms, mf, r#as, af]: [String; 4]| {
        [source.into(), stress, ms, mf, r#as, af]
    };
    let mut rows = vec![row("from", stress_label(data), NAMES.map(Into::into))];
    rows.extend(readings.iter().map(|reading| {
        let cell = |temperature: Option<f64>| {
            temperature.map_or("-".into(), |temperature| format!("{temperature:.1}"))
        };
        row(
            &reading.source,
            short_number(reading.stress, 3),
            reading.temperatures.map(cell),
        )
    }));
    rows
}

fn add_tangents(page: &mut Page, readings: &[TransformationTemperatures], data: &Data) {
    if !readings.is_empty() {
        let rows = tangent_table(readings, data);
        page.heading("Temperatures by the tangent method")
            .table(&rows[0], &rows[1..]);
    }
}

pub fn of_calorimetry(
    data: &Data,
    readings: &[TransformationTemperatures],
    notes: &[String],
) -> Page {
    let mut page = Page::new("Calorimetry");
    page.notice(&notes.join("\n")).figures(scans(data));
    add_tangents(&mut page, readings, data);
    page
}

pub fn of_fit(calibration: &Calibration) -> Page {
    let (data, constants) = (&calibration.data, &calibration.material.constants);
    let mut page = Page::new("Calibration");
    page.paragraph(&format!("{}.", calibration.headline()));
    page.notice(&calibration.caveats().join("\n"));
    let figures = overlays(calibration)
        .into_iter()
        .map(|chart| (chart.svg(), "Dots are measured; lines are the model."));
    let diagram = constants.lagoudas().map(|law| {
        (
            phase_diagram(law, data).svg(),
            "The model's, over the stresses that were tested.",
        )
    });
    page.figures(figures.chain(scans(data)).chain(diagram));

    page.heading("Constants");
    let law = match constants {
        Constants::Lagoudas(law) => format!("With {} hardening", law.hardening.name()),
        Constants::Superelastic(_) => "Of the superelastic law".into(),
    };
    page.paragraph(&format!("{law}. ± is one standard error."));
    let row = |entry: &Entry| {
        [
            entry.name.into(),
            short_number(entry.value, 6),
            entry.remark(),
        ]
    };
    page.table(&["name", "value", ""], calibration.used().map(row));
    add_tangents(&mut page, &calibration.tangents, data);

    page.heading("Curves");
    let percent = |strain: f64| format!("{:.4}%", 100.0 * strain);
    let rows = data
        .curves
        .iter()
        .zip(&calibration.misfits)
        .map(|(curve, misfits)| {
            let kind = match curve.kind() {
                "mixed" => "mixed: stress and temperature both vary",
                _ if curve.is_cold() => "detwinning of martensite",
                kind => kind,
            };
            [
                curve.file.clone(),
                kind.into(),
                misfits.len().to_string(),
                percent(rms(misfits)),
                percent(calibration.offsets[curve.offset]),
            ]
        });
    page.table(
        &[
            "file",
            "read as",
            "rows",
            "RMS strain error",
            "strain offset",
        ],
        rows,
    );
    page
}
