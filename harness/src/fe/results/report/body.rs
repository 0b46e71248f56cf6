//! The deformed body as SVG: its outer faces, painted from the back to the front.

use std::collections::HashMap;

use nalgebra::{Matrix3, Vector3};

use super::page::{Figure, span};
use super::view::{HEIGHT, View, WIDTH, bounds};
use crate::fe::element::polygon_edges;
use crate::fe::model::{Element, Model};
use crate::report::plot::{colour_bar, colour_map};

/// Faces of fewer square pixels get no edges, which would hide their colours.
const LEAST_EDGED_FACE: f64 = 6.0;

pub struct BodyPlot<'a> {
    model: &'a Model,
    /// The outer faces and the trusses: an element, and the nodes around the face.
    outlines: Vec<(usize, Vec<usize>)>,
    /// The factor on displacements.
    magnification: f64,
}

/// What colours a picture. NaN is grey.
pub struct Field<'a> {
    pub label: &'a str,
    pub range: [f64; 2],
    pub values: Vec<f64>,
    /// An element to draw a circle around.
    pub circled: Option<usize>,
}

impl<'a> Field<'a> {
    /// A field whose scale runs from zero to the peak.
    pub fn from_zero(label: &'a str, values: Vec<f64>) -> Self {
        let peak = span(values.iter().copied())[1];
        Self {
            label,
            range: [0.0, if peak > 0.0 { peak } else { 1.0 }],
            values,
            circled: None,
        }
    }
}

impl<'a> BodyPlot<'a> {
    pub fn new(model: &'a Model, largest_displacement: f64) -> Self {
        let outlines = outlines(model);
        let nodes = outlines.iter().flat_map(|(_, nodes)| nodes);
        let (low, high) = bounds(nodes.map(|&node| model.nodes[node].position.into()));
        let size = high - low;
        // A round factor that makes the displacement visible, and never shrinks it.
        let unrounded = (0.2 * size.max() / largest_displacement).clamp(1.0, 1e9);
        let decade = 10f64.powf(unrounded.log10().floor());
        let round = [5.0, 2.0]
            .into_iter()
            .find(|step| step * decade <= unrounded)
            .unwrap_or(1.0)
            * decade;
        // Magnified, a large rotation would distort the body.
        let nlgeom = model.steps.iter().any(|step| step.nlgeom);
        let magnification = if largest_displacement > 0.0 && !nlgeom {
            round
        } else {
            1.0
        };
        Self {
            model,
            outlines,
            magnification,
        }
    }

    /// The picture, with a caption that starts with `moment`.
    pub fn figure(&self, displacement: &[f64], field: &Field, moment: &str) -> Figure {
        let caption = format!(
            "{moment}. Displacements × {}; the shadow is the undeformed body.",
            self.magnification
        );
        (self.svg(displacement, field), caption)
    }

