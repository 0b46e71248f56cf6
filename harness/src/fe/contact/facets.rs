//! Projects a node onto a surface of triangles and quadrilaterals.
//!
//! The facets keep their shape, but near an edge the normal n blends with the neighbour's, so that
//! it is continuous. A node at x projects to the point X(s, t) with x = X + (g + h) n, where g is
//! its gap, and h is the height of a smoothed surface over the facet.

use std::collections::HashMap;

use nalgebra::{Matrix3, Point3, RowVector3, Vector3};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, PointDistance, RTree};

use super::{configuration::Configuration, smoothing::sagitta, surface::Projection};
use crate::fe::element::polygon_edges;
use crate::fe::model::{Model, Pair};

/// A facet acts past a free edge by this fraction of its size, because nodes on a plane of symmetry
/// lie there.
const EXTENSION: f64 = 0.1;
const MAX_ITERATIONS: usize = 12;
const MAX_FACETS_VISITED: usize = 32;

/// A function of the facet's coordinates: its value, and its derivatives by s and t.
type Dual = RowVector3<f64>;

fn product(a: Dual, b: Dual) -> Dual {
    Dual::new(a.x * b.x, a.x * b.y + a.y * b.x, a.x * b.z + a.z * b.x)
}

/// Edge i runs from corner i to the next.
#[derive(Clone, Default)]
struct Facet {
    neighbours: [Option<usize>; 4],
    /// The height of the smoothed surface over the middle of each edge, as a share of its length.
    sagitta_ratios: [f64; 4],
    corners: [Vector3<f64>; 4],
    /// The displacement of each corner in this increment.
    motions: [Vector3<f64>; 4],
    normal: Vector3<f64>,
    edge_normals: [Vector3<f64>; 4],
    corner_normals: [Vector3<f64>; 4],
}

/// A facet at one point. Each matrix has the columns of a [`Dual`].
struct SurfacePoint {
    /// The coordinate that is 0 on each edge and 1 opposite.
    distances: [f64; 4],
    shapes: [Dual; 4],
    position: Matrix3<f64>,
    normal: Matrix3<f64>,
    height: Dual,
}

pub struct FacetedSurface<'a> {
    nodes: &'a [Vec<usize>],
    facets: Vec<Facet>,
    blend: f64,
    boxes: RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>,
    /// The most that any corner has moved in this increment.
    pub travel: f64,
}

/// The unit normal of the facet whose corner i is at `corner(i)`.
pub fn normal(count: usize, corner: impl Fn(usize) -> Vector3<f64>) -> Vector3<f64> {
    unit((corner(2) - corner(0)).cross(&(corner(3 % count) - corner(1))))
}

fn unit(vector: Vector3<f64>) -> Vector3<f64> {
    vector.try_normalize(0.0).unwrap_or_default()
}

impl<'a> FacetedSurface<'a> {
    pub fn new(model: &Model, nodes: &'a [Vec<usize>], pair: &Pair) -> Self {
        let position = |node: usize| Point3::from(model.nodes[node].position);
        let (mut owners, mut sagitta_ratios) = (HashMap::new(), HashMap::new());
        for (index, (corners, smoothing)) in nodes.iter().zip(&pair.smoothing).enumerate() {
            let normal = normal(corners.len(), |i| position(corners[i]).coords);
            for [a, b] in polygon_edges(corners) {
                owners.insert([a, b], index);
                if let Some(smoothing) = *smoothing {
                    let ends = [a, b].map(position);
                    let sagitta_ratio =
                        sagitta(smoothing, ends).dot(&normal) / (ends[1] - ends[0]).norm();
                    // Both facets of an edge take one value, so that the gap is continuous.
                    sagitta_ratios.extend([([a, b], sagitta_ratio), ([b, a], sagitta_ratio)]);
                }
            }
        }
        let mut facets = vec![Facet::default(); nodes.len()];
        for (facet, corners) in facets.iter_mut().zip(nodes) {
            for (edge, [a, b]) in polygon_edges(corners).enumerate() {
                facet.neighbours[edge] = owners.get(&[b, a]).copied();
                facet.sagitta_ratios[edge] = sagitta_ratios.get(&[a, b]).copied().unwrap_or(0.0);
            }
        }
        Self {
            nodes,
            facets,
            blend: pair.blend,
            boxes: RTree::new(),
            travel: 0.0,
        }
    }

