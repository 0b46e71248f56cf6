//! VTU files and the PVD series that lists them, for ParaView.

use std::path::{Path, PathBuf};

use anyhow::Result;
use base64::{Engine, engine::general_purpose::STANDARD};

use super::{snapshot::Snapshot, steps};
use crate::fe::element::ElementType;
use crate::fe::model::Model;
use crate::fe::solver::Increment;
use crate::files::output::{self, AppendFile};
use crate::report::html::escape;

pub struct FrameSeries {
    directory: PathBuf,
    stem: String,
    /// The frames to spread over the run.
    frame_count: usize,
    /// How many of the `frame_count` equal parts of the run the last frame had passed.
    passed: usize,
    written: usize,
    last_time: Option<f64>,
    /// The PVD file, once the first frame is written.
    index: Option<AppendFile>,
}

impl FrameSeries {
    /// Removes the series of an earlier run, whose further frames would pass for this one's.
    pub fn create(directory: &Path, stem: &str, frame_count: usize) -> Result<Self> {
        let series = Self {
            directory: directory.to_owned(),
            stem: stem.to_owned(),
            frame_count,
            passed: 0,
            written: 0,
            last_time: None,
            index: None,
        };
        let frames = (0..).map(|frame| directory.join(series.frame_name(frame)));
        for path in frames
            .take_while(|path| path.exists())
            .chain([series.index_path()])
        {
            output::remove(&path)?;
        }
        Ok(series)
    }

    fn index_path(&self) -> PathBuf {
        self.directory.join(format!("{}.pvd", self.stem))
    }

    fn frame_name(&self, frame: usize) -> String {
        // An XML attribute cannot hold these, and ParaView takes a backslash for a folder.
        let odd = |c: char| c.is_control() || matches!(c, '\\' | '\u{fffe}' | '\u{ffff}');
        format!("{}_{:04}.vtu", self.stem.replace(odd, "_"), frame + 1)
    }

    /// Writes a frame if one is due. Each step gets an equal share of them, and one at its end.
    pub fn offer(
        &mut self,
        model: &Model,
        increment: &Increment,
        snapshot: &Snapshot,
    ) -> Result<()> {
        let (progress, steps) = (steps::done(model, increment), model.steps.len());
        let per_step = match self.frame_count / steps {
            0 => self.frame_count as f64 / steps as f64,
            whole => whole as f64,
        };
        let passed = (progress * per_step + 1e-6) as usize;
        if passed > std::mem::replace(&mut self.passed, passed) {
            self.write(model, snapshot)
        } else {
            Ok(())
        }
    }

    /// Writes a frame, unless it is the last one again or none is wanted.
    pub fn write(&mut self, model: &Model, snapshot: &Snapshot) -> Result<()> {
        if self.frame_count == 0 || self.last_time.replace(snapshot.time) == Some(snapshot.time) {
            return Ok(());
        }
        let name = self.frame_name(self.written);
        let path = self.directory.join(&name);
        output::write(&path, frame(model, snapshot))?;
        let entry = format!(
            "<DataSet timestep=\"{}\" file=\"{}\"/>\n",
            snapshot.time,
            escape(&name)
        );
        self.list(&entry)?;
        self.written += 1;
        Ok(())
    }

    /// Writes over the closing tags, so that the series can be opened while the run goes on.
    fn list(&mut self, entry: &str) -> Result<()> {
        let closing = closing("Collection");
        if let Some(index) = &mut self.index {
            return index.append(closing.as_bytes(), [entry, &closing].concat().as_bytes());
        }
        let index = self.index.insert(AppendFile::create(&self.index_path())?);
        index.append(b"", document("Collection", entry).as_bytes())
    }
}

fn closing(kind: &str) -> String {
    format!("</{kind}>\n</VTKFile>\n")
}

fn document(kind: &str, body: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n\
         <VTKFile type=\"{kind}\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n\
         <{kind}>\n{body}{}",
        closing(kind)
    )
}

