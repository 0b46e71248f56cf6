//! Local axes for nodes and for sections.

use anyhow::{Context, Result, ensure};
use nalgebra::{Isometry3, Matrix3, Point3, Rotation3, Unit, Vector3};

use crate::fe::deck::draft::Reader;
use crate::fe::deck::syntax::{Card, excerpt};
use crate::fe::model::{Axes, Axis, Orientation};

/// Supports, forces and equations at these nodes then refer to their own axes.
pub fn transform(reader: &mut Reader, card: &Card) -> Result<()> {
    card.check_max_rows(1)?;
    let axes = axes(reader, card, card.choice("TYPE", &["R", "C"])? == "C")?;
    let (prefix, name) = (&reader.scope.prefix, card.required("NSET")?);
    for index in reader
        .nodes
        .set(prefix, &name, &card.at, &reader.size_limit)?
    {
        let node = &reader.model.nodes[index];
        let frame = axes.at(node.position.into());
        if let Axes::Cylindrical { origin, along } = axes {
            reader
                .contact
                .node_axes
                .insert(index, Axis { origin, along });
        }
        let earlier = reader.model.frames.insert(index, frame);
        ensure!(
            earlier.is_none_or(|earlier| earlier == frame),
            "{}: node {} already has another *TRANSFORM",
            card.at,
            node.label
        );
    }
    Ok(())
}

/// A second line turns the axes about one of their own, in degrees.
pub fn orientation(reader: &mut Reader, card: &Card) -> Result<()> {
    card.check_max_rows(2)?;
    card.choice("DEFINITION", &["COORDINATES"])?;
    let system = card.choice("SYSTEM", &["RECTANGULAR", "R", "CYLINDRICAL", "C"])?;
    let axes = axes(reader, card, system.starts_with('C'))?;
    let mut rotation = Rotation3::identity();
    if let Some(row) = card.rows().nth(1) {
        row.check_fields(&["local axis", "angle"])?;
        let angle = row.number_or_zero(1, "the angle")?.to_radians();
        rotation = Rotation3::from_axis_angle(&Vector3::ith_axis(row.axis(0)?), angle);
    }
    let name = card.required("NAME")?;
    let (key, index) = (
        reader.scope.prefix.clone() + &name,
        reader.model.orientations.len(),
    );
    ensure!(
        reader.orientations.insert(key, index).is_none(),
        "{}: orientation {} is defined twice",
        card.at,
        excerpt(&name)
    );
    reader.model.orientations.push(Orientation {
        name,
        axes,
        rotation,
    });
    Ok(())
}

/// Points a and b lie on the cylinder's axis, or else on local x and in local xy, seen from c.
fn axes(reader: &Reader, card: &Card, cylindrical: bool) -> Result<Axes> {
    let row = card.rows().next().with_context(|| {
        format!(
            "{}: {} needs two points on the line below",
            card.at, card.keyword
        )
    })?;
    let fields = ["ax", "ay", "az", "bx", "by", "bz", "cx", "cy", "cz"];
    row.check_fields(&fields[..if cylindrical { 6 } else { 9 }])?;
    let mut values = row.numbers("the coordinate")?;
    values.resize(9, 0.0);
    let placement = reader.scope.placement.unwrap_or_else(Isometry3::identity);
    let [a, b, c] = [0, 3, 6].map(|first| placement * Point3::from_slice(&values[first..][..3]));
    if cylindrical {
        let along = Unit::try_new(b - a, 0.0)
            .with_context(|| format!("{}: the two points of the axis coincide", row.at))?;
        return Ok(Axes::Cylindrical { origin: a, along });
    }
    let [x, in_plane] = [a, b].map(|point| (point - c).try_normalize(0.0).unwrap_or_default());
    let z = (x.cross(&in_plane).try_normalize(1e-10))
        .with_context(|| format!("{}: the two points are in line with the origin", row.at))?;
    Ok(Axes::Rectangular(Matrix3::from_columns(&[
        x,
        z.cross(&x),
        z,
    ])))
}