    pub fn update_position(&mut self, model: &Model, start: &Configuration, end: &Configuration) {
        let mut at_nodes = HashMap::<usize, Vector3<f64>>::new();
        let mut boxes = Vec::new();
        self.travel = 0.0;
        for (index, (facet, nodes)) in self.facets.iter_mut().zip(self.nodes).enumerate() {
            let count = nodes.len();
            for (i, &node) in nodes.iter().enumerate() {
                facet.corners[i] = end.position(model, node).coords;
                facet.motions[i] = end.displacement[node] - start.displacement[node];
                self.travel = self.travel.max(facet.motions[i].norm());
            }
            facet.normal = normal(count, |i| facet.corners[i]);
            for (i, &node) in nodes.iter().enumerate() {
                let side = |step: usize| facet.corners[(i + step) % count] - facet.corners[i];
                *at_nodes.entry(node).or_default() +=
                    side(1).angle(&side(count - 1)) * facet.normal;
            }
            boxes.push(GeomWithData::new(facet.bounds(count), index));
        }
        let normals = Vec::from_iter(self.facets.iter().map(|facet| facet.normal));
        for (facet, nodes) in self.facets.iter_mut().zip(self.nodes) {
            for (i, node) in nodes.iter().enumerate() {
                let beside = facet.neighbours[i].map_or(facet.normal, |other| normals[other]);
                facet.edge_normals[i] = unit(facet.normal + beside);
                facet.corner_normals[i] = unit(at_nodes[node]);
            }
        }
        self.boxes = RTree::bulk_load(boxes);
    }

    pub fn clearance(&self, node: Point3<f64>) -> f64 {
        let nearest = self.boxes.nearest_neighbor(node.into());
        nearest.map_or(0.0, |bounds| bounds.distance_2(&node.into()).sqrt())
    }

    /// Starts at the nearest facet, and walks across the edges that the projection falls beyond.
    pub fn project(&self, node: Point3<f64>) -> Projection {
        let Some(mut index) = self.nearest(node) else {
            return Projection {
                off_edge: true,
                ..Projection::default()
            };
        };
        let (mut previous, mut visited) = (None, 0);
        loop {
            let facet = &self.facets[index];
            let (projection, distances) = facet.project(&self.nodes[index], self.blend, node);
            let crossed = (0..self.nodes[index].len())
                .filter(|&edge| distances[edge] < 0.0)
                .filter_map(|edge| Some((distances[edge], facet.neighbours[edge]?)))
                .filter(|&(_, next)| Some(next) != previous)
                .min_by(|a, b| a.0.total_cmp(&b.0));
            visited += 1;
            match crossed {
                Some((_, next)) if visited < MAX_FACETS_VISITED => {
                    previous = Some(std::mem::replace(&mut index, next));
                }
                _ => return projection,
            }
        }
    }

    /// A box may be near while its facet is far, as on the other side of a slanted tube.
    fn nearest(&self, node: Point3<f64>) -> Option<usize> {
        let mut best = (f64::INFINITY, None);
        for (bounds, least) in self
            .boxes
            .nearest_neighbor_iter_with_distance_2(node.into())
        {
            if least >= best.0 {
                break;
            }
            let count = self.nodes[bounds.data].len();
            let squared = self.facets[bounds.data].squared_distance(count, node.coords);
            if squared < best.0 {
                best = (squared, Some(bounds.data));
            }
        }
        best.1
    }
}

impl Facet {
    /// A box around the facet, with its extension and its smoothed surface.
    fn bounds(&self, count: usize) -> Rectangle<[f64; 3]> {
        let corners = &self.corners[..count];
        let low = corners
            .iter()
            .fold(corners[0], |low, corner| low.inf(corner));
        let high = corners
            .iter()
            .fold(corners[0], |high, corner| high.sup(corner));
        let height: f64 = (0..count).map(|edge| self.height(count, edge).abs()).sum();
        let margin = (2.0 * EXTENSION * (high - low)).add_scalar(height);
        AABB::from_corners((low - margin).into(), (high + margin).into()).into()
    }

    fn side(&self, count: usize, edge: usize) -> Vector3<f64> {
        self.corners[(edge + 1) % count] - self.corners[edge]
    }

    fn height(&self, count: usize, edge: usize) -> f64 {
        self.sagitta_ratios[edge] * self.side(count, edge).norm()
    }

    /// The squared distance to the facet, taken as flat.
    fn squared_distance(&self, count: usize, node: Vector3<f64>) -> f64 {
        let (mut to_edge, mut inside) = (f64::INFINITY, true);
        for edge in 0..count {
            let (side, arm) = (self.side(count, edge), node - self.corners[edge]);
            let share = (arm.dot(&side) / side.norm_squared()).clamp(0.0, 1.0);
            to_edge = to_edge.min((arm - share * side).norm_squared());
            inside &= side.cross(&arm).dot(&self.normal) >= 0.0;
        }
        if inside {
            self.normal.dot(&(node - self.corners[0])).powi(2)
        } else {
            to_edge
        }
    }