/// VTK orders the nodes of these cells as the deck does.
fn cell_type(kind: ElementType) -> u8 {
    match kind {
        ElementType::T3d2 => 3,
        ElementType::C3d4 => 10,
        ElementType::C3d10 => 24,
        ElementType::C3d8 | ElementType::C3d8i | ElementType::C3d8r => 12,
        ElementType::C3d20 | ElementType::C3d20r => 25,
    }
}

fn frame(model: &Model, snapshot: &Snapshot) -> String {
    let cells = || snapshot.cells.iter();
    // ParaView has yz before xz.
    let tensor = |[xx, yy, zz, xy, xz, yz]: [f64; 6]| [xx, yy, zz, xy, yz, xz];
    let on_cells = [
        field("stress", 6, cells().flat_map(|cell| tensor(cell.stress))),
        field(
            "max_principal_strain",
            1,
            cells().map(|cell| cell.principal_strain),
        ),
        field("von_mises", 1, cells().map(|cell| cell.von_mises)),
        field(
            "martensite_fraction",
            1,
            cells().map(|cell| cell.martensite_fraction),
        ),
        field(
            "transformation_strain",
            6,
            cells().flat_map(|cell| tensor(cell.transformation_strain)),
        ),
    ];
    let on_nodes = field("temperature", 1, snapshot.temperature.iter().copied());
    grid(
        model,
        &snapshot.displacement,
        &on_nodes,
        &on_cells.concat(),
        "martensite_fraction",
    )
}

/// The mesh with further [`field`]s. ParaView starts with the colours of the one named `shown`.
pub fn grid(
    model: &Model,
    displacement: &[f64],
    on_nodes: &str,
    on_cells: &str,
    shown: &str,
) -> String {
    let (nodes, elements) = (model.nodes.iter(), model.elements.iter());
    let ends = elements.clone().scan(0, |end, element| {
        *end += element.nodes.len();
        Some(*end)
    });
    let piece = [
        format!(
            "<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n",
            nodes.len(),
            elements.len()
        ),
        array(
            "position",
            "Float64",
            3,
            nodes
                .clone()
                .flat_map(|node| node.position)
                .map(f64::to_le_bytes),
        ),
        "</Points>\n<Cells>\n".into(),
        integers(
            "connectivity",
            elements
                .clone()
                .flat_map(|element| element.nodes.iter().copied()),
        ),
        integers("offsets", ends),
        array(
            "types",
            "UInt8",
            1,
            elements.clone().map(|element| [cell_type(element.kind)]),
        ),
        "</Cells>\n<PointData Vectors=\"displacement\">\n".into(),
        field("displacement", 3, displacement.iter().copied()),
        on_nodes.into(),
        integers("node", nodes.map(|node| node.label as usize)),
        format!("</PointData>\n<CellData Scalars=\"{shown}\">\n{on_cells}"),
        integers("element", elements.map(|element| element.label as usize)),
        "</CellData>\n</Piece>\n".into(),
    ];
    document("UnstructuredGrid", &piece.concat())
}

pub fn field(name: &str, components: usize, values: impl Iterator<Item = f64>) -> String {
    array(
        name,
        "Float32",
        components,
        values.map(|value| (value as f32).to_le_bytes()),
    )
}

fn integers(name: &str, values: impl Iterator<Item = usize>) -> String {
    array(
        name,
        "Int32",
        1,
        values.map(|value| (value as i32).to_le_bytes()),
    )
}

/// Base64 of the byte count followed by the bytes.
fn array<const N: usize>(
    name: &str,
    kind: &str,
    components: usize,
    values: impl Iterator<Item = [u8; N]>,
) -> String {
    let mut bytes = vec![0; 8];
    values.for_each(|value| bytes.extend_from_slice(&value));
    let count = bytes.len() as u64 - 8;
    bytes[..8].copy_from_slice(&count.to_le_bytes());
    let components = if components > 1 {
        format!(" NumberOfComponents=\"{components}\"")
    } else {
        String::new()
    };
    format!(
        "<DataArray Name=\"{name}\" type=\"{kind}\"{components} format=\"binary\">{}</DataArray>\n",
        STANDARD.encode(bytes)
    )
}
