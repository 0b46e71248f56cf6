//! Writes the paper's bars as decks, in m, MN, MPa and K.

use std::fmt::Write;

/// PROPS 1 to 11 for the paper's NiTi50, with Poisson's ratio taken as 0.33.
pub const NITI50: [f64; 11] = [
    32500.0, 23000.0, 0.33, 22e-6, 300.0, 226.0, 194.0, 241.0, 290.0, 0.033, -0.1155,
];
pub const HARDENING_LAWS: [&str; 4] = ["quadratic", "cosine", "exponential", "smooth"];
/// n1 to n4 of the smooth law. The paper gives none.
pub const SMOOTH_EXPONENT: f64 = 0.5;
pub const TRUSS_AREA: f64 = 0.1;

/// Both bars lie along y, are held at y = 0 and are pulled at the far end, the node set `TIP`.
#[derive(Clone, Copy, Debug)]
pub enum BarMesh {
    /// 1 m long, in this many elements.
    Truss(usize),
    /// 1 × 5 × 1 m, with this many hexahedra along x, y and z, on three planes of symmetry.
    Symmetric([usize; 3]),
    /// The same, with the end y = 0 clamped.
    Clamped([usize; 3]),
}

/// A step: temperature and axial stress ramp to these values.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    pub temperature: f64,
    pub stress: f64,
    pub increments: usize,
}

#[derive(Clone, Debug)]
pub struct Bar {
    pub shape: BarMesh,
    /// An index into [`HARDENING_LAWS`].
    pub hardening: usize,
    /// The first leg's temperature is also the initial one.
    pub legs: Vec<Leg>,
    /// Whether cutbacks are forbidden.
    pub direct: bool,
    /// Cards to add to the first step.
    pub requests: &'static str,
}

impl Bar {
    /// A bar brought to a temperature and stress in one increment.
    pub fn new(shape: BarMesh, temperature: f64, stress: f64) -> Self {
        let empty = Self {
            shape,
            hardening: 0,
            legs: Vec::new(),
            direct: false,
            requests: "",
        };
        empty.then(temperature, stress, 1)
    }

    pub fn then(mut self, temperature: f64, stress: f64, increments: usize) -> Self {
        self.legs.push(Leg {
            temperature,
            stress,
            increments,
        });
        self
    }

    pub fn deck(&self) -> String {
        let mut deck = String::new();
        self.write(&mut deck).expect("a string takes any text");
        deck
    }

    fn write(&self, deck: &mut String) -> std::fmt::Result {
        match self.shape {
            BarMesh::Truss(elements) => write_truss(deck, elements)?,
            BarMesh::Symmetric(cells) | BarMesh::Clamped(cells) => write_solid(deck, cells)?,
        }
        let mut props = NITI50.to_vec();
        props.push(self.hardening as f64);
        if HARDENING_LAWS[self.hardening] == "smooth" {
            props.extend([SMOOTH_EXPONENT; 4]);
        }
        writeln!(deck, "*MATERIAL, NAME=NITI")?;
        writeln!(deck, "*USER MATERIAL, CONSTANTS={}", props.len())?;
        for line in props.chunks(8) {
            let fields: Vec<String> = line.iter().map(f64::to_string).collect();
            writeln!(deck, "{}", fields.join(", "))?;
        }
        writeln!(
            deck,
            "*DEPVAR\n12\n*SOLID SECTION, ELSET=BAR, MATERIAL=NITI"
        )?;
        match self.shape {
            BarMesh::Truss(_) => writeln!(deck, "{TRUSS_AREA}\n*BOUNDARY\n1, 1, 3")?,
            BarMesh::Symmetric(_) => writeln!(deck, "*BOUNDARY\nX0, 1, 1\nY0, 2, 2\nZ0, 3, 3")?,
            BarMesh::Clamped(_) => writeln!(deck, "*BOUNDARY\nY0, 1, 3")?,
        }
        writeln!(deck, "*INITIAL CONDITIONS, TYPE=TEMPERATURE")?;
        writeln!(deck, "NALL, {}", self.legs[0].temperature)?;
        for (index, leg) in self.legs.iter().enumerate() {
            let direct = if self.direct { ", DIRECT" } else { "" };
            // Time counts the increments, which keeps their size exact.
            writeln!(
                deck,
                "*STEP\n*STATIC{direct}\n1, {}, 1e-5, 1",
                leg.increments
            )?;
            writeln!(deck, "*TEMPERATURE\nNALL, {}", leg.temperature)?;
            match self.shape {
                BarMesh::Truss(_) => {
                    writeln!(deck, "*CLOAD\nTIP, 2, {:.12e}", leg.stress * TRUSS_AREA)?
                }
                _ => writeln!(deck, "*DLOAD\nEND, P5, {:.12e}", -leg.stress)?,
            }
            let requests = if index == 0 { self.requests } else { "" };
            writeln!(deck, "{requests}*END STEP")?;
        }
        Ok(())
    }
}

fn write_truss(deck: &mut String, elements: usize) -> std::fmt::Result {
    writeln!(deck, "*NODE, NSET=NALL")?;
    for node in 0..=elements {
        writeln!(
            deck,
            "{}, 0, {:.12e}, 0",
            node + 1,
            node as f64 / elements as f64
        )?;
    }
    writeln!(deck, "*ELEMENT, TYPE=T3D2, ELSET=BAR")?;
    for element in 1..=elements {
        writeln!(deck, "{element}, {element}, {}", element + 1)?;
    }
    writeln!(deck, "*NSET, NSET=TIP\n{}", elements + 1)
}

/// The last node is the far corner, and the last point of the last element is the nearest to it.
fn write_solid(deck: &mut String, cells: [usize; 3]) -> std::fmt::Result {
    let [nx, ny, nz] = cells;
    let grid = |[nx, ny, nz]: [usize; 3]| {
        (0..nx * ny * nz).map(move |index| [index % nx, index / (nx * nz), index / nx % nz])
    };
    let label = |[i, j, k]: [usize; 3]| 1 + i + (nx + 1) * (k + (nz + 1) * j);
    let nodes = grid(cells.map(|count| count + 1));
    writeln!(deck, "*NODE, NSET=NALL")?;
    for node in nodes.clone() {
        let [x, y, z] = [0, 1, 2].map(|axis| node[axis] as f64 / cells[axis] as f64);
        writeln!(
            deck,
            "{}, {x:.12e}, {:.12e}, {z:.12e}",
            label(node),
            5.0 * y
        )?;
    }
    writeln!(deck, "*ELEMENT, TYPE=C3D8, ELSET=BAR")?;
    for (index, [i, j, k]) in grid(cells).enumerate() {
        let ring = |k| [[i, j, k], [i + 1, j, k], [i + 1, j + 1, k], [i, j + 1, k]];
        let corners = [ring(k), ring(k + 1)].concat();
        let labels: Vec<String> = corners.into_iter().map(|c| label(c).to_string()).collect();
        writeln!(deck, "{}, {}", index + 1, labels.join(", "))?;
    }
    for (name, axis, layer) in [("X0", 0, 0), ("Y0", 1, 0), ("Z0", 2, 0), ("TIP", 1, ny)] {
        writeln!(deck, "*NSET, NSET={name}")?;
        for node in nodes.clone().filter(|node| node[axis] == layer) {
            writeln!(deck, "{}", label(node))?;
        }
    }
    let last = nx * ny * nz;
    writeln!(
        deck,
        "*ELSET, ELSET=END, GENERATE\n{}, {last}",
        last - nx * nz + 1
    )
}
