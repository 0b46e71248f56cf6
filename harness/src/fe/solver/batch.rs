//! A few elements of one kind and material: the work of one task, and one call to the plugin.

use std::sync::Arc;

use fearless_simd::{Level, Simd, dispatch};
use sma_sparse::{Block, add_scaled, dot, largest_magnitude};

use super::condensation::{Condensed, FUNCTIONS};
use super::hourglass_control::HourglassControl;
use super::increment::PointResult;
use super::kinematics::{self, DeformationGradient, LANES, NodePack, NodeRows, load, store};
use super::law::ConstitutiveLaw;
use super::points::{PointFailure, Points};
use crate::fe::element::{ElementType, MAX_NODES};
use crate::fe::model::Model;

/// The state in which elements are free of strain: the start, or their last `*MODEL CHANGE`.
#[derive(Clone)]
pub struct ReferenceState {
    /// The displacement of each unknown, in the global axes. It is `None` at the start.
    pub displacement: Option<Arc<[f64]>>,
    /// Whether the elements take their displaced shape, as they do under large deformation.
    pub nlgeom: bool,
    /// The temperature of each node.
    pub temperature: Arc<[f64]>,
}

pub struct ElementBatch {
    /// Whether `*MODEL CHANGE` has taken the elements out. They then have no stress or stiffness.
    pub removed: bool,
    /// The displacement of the [`ReferenceState`].
    origin: Option<Arc<[f64]>>,
    pub first_mode: usize,
    kind: ElementType,
    pub material: usize,
    /// Indices into the model's elements.
    pub elements: Vec<usize>,
    pub points_per_element: usize,
    pub points: Points,
    /// The nodes and then the modes of element after element. Modes are numbered after all nodes.
    functions: Vec<usize>,
    functions_per_element: usize,
    /// How many packs hold an element's shape functions.
    packs_per_element: usize,
    /// The gradients of the shape functions, point after point.
    gradients: Vec<NodePack>,
    volumes: Vec<f64>,
    /// ∫ Bᵀσ dV, element after element.
    forces: Vec<NodePack>,
    /// One for each C3D8I.
    condensed: Vec<Condensed>,
    /// One for each C3D8R.
    hourglass_controls: Vec<HourglassControl>,
    /// The energy in the hourglass controls, in the last pass.
    pub hourglass_energy: f64,
    level: Level,
}

impl ElementBatch {
    pub fn new(
        model: &Model,
        elements: &[usize],
        law: &ConstitutiveLaw,
        first_mode: usize,
        reference: &ReferenceState,
        needs_iterates: bool,
    ) -> Self {
        let first = &model.elements[elements[0]];
        let kind = first.kind;
        let functions_per_element = kind.node_count() + kind.mode_count();
        let packs_per_element = functions_per_element.div_ceil(LANES);
        let mut gradients =
            Vec::with_capacity(packs_per_element * kind.points().len() * elements.len());
        let (mut functions, mut volumes, mut temperatures) = (Vec::new(), Vec::new(), Vec::new());
        let (mut modes, mut hourglass_controls, mut axes) = (first_mode.., Vec::new(), Vec::new());
        for element in elements.iter().map(|&index| &model.elements[index]) {
            functions.extend(&element.nodes);
            functions.extend(modes.by_ref().take(kind.mode_count()));
            let mut positions = model.positions(element);
            if let Some(moved) = reference.displacement.as_ref().filter(|_| reference.nlgeom) {
                for (position, &node) in positions.iter_mut().zip(&element.nodes) {
                    add_scaled(position, 1.0, &moved[3 * node..][..3]);
                }
            }
            for (number, point) in kind.points().iter().enumerate() {
                let geometry = kind.geometry(point, &positions);
                let packs = geometry.gradients[..functions_per_element].chunks(LANES);
                gradients.extend(packs.map(|nodes| pack(nodes.iter().copied())));
                volumes.push(geometry.volume * element.area);
                let temperature = point.temperature(&element.nodes, &reference.temperature);
                temperatures.push(temperature);
                axes.extend(model.axes_at(element, number));
                if kind == ElementType::C3d8r {
                    hourglass_controls.push(HourglassControl::new(
                        element.hourglass,
                        &positions,
                        law,
                        temperature,
                    ));
                }
            }
        }
        Self {
            removed: false,
            origin: reference.displacement.clone(),
            first_mode,
            kind,
            material: first.material,
            elements: elements.to_vec(),
            points_per_element: kind.points().len(),
            points: Points::new(law, kind.is_truss(), temperatures, axes, needs_iterates),
            functions,
            functions_per_element,
            packs_per_element,
            gradients,
            volumes,
            forces: vec![NodePack::default(); packs_per_element * elements.len()],
            condensed: vec![
                Condensed::ZERO;
                if kind.mode_count() > 0 {
                    elements.len()
                } else {
                    0
                }
            ],
            hourglass_controls,
            hourglass_energy: 0.0,
            level: Level::new(),
        }
    }

