//! Shape functions in natural coordinates.

use super::ElementType;

const HEX_CORNERS: [[f64; 3]; 8] = [
    [-1.0, -1.0, -1.0],
    [1.0, -1.0, -1.0],
    [1.0, 1.0, -1.0],
    [-1.0, 1.0, -1.0],
    [-1.0, -1.0, 1.0],
    [1.0, -1.0, 1.0],
    [1.0, 1.0, 1.0],
    [-1.0, 1.0, 1.0],
];
const TET_CORNERS: [[f64; 3]; 4] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
#[rustfmt::skip]
const HEX_EDGES: [[usize; 2]; 12] = [
    [0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7],
];
const TET_EDGES: [[usize; 2]; 6] = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];

/// N and ∂N/∂(r, s, t) of one node.
type ShapeFunction = (f64, [f64; 3]);

impl ElementType {
    /// The element on the corner nodes alone.
    pub fn linear(self) -> Self {
        match self {
            Self::C3d10 => Self::C3d4,
            Self::C3d8i | Self::C3d8r | Self::C3d20 | Self::C3d20r => Self::C3d8,
            linear => linear,
        }
    }

    /// The two corners beside each midside node.
    pub fn midside_edges(self) -> &'static [[usize; 2]] {
        match self {
            Self::C3d10 => &TET_EDGES,
            Self::C3d20 | Self::C3d20r => &HEX_EDGES,
            _ => &[],
        }
    }

    /// The natural coordinates of a node.
    pub fn natural(self, node: usize) -> [f64; 3] {
        let corners: &[[f64; 3]] = match self.linear() {
            Self::T3d2 => &[[-1.0, 0.0, 0.0], [1.0, 0.0, 0.0]],
            Self::C3d4 => &TET_CORNERS,
            _ => &HEX_CORNERS,
        };
        corners.get(node).copied().unwrap_or_else(|| {
            let [a, b] = self.midside_edges()[node - corners.len()];
            std::array::from_fn(|i| 0.5 * (corners[a][i] + corners[b][i]))
        })
    }

    /// The values and the natural derivatives of all shape functions at `at`.
    pub(super) fn shapes(self, at: [f64; 3]) -> (Vec<f64>, Vec<[f64; 3]>) {
        let shape = |node| match self {
            Self::T3d2 => {
                let sign = self.natural(node)[0];
                (0.5 * (1.0 + sign * at[0]), [0.5 * sign, 0.0, 0.0])
            }
            Self::C3d4 => barycentric(node, at),
            Self::C3d10 => quadratic_tet(node, at),
            Self::C3d8 | Self::C3d8i | Self::C3d8r => tensor_product(self.natural(node), at),
            Self::C3d20 | Self::C3d20r => serendipity(self.natural(node), at),
        };
        (0..self.node_count()).map(shape).unzip()
    }
}

fn product((a, da): ShapeFunction, (b, db): ShapeFunction) -> ShapeFunction {
    (a * b, std::array::from_fn(|i| da[i] * b + a * db[i]))
}

fn barycentric(corner: usize, at: [f64; 3]) -> ShapeFunction {
    match corner {
        0 => (1.0 - at[0] - at[1] - at[2], [-1.0; 3]),
        _ => (at[corner - 1], TET_CORNERS[corner]),
    }
}

/// N = L (2L − 1) at a corner, and 4 La Lb on an edge.
fn quadratic_tet(node: usize, at: [f64; 3]) -> ShapeFunction {
    let scaled = |corner, factor| product(barycentric(corner, at), (factor, [0.0; 3]));
    if node < 4 {
        let (twice, slope) = scaled(node, 2.0);
        product(barycentric(node, at), (twice - 1.0, slope))
    } else {
        let [a, b] = TET_EDGES[node - 4];
        product(barycentric(a, at), scaled(b, 4.0))
    }
}

/// N = Π ½ (1 + rᵢ r), with 1 − r² along the edge of a midside node.
fn tensor_product(node: [f64; 3], at: [f64; 3]) -> ShapeFunction {
    (0..3).fold((1.0, [0.0; 3]), |shape, axis| {
        let (value, slope) = if node[axis] == 0.0 {
            (1.0 - at[axis] * at[axis], -2.0 * at[axis])
        } else {
            (0.5 * (1.0 + node[axis] * at[axis]), 0.5 * node[axis])
        };
        let mut derivative = [0.0; 3];
        derivative[axis] = slope;
        product(shape, (value, derivative))
    })
}

/// A corner's function has the further factor rᵢ r + sᵢ s + tᵢ t − 2.
fn serendipity(node: [f64; 3], at: [f64; 3]) -> ShapeFunction {
    let shape = tensor_product(node, at);
    if node.contains(&0.0) {
        return shape;
    }
    product(
        shape,
        ((0..3).map(|i| node[i] * at[i]).sum::<f64>() - 2.0, node),
    )
}