    /// The normal is the facet's own where `blend` is `None`.
    fn sample(&self, count: usize, blend: Option<f64>, s: f64, t: f64) -> SurfacePoint {
        let (one, s, t) = (
            Dual::new(1.0, 0.0, 0.0),
            Dual::new(s, 1.0, 0.0),
            Dual::new(t, 0.0, 1.0),
        );
        let (distances, shapes) = if count == 3 {
            ([t, one - s - t, s, one], [one - s - t, s, t, Dual::zeros()])
        } else {
            let d = [t, one - s, one - t, s];
            (
                d,
                [0, 1, 2, 3].map(|i| product(d[(i + 1) % 4], d[(i + 2) % 4])),
            )
        };
        // Each edge's weight falls from 1 on the edge to 0 at the blend's width.
        let weights = distances.map(|distance| match blend {
            Some(_) if distance.x < 0.0 => one,
            Some(width) if distance.x < width => one - distance / width,
            _ => Dual::zeros(),
        });
        let (mut position, mut sum) = (Matrix3::zeros(), self.normal * one);
        let mut height = Dual::zeros();
        for i in 0..count {
            let (before, after) = ((i + count - 1) % count, (i + 1) % count);
            position += (self.corners[i] - self.corners[0]) * shapes[i];
            let (own, earlier) = (self.edge_normals[i], self.edge_normals[before]);
            sum += (own - self.normal) * weights[i];
            sum += (self.corner_normals[i] - own - earlier + self.normal)
                * product(weights[i], weights[before]);
            if self.sagitta_ratios[i] != 0.0 {
                let bubble = match count {
                    3 => product(shapes[i], shapes[after]),
                    _ => product(shapes[i], distances[before]),
                };
                height += 4.0 * self.height(count, i) * bubble;
            }
        }
        let (length, direction) = (sum.column(0).norm(), sum.column(0).normalize());
        let mut normal = (sum - direction * direction.tr_mul(&sum)) / length;
        normal.set_column(0, &direction);
        SurfacePoint {
            distances: distances.map(|distance| distance.x),
            shapes,
            position,
            normal,
            height,
        }
    }

    /// Also returns the distances of the projection from the edges, which are negative outside.
    fn project(&self, nodes: &[usize], blend: f64, node: Point3<f64>) -> (Projection, [f64; 4]) {
        let (count, arm) = (nodes.len(), node.coords - self.corners[0]);
        let middle = Vector3::new(1.0, 1.0, 0.0) / if count == 3 { 3.0 } else { 2.0 };
        // Far from a curved surface the blended normals cross, and the facet's own must serve.
        let solved = (self.solve(count, Some(blend), arm, middle))
            .or_else(|| self.solve(count, None, arm, middle));
        let Some((sample, offset, inverse)) = solved else {
            return (
                Projection {
                    off_edge: true,
                    ..Projection::default()
                },
                [0.0; 4],
            );
        };
        // Turns the derivatives of a field by s and t into its gradient.
        let chain =
            Matrix3::from_rows(&[Dual::zeros(), inverse.row(0).into(), inverse.row(1).into()]);
        let motion: Matrix3<f64> = (0..count).map(|i| self.motions[i] * sample.shapes[i]).sum();
        let projection = Projection {
            gap: offset - sample.height.x,
            gap_gradient: (inverse.row(2) - sample.height * chain).transpose(),
            normal: sample.normal.column(0).into(),
            normal_gradient: sample.normal * chain,
            motion: motion.column(0).into(),
            motion_gradient: motion * chain,
            off_edge: sample
                .distances
                .iter()
                .any(|&distance| distance < -EXTENSION),
            weights: [0, 1, 2, 3].map(|i| (nodes[i % count], sample.shapes[i].x)),
        };
        (projection, sample.distances)
    }

    /// Newton's method on s, t and the offset g + h. Also returns the inverse of its Jacobian.
    fn solve(
        &self,
        count: usize,
        blend: Option<f64>,
        arm: Vector3<f64>,
        mut unknowns: Vector3<f64>,
    ) -> Option<(SurfacePoint, f64, Matrix3<f64>)> {
        let rounding = 1e-14 * (arm.norm() + (self.corners[2] - self.corners[0]).norm());
        for _ in 0..MAX_ITERATIONS {
            let sample = self.sample(count, blend, unknowns.x, unknowns.y);
            let reached = sample.position + unknowns.z * sample.normal;
            let jacobian = Matrix3::from_columns(&[
                reached.column(1),
                reached.column(2),
                sample.normal.column(0),
            ]);
            let inverse = jacobian
                .try_inverse()
                .filter(|_| jacobian.determinant() > 0.0)?;
            let residual = arm - reached.column(0);
            unknowns += inverse * residual;
            if residual.norm() <= rounding {
                return Some((sample, unknowns.z, inverse));
            }
        }
        None
    }
}