    pub fn failure_error(&self, model: &Model, (point, reason): PointFailure) -> anyhow::Error {
        let label = model.elements[self.elements[point / self.points_per_element]].label;
        let point = point % self.points_per_element + 1;
        anyhow::anyhow!("the material failed in element {label}, point {point}: {reason}")
    }

    /// An element that has no positive volume at one of its points, by its index in the model.
    pub fn inverted(&self) -> Option<usize> {
        let point = self.volumes.iter().position(|&volume| volume <= 0.0)?;
        Some(self.elements[point / self.points_per_element])
    }

    /// A point of an element, as the last pass left it.
    pub fn result(&self, element: usize, point: usize) -> PointResult {
        let point = element * self.points_per_element + point;
        let mut result = self.points.result(point);
        result.volume = self.volumes[point] * result.deformation.map_or(1.0, |f| f.determinant());
        result
    }

    /// Starts an increment that ends at these nodal temperatures.
    pub fn begin_increment(&mut self, temperature: &[f64]) {
        let points = self.kind.points();
        let elements = self.functions.chunks_exact(self.functions_per_element);
        self.points.begin_increment(elements.flat_map(|nodes| {
            (points.iter()).map(move |point| point.temperature(nodes, temperature))
        }));
    }

    /// `displacement` is in the global axes, here and below.
    pub fn set_strains(&mut self, displacement: &[f64]) {
        let mut strains = std::mem::take(&mut self.points.current.strain);
        let mut deformations = std::mem::take(&mut self.points.current.deformation);
        let origin = self.origin.as_deref();
        self.strains(
            |node| displacement_from(origin, displacement, node),
            &mut strains,
            &mut deformations,
        );
        (self.points.current.strain, self.points.current.deformation) = (strains, deformations);
    }

    /// The largest component of small strain.
    pub fn largest_strain(&self, displacement: &[f64]) -> f64 {
        let mut strains = vec![0.0; self.points.current.strain.len()];
        self.strains(
            |node| displacement_from(None, displacement, node),
            &mut strains,
            &mut [],
        );
        largest_magnitude(&strains)
    }

    /// Integrates the stresses over each element, and returns the largest force on a node.
    pub fn set_forces(&mut self, displacement: &[f64]) -> f64 {
        dispatch!(self.level, simd => self.forces_on(simd));
        let nodes = self.functions.chunks_exact(self.functions_per_element);
        let elements = nodes.zip(self.forces.chunks_exact_mut(self.packs_per_element));
        self.hourglass_energy = (self.hourglass_controls.iter_mut().zip(elements).enumerate())
            .map(|(element, (control, (nodes, forces)))| {
                let u = std::array::from_fn(|i| {
                    displacement_from(self.origin.as_deref(), displacement, nodes[i])
                });
                control.add_forces(u, self.points.current.deformation.get(element), forces)
            })
            .sum();
        largest_magnitude(self.forces.as_flattened().as_flattened())
    }

