//! Places a part in the assembly.

use anyhow::{Context, Result, ensure};
use nalgebra::{Isometry3, Translation3, Unit, UnitQuaternion, Vector3};

use crate::fe::deck::draft::{Reader, Scope};
use crate::fe::deck::syntax::{Card, excerpt};

/// The data lines are a translation, then a rotation in degrees about the line through two points.
pub fn instance(reader: &mut Reader, card: &Card) -> Result<()> {
    card.check_max_rows(2)?;
    let name = card.required("NAME")?;
    let prefix = format!("{name}.");
    ensure!(
        reader.nodes.open_instance(&prefix) & reader.elements.open_instance(&prefix),
        "{}: instance {} is defined twice",
        card.at,
        excerpt(&name)
    );
    let mut placement = None;
    for row in card.rows() {
        let mut values = row.numbers("the instance's position")?;
        values.resize(7, 0.0);
        let first = Vector3::from_column_slice(&values[..3]);
        let before = placement.unwrap_or_else(Isometry3::identity);
        placement = Some(if placement.is_none() && row.fields.len() < 7 {
            row.check_fields(&["x", "y", "z"])?;
            Translation3::from(first).into()
        } else {
            row.check_fields(&["ax", "ay", "az", "bx", "by", "bz", "angle"])?;
            let axis = Unit::try_new(Vector3::from_column_slice(&values[3..6]) - first, 0.0)
                .with_context(|| {
                    format!("{}: the two points of the rotation axis coincide", row.at)
                })?;
            let rotation = UnitQuaternion::from_axis_angle(&axis, values[6].to_radians());
            Isometry3::rotation_wrt_point(rotation, first.into()) * before
        });
    }
    reader.scope = Scope { prefix, placement };
    Ok(())
}