    fn svg(&self, displacement: &[f64], field: &Field) -> String {
        let positions = |magnification: f64| -> Vec<Vector3<f64>> {
            let moved = self.model.nodes.iter().zip(displacement.chunks(3));
            moved
                .map(|(node, u)| {
                    Vector3::from(node.position) + magnification * Vector3::from_column_slice(u)
                })
                .collect()
        };
        let (undeformed, deformed) = (positions(0.0), positions(self.magnification));
        let outlines = self.outlines.iter().map(|(_, nodes)| nodes);
        let surface: Vec<_> = outlines
            .clone()
            .flatten()
            .map(|&node| deformed[node])
            .collect();
        let areas: Vec<_> = outlines.map(|nodes| outward(nodes, &deformed)).collect();
        let view = View::of(&surface, &areas);
        let path = |nodes: &[usize], positions: &[Vector3<f64>]| {
            let pixel = |&node: &usize| {
                let [x, y] = view.pixel(&positions[node]);
                format!("{x:.1} {y:.1}")
            };
            format!(
                "M{}Z",
                nodes.iter().map(pixel).collect::<Vec<_>>().join(" ")
            )
        };

        let shadow: String = self
            .visible(&view.axes, &undeformed)
            .iter()
            .map(|face| path(face.nodes, &undeformed))
            .collect();
        let faces = self.visible(&view.axes, &deformed);
        let face_area = view.covered(&areas) / faces.len() as f64;
        let (ink, edge) = if face_area > 0.0 && face_area < LEAST_EDGED_FACE {
            ("currentColor", 0.5)
        } else {
            ("#1c2330", (8.0 / (faces.len() as f64).sqrt()).min(0.6))
        };
        // The inner <svg> cuts off what the shadow has outside the picture.
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {0}\" width=\"{WIDTH}\" height=\"{0}\" \
             role=\"img\" aria-label=\"The deformed body\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\">\
             <svg width=\"{WIDTH}\" height=\"{HEIGHT}\"><path d=\"{shadow}\" fill=\"#e3e6ea\" stroke=\"#e3e6ea\"/></svg>\
             <g fill=\"currentColor\" stroke=\"{ink}\" stroke-width=\"{edge:.2}\" stroke-linejoin=\"round\">",
            HEIGHT + 60.0
        );
        for face in faces {
            let fraction =
                (field.values[face.element] - field.range[0]) / (field.range[1] - field.range[0]);
            let [r, g, b] =
                colour_map(fraction).map(|channel| (f64::from(channel) * face.light) as u8);
            let (outline, colour) = (
                path(face.nodes, &deformed),
                format!("#{r:02x}{g:02x}{b:02x}"),
            );
            svg += &if face.nodes.len() == 2 {
                format!(
                    "<path d=\"{outline}\" stroke-width=\"8\"/><path d=\"{outline}\" stroke-width=\"6\" stroke=\"{colour}\"/>"
                )
            } else {
                format!("<path d=\"{outline}\" color=\"{colour}\"/>")
            };
        }
        if let Some(element) = field.circled {
            let nodes = &self.model.elements[element].nodes;
            let sum: Vector3<f64> = nodes.iter().map(|&node| deformed[node]).sum();
            let [x, y] = view.pixel(&(sum / nodes.len() as f64));
            svg += &format!(
                r##"<circle cx="{x:.1}" cy="{y:.1}" r="11" fill="none" stroke="#d55e00" stroke-width="2"/>"##
            );
        }
        let key = colour_bar(field.label, field.range[0], field.range[1]);
        svg + &format!(
            "</g><g transform=\"translate(130 {HEIGHT})\">{key}</g>{}</svg>",
            Self::axes(&view.axes)
        )
    }

    /// The faces that look at the viewer, the farthest first.
    fn visible(&self, view: &Matrix3<f64>, positions: &[Vector3<f64>]) -> Vec<VisibleFace<'_>> {
        let lamp = Vector3::new(-0.2, 0.7, 0.7).normalize();
        let mut faces = Vec::new();
        for (element, nodes) in &self.outlines {
            let outward = view * outward(nodes, positions);
            if nodes.len() == 2 || outward.z > 0.0 {
                let light = outward
                    .try_normalize(0.0)
                    .map_or(1.0, |normal| 0.86 + 0.14 * normal.dot(&lamp));
                let depth = nodes
                    .iter()
                    .map(|&node| (view * positions[node]).z)
                    .sum::<f64>()
                    / nodes.len() as f64;
                faces.push(VisibleFace {
                    element: *element,
                    nodes,
                    light,
                    depth,
                });
            }
        }
        faces.sort_by(|a, b| a.depth.total_cmp(&b.depth));
        faces
    }

    fn axes(view: &Matrix3<f64>) -> String {
        let (x, y) = (56.0, HEIGHT + 28.0);
        let axis = |(axis, name): (usize, char)| {
            let (right, down) = (view[(0, axis)], -view[(1, axis)]);
            let beyond = 26.0 + 9.0 / right.hypot(down).max(1e-9);
            format!(
                "<path d=\"M{x} {y}l{:.1} {:.1}\" stroke=\"#555\"/><text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"middle\">{name}</text>",
                26.0 * right,
                26.0 * down,
                x + beyond * right,
                y + beyond * down + 4.0
            )
        };
        "xyz".chars().enumerate().map(axis).collect()
    }
}

struct VisibleFace<'a> {
    element: usize,
    nodes: &'a [usize],
    light: f64,
    depth: f64,
}

/// The area vector of a face, and zero for a truss.
fn outward(nodes: &[usize], positions: &[Vector3<f64>]) -> Vector3<f64> {
    let spoke = |i: usize| positions[nodes[i]] - positions[nodes[0]];
    (2..nodes.len())
        .map(|i| 0.5 * spoke(i).cross(&spoke(i - 1)))
        .sum()
}

fn outlines(model: &Model) -> Vec<(usize, Vec<usize>)> {
    let key = |element: &Element, face: &[usize]| {
        let mut key = [usize::MAX; 4];
        key.iter_mut()
            .zip(face)
            .for_each(|(node, &corner)| *node = element.nodes[corner]);
        key.sort_unstable();
        key
    };
    let mut shared = HashMap::new();
    for element in &model.elements {
        for face in element.kind.faces() {
            shared
                .entry(key(element, face))
                .and_modify(|shared| *shared = true)
                .or_insert(false);
        }
    }
    let mut outlines = Vec::new();
    for (index, element) in model.elements.iter().enumerate() {
        if element.kind.is_truss() {
            outlines.push((index, element.nodes.clone()));
        }
        let outer = element
            .kind
            .faces()
            .iter()
            .filter(|face| !shared[&key(element, face)]);
        outlines.extend(outer.map(|face| (index, face_outline(element, face))));
    }
    outlines
}

/// The corners of a face with the midside nodes between them.
fn face_outline(element: &Element, face: &[usize]) -> Vec<usize> {
    let corners = element.kind.linear().node_count();
    let side = |[a, b]: [usize; 2]| {
        let middle = element
            .kind
            .midside_edges()
            .iter()
            .position(|&edge| edge == [a, b] || edge == [b, a]);
        [Some(a), middle.map(|edge| corners + edge)]
    };
    polygon_edges(face)
        .flat_map(side)
        .flatten()
        .map(|local| element.nodes[local])
        .collect()
}
