//! The tables that a deck asks for, in the layout of CalculiX's `.dat` file.

use std::io::{self, Write};

use nalgebra::Vector3;

use super::tensors::Tensors;
use crate::fe::model::{Behaviour, Elastic, Model, Print, Quantity, transform_tensor};
use crate::fe::solver::Increment;

/// The tables that are due at this increment.
pub fn tables(model: &Model, increment: &Increment) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    (model.steps[increment.step].prints.iter())
        .filter(|print| increment.ends_step || increment.number.is_multiple_of(print.frequency))
        .try_for_each(|print| table(&mut text, model, increment, print))?;
    Ok(text)
}

fn table(
    out: &mut impl Write,
    model: &Model,
    increment: &Increment,
    print: &Print,
) -> io::Result<()> {
    let title = match print.quantity {
        Quantity::Displacement => "displacements (vx,vy,vz)",
        Quantity::Force => "forces (fx,fy,fz)",
        Quantity::TotalForce => "total force (fx,fy,fz)",
        Quantity::Temperature => "temperatures",
        Quantity::Stress => "stresses (elem, integ.pnt.,sxx,syy,szz,sxy,sxz,syz)",
        Quantity::Strain => "strains (elem, integ.pnt.,exx,eyy,ezz,exy,exz,eyz)",
        Quantity::MechanicalStrain => {
            "mechanical strains (elem, integ.pnt.,exx,eyy,ezz,exy,exz,eyz)"
        }
        Quantity::State => "internal state variables (elem, integ.pnt.,values)",
    };
    writeln!(
        out,
        "\n {title} for set {} and time {:>14}\n",
        print.set,
        time(increment.total_time)
    )?;
    if print.quantity == Quantity::TotalForce {
        let total = |axis| {
            print
                .members
                .iter()
                .map(|node| increment.force[3 * node + axis])
                .sum()
        };
        write!(out, "{:6}", "")?;
        return values(out, &[0, 1, 2].map(total), "");
    }
    for &member in print.members.iter() {
        let nodal = match print.quantity {
            Quantity::Displacement => &increment.displacement[3 * member..][..3],
            Quantity::Force => &increment.force[3 * member..][..3],
            Quantity::Temperature => &increment.temperature[member..][..1],
            _ => {
                element_rows(out, model, increment, member, print)?;
                continue;
            }
        };
        write!(out, "{:10}", model.nodes[member].label)?;
        match model
            .frames
            .get(&member)
            .filter(|_| !print.global && nodal.len() == 3)
        {
            Some(frame) => values(
                out,
                frame.tr_mul(&Vector3::from_row_slice(nodal)).as_slice(),
                " L",
            ),
            None => values(out, nodal, ""),
        }?;
    }
    Ok(())
}

fn element_rows(
    out: &mut impl Write,
    model: &Model,
    increment: &Increment,
    index: usize,
    print: &Print,
) -> io::Result<()> {
    let (element, quantity) = (&model.elements[index], print.quantity);
    for (number, point) in element.kind.points().iter().enumerate() {
        let mut result = (increment.point)(index, number);
        // The plugin's own expansion is hidden from a host, which counts it as mechanical.
        if let (Quantity::MechanicalStrain, Behaviour::Elastic(elastic)) =
            (quantity, &model.materials[element.material].law)
        {
            let at = |field| point.temperature(&element.nodes, field);
            let thermal =
                elastic.thermal_strain(at(increment.temperature), at(&model.initial_temperature));
            let nlgeom = model.steps[increment.step].nlgeom;
            result.strain = Elastic::mechanical_strain(&result.strain, thermal, nlgeom);
        }
        write!(out, "{:10} {:3}", element.label, number + 1)?;
        let tensors = Tensors::new(model, element, &result);
        let tensor = if quantity == Quantity::Stress {
            tensors.stress
        } else {
            tensors.strain
        };
        match element.orientation.zip(model.axes_at(element, number)) {
            _ if quantity == Quantity::State => {
                values(out, &result.statev[..increment.state_size], "")
            }
            Some((index, axes)) if !print.global => {
                let name = format!(" {:20.20}", model.orientations[index].name);
                values(out, &transform_tensor(&tensor, &axes.transpose()), &name)
            }
            _ => values(out, &tensor, ""),
        }?;
    }
    Ok(())
}

/// Rounds to seven digits: `d.dddddd` and the power of ten.
fn scientific(value: f64) -> (String, i32) {
    let mut digits = format!("{value:.6e}");
    let at = digits.find('e').unwrap_or(digits.len());
    let exponent = digits
        .get(at + 1..)
        .and_then(|exponent| exponent.parse().ok())
        .unwrap_or(0);
    digits.truncate(at);
    (digits, exponent)
}

/// Fortran's `1X, 1P, E13.6` for each value, and then the name of the `axes`.
fn values(out: &mut impl Write, values: &[f64], axes: &str) -> io::Result<()> {
    for &value in values {
        // Below this Fortran would drop the E, which few readers expect.
        let (digits, exponent) = scientific(if value.abs() < 1e-99 { 0.0 } else { value });
        write!(out, " {digits:>9}E{exponent:+03}")?;
    }
    writeln!(out, "{axes}")
}

/// Fortran's `E14.7` for a positive value.
fn time(value: f64) -> String {
    let (digits, exponent) = scientific(value);
    format!("0.{}E{:+03}", digits.replace('.', ""), exponent + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_in_fortran_fields() {
        let mut line = Vec::new();
        values(&mut line, &[0.02152155, -9.9999999, -0.0, 1e-200], "").unwrap();
        assert_eq!(
            line,
            b"  2.152155E-02 -1.000000E+01  0.000000E+00  0.000000E+00\n"
        );
        assert_eq!(
            [2.0, 0.99999999, 0.0125].map(time),
            ["0.2000000E+01", "0.1000000E+01", "0.1250000E-01"]
        );
    }
}