    /// Σ ½ |σ·ε| dV
    pub fn strain_energy(&self) -> f64 {
        let n = self.points.components;
        let points = self
            .points
            .stress
            .chunks(n)
            .zip(self.points.current.strain.chunks(n));
        (points.zip(&self.volumes))
            .map(|((stress, strain), volume)| 0.5 * volume * dot(stress, strain).abs())
            .sum()
    }

    /// Adds the elements' forces to the nodes' and the modes'.
    pub fn scatter_forces(&self, force: &mut [f64]) {
        let force = force.as_chunks_mut::<3>().0;
        let elements = self.functions.chunks_exact(self.functions_per_element);
        for (nodes, pack) in (elements.flat_map(|nodes| nodes.chunks(LANES))).zip(&self.forces) {
            for (lane, &node) in nodes.iter().enumerate() {
                for (sum, shares) in force[node].iter_mut().zip(pack) {
                    *sum += shares[lane];
                }
            }
        }
    }

    /// Forms the stiffness of each element with modes, which [`Self::add_stiffness`] then reads.
    pub fn condense_stiffness(&mut self) {
        let mut condensed = std::mem::take(&mut self.condensed);
        for (element, condensed) in condensed.iter_mut().enumerate() {
            dispatch!(self.level, simd => self.condense_on(simd, element, condensed));
        }
        self.condensed = condensed;
    }

    /// Each element with modes: its stiffness, and its places in the vector of unknowns.
    pub fn condensed(&self) -> impl Iterator<Item = (&Condensed, &[usize])> {
        let elements = self.functions.chunks_exact(self.functions_per_element);
        self.condensed
            .iter()
            .zip(elements)
            .filter(|_| !self.removed)
    }

    /// Adds the stiffness of one node of an element to its block row, at the given slots.
    pub fn add_stiffness(&self, element: usize, node: usize, slots: &[u32], row: &mut [Block]) {
        if !self.removed {
            dispatch!(self.level, simd => self.add_stiffness_on(simd, element, node, slots, row));
        }
    }

    #[inline(always)]
    fn add_stiffness_on<S: Simd>(
        &self,
        simd: S,
        element: usize,
        node: usize,
        slots: &[u32],
        row: &mut [Block],
    ) {
        let slots = &slots[..self.kind.node_count()];
        if let Some(condensed) = self.condensed.get(element) {
            return scatter(slots, row, |pack, axis| condensed.pack(node, axis, pack));
        }
        let mut sums = self.stiffness_on(simd, element, node, self.packs_per_element);
        if let Some(control) = self.hourglass_controls.get(element) {
            control.add_stiffness(
                node,
                self.points.current.deformation.get(element),
                &mut sums,
            );
        }
        scatter(slots, row, |pack, axis| &sums[pack][axis]);
    }

    /// Computes Green strains if there are `deformations` to fill, and otherwise small strains.
    fn strains(
        &self,
        displacement: impl Fn(usize) -> [f64; 3],
        strains: &mut [f64],
        deformations: &mut [DeformationGradient],
    ) {
        dispatch!(self.level, simd => self.strains_on(simd, displacement, strains, deformations));
    }

    #[inline(always)]
    fn strains_on<S: Simd>(
        &self,
        simd: S,
        displacement: impl Fn(usize) -> [f64; 3],
        strains: &mut [f64],
        deformations: &mut [DeformationGradient],
    ) {
        let mut points = (self.gradients.chunks_exact(self.packs_per_element))
            .zip(strains.chunks_exact_mut(self.points.components));
        let mut deformations = deformations.iter_mut();
        let mut u = [NodePack::default(); MAX_NODES.div_ceil(LANES)];
        for nodes in self.functions.chunks_exact(self.functions_per_element) {
            for (u, nodes) in u.iter_mut().zip(nodes.chunks(LANES)) {
                *u = pack(nodes.iter().map(|&node| displacement(node)));
            }
            for (gradients, strain) in points.by_ref().take(self.points_per_element) {
                match deformations.next() {
                    Some(f) => *f = kinematics::deformation(simd, gradients, &u, strain),
                    None => kinematics::strain(simd, gradients, &u, strain),
                }
            }
        }
    }

