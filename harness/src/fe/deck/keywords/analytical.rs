//! The data lines of an analytical surface.

use anyhow::{Context, Result, anyhow, bail, ensure};
use nalgebra::{Isometry3, Point3, Rotation3, Vector2, Vector3};

use crate::fe::deck::draft::Reader;
use crate::fe::deck::syntax::{Card, Row, canonical, excerpt};
use crate::fe::model::{Analytical, Profile, Segment};

/// Lines of numbers give the local axes, which are a part's own without them. The profile follows.
pub fn shape(reader: &Reader, card: &Card, revolved: bool) -> Result<Analytical> {
    let rows = Vec::from_iter(card.rows());
    let start = (rows
        .iter()
        .position(|row| canonical(row.fields[0]) == "START"))
    .filter(|start| start + 1 < rows.len())
    .with_context(|| {
        format!(
            "{}: an analytical surface needs a START line, and then a LINE or a CIRCL",
            card.at
        )
    })?;
    let point = |row: &Row, first: usize| -> Result<_> {
        let [x, y] = [first, first + 1].map(|index| row.number_or_zero(index, "the coordinate"));
        Ok(Vector2::new(x?, y?))
    };
    rows[start].check_fields(&["START", "x", "y"])?;
    let (mut from, mut segments) = (point(&rows[start], 1)?, Vec::new());
    let drawn = &rows[start + 1..];
    for row in drawn {
        let (at, to) = (row.at, point(row, 1)?);
        ensure!(
            !revolved || from.x.min(to.x) >= 0.0,
            "{at}: the profile of a surface of revolution has a negative radius"
        );
        segments.push(match canonical(row.fields[0]).as_str() {
            "LINE" => {
                row.check_fields(&["LINE", "x", "y"])?;
                Segment::line(from, to).with_context(|| format!("{at}: the line has no length"))?
            }
            "CIRCL" => {
                row.check_fields(&["CIRCL", "x", "y", "centre x", "centre y"])?;
                Segment::arc(from, to, point(row, 3)?).with_context(|| {
                    format!("{at}: the arc must have both ends at one distance from its centre, and be less than a half circle")
                })?
            }
            other => bail!("{at}: segment {} is not supported; use LINE or CIRCL", excerpt(other)),
        });
        from = to;
    }
    let radius = card.number("FILLETRADIUS")?.filter(|&radius| radius > 0.0);
    let profile = Profile::new(&segments, radius).map_err(|index| {
        anyhow!(
            "{}: no fillet fits the corner before this segment; give a smaller FILLET RADIUS",
            drawn[index].at
        )
    })?;
    let placement =
        reader.scope.placement.unwrap_or_default() * local_axes(&rows[..start], revolved)?;
    Ok(Analytical {
        profile,
        revolved,
        placement,
    })
}

/// Point a is the origin. b lies on the axis of revolution, or else on local x, with c on negative z.
fn local_axes(rows: &[Row], revolved: bool) -> Result<Isometry3<f64>> {
    let Some(first) = rows.first() else {
        return Ok(Isometry3::identity());
    };
    let mut values = Vec::new();
    for row in rows {
        let mut numbers = row.numbers("the coordinate")?;
        numbers.resize(
            numbers.len().max(if values.is_empty() { 6 } else { 3 }),
            0.0,
        );
        values.extend(numbers);
    }
    ensure!(
        values.len() == if revolved { 6 } else { 9 },
        "{}: before START come two points for REVOLUTION, three for CYLINDER, or none",
        first.at
    );
    let origin = Point3::from_slice(&values[..3]);
    let arm = |first: usize| Point3::from_slice(&values[first..][..3]) - origin;
    let (x, y) = match revolved {
        true => (arm(3).cross(&Vector3::ith(arm(3).iamin(), 1.0)), arm(3)),
        false => (arm(3), arm(3).cross(&arm(6))),
    };
    let [x, y] = [x, y].map(|axis| axis.try_normalize(0.0));
    let (x, y) = x.zip(y).with_context(|| {
        format!(
            "{}: the points of the local axes coincide, or are in line",
            first.at
        )
    })?;
    let rotation = Rotation3::from_basis_unchecked(&[x, y, x.cross(&y)]);
    Ok(Isometry3::from_parts(origin.into(), rotation.into()))
}