    #[inline(always)]
    fn forces_on<S: Simd>(&mut self, simd: S) {
        let stresses = self.points.stress.chunks_exact(self.points.components);
        let gradients = self.gradients.chunks_exact(self.packs_per_element);
        let mut points = gradients.zip(stresses).zip(&self.volumes);
        let mut deformations = self.points.current.deformation.iter();
        self.forces.fill(NodePack::default());
        for forces in self.forces.chunks_exact_mut(self.packs_per_element) {
            for ((gradients, stress), &volume) in points.by_ref().take(self.points_per_element) {
                let mut stress = kinematics::weighted_stress(stress, volume);
                if let Some(f) = deformations.next() {
                    stress = kinematics::nominal_stress(f, &stress);
                }
                for (force, gradients) in forces.iter_mut().zip(gradients) {
                    let (gradients, sum) = (load(simd, gradients), load(simd, force));
                    *force = store(kinematics::add_force(gradients, &stress, sum));
                }
            }
        }
    }

    #[inline(always)]
    fn condense_on<S: Simd>(&self, simd: S, element: usize, condensed: &mut Condensed) {
        for function in 0..FUNCTIONS {
            let rows = self.stiffness_on(simd, element, function, FUNCTIONS.div_ceil(LANES));
            condensed.set_rows(function, &rows);
        }
        condensed.eliminate();
    }

    /// `packs` is `packs_per_element`; where the caller knows it as a constant, the sums stay in registers.
    #[inline(always)]
    fn stiffness_on<S: Simd>(
        &self,
        simd: S,
        element: usize,
        node: usize,
        packs: usize,
    ) -> NodeRows {
        let mut sums = NodeRows::default();
        for point in element * self.points_per_element..(element + 1) * self.points_per_element {
            let gradients = &self.gradients[point * packs..][..packs];
            let weighted_gradient = gradients[node / LANES].each_ref();
            let weighted_gradient =
                weighted_gradient.map(|lanes| self.volumes[point] * lanes[node % LANES]);
            let tangent = self.points.tangent_of(point);
            let rows = match self.points.current.deformation.get(point) {
                Some(f) => {
                    let stress = self.points.geometric_stress(point);
                    kinematics::finite_tangent_rows(simd, weighted_gradient, tangent, f, stress)
                }
                None => kinematics::tangent_rows(simd, weighted_gradient, tangent),
            };
            for (sums, gradients) in sums.iter_mut().zip(gradients) {
                let gradients = load(simd, gradients);
                for (sum, row) in sums.iter_mut().zip(&rows) {
                    *sum = store(kinematics::add_force(gradients, row, load(simd, sum)));
                }
            }
        }
        sums
    }
}

/// How far a node or a mode has moved from its `origin`.
#[inline(always)]
fn displacement_from(origin: Option<&[f64]>, displacement: &[f64], node: usize) -> [f64; 3] {
    let now = displacement.as_chunks::<3>().0[node];
    origin.map_or(now, |origin| {
        [0, 1, 2].map(|axis| now[axis] - origin[3 * node + axis])
    })
}

/// Adds one node's stiffness, which `rows` gives by pack and axis, to the blocks at `slots`.
#[inline(always)]
fn scatter<'a>(slots: &[u32], row: &mut [Block], rows: impl Fn(usize, usize) -> &'a NodePack) {
    for (other, &slot) in slots.iter().enumerate() {
        for (axis, entries) in row[slot as usize].iter_mut().enumerate() {
            for (entry, lanes) in entries.iter_mut().zip(rows(other / LANES, axis)) {
                *entry += lanes[other % LANES];
            }
        }
    }
}

#[inline(always)]
fn pack(vectors: impl Iterator<Item = [f64; 3]>) -> NodePack {
    let mut pack = NodePack::default();
    for (lane, vector) in (0..LANES).zip(vectors) {
        [pack[0][lane], pack[1][lane], pack[2][lane]] = vector;
    }
    pack
}
