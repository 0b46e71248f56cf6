//! The order of elimination: nested dissection or minimum degree, whichever costs less.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use crate::Graph;

/// A part with no more cliques than this is not cut again.
const LEAF_SIZE: usize = 2;

/// Nodes that are all coupled, as an element's are.
#[derive(Clone, Debug)]
pub struct Clique {
    /// Each node once.
    pub nodes: Vec<u32>,
    /// Where it lies. This affects the cost of a solve and never its result.
    pub centre: [f64; 3],
}

/// Every node once, in an order that keeps the factor small.
pub fn elimination_order(nodes: usize, cliques: &[Clique]) -> Vec<u32> {
    let members: Vec<&[u32]> = cliques.iter().map(|c| c.nodes.as_slice()).collect();
    let graph = Graph::new(nodes, &members);
    let (dissection, degree) = rayon::join(
        || {
            let order = nested_dissection(nodes, cliques);
            (cost(&graph, &order), order)
        },
        || minimum_degree(&graph).map(|order| (cost(&graph, &order), order)),
    );
    match degree {
        Some(degree) if degree.0 < dissection.0 => degree.1,
        _ => dissection.1,
    }
}

fn minimum_degree(graph: &Graph) -> Option<Vec<u32>> {
    let n = graph.nodes();
    let starts: Vec<u32> = graph.starts.iter().map(|&start| start as u32).collect();
    let pattern = SymbolicSparseColMatRef::new_checked(n, n, &starts, None, &graph.targets);
    let (mut order, mut inverse) = (vec![0; n], vec![0; n]);
    let mut memory = MemBuffer::new(amd::order_scratch::<u32>(n, graph.targets.len()));
    let stack = MemStack::new(&mut memory);
    amd::order(&mut order, &mut inverse, pattern, Default::default(), stack).ok()?;
    Some(order)
}

/// The sum of the squared column counts of the factor, to which its work is proportional.
fn cost(graph: &Graph, order: &[u32]) -> f64 {
    let n = order.len();
    let mut rank = vec![0; n];
    for (position, &node) in order.iter().enumerate() {
        rank[node as usize] = position;
    }
    let (mut parent, mut visited, mut counts) = (vec![n; n], vec![n; n], vec![0.0_f64; n]);
    for (row, &node) in order.iter().enumerate() {
        for &other in graph.neighbours(node as usize) {
            // A row of the factor holds the paths from its entries up the elimination tree.
            let mut column = rank[other as usize];
            while column < row && visited[column] != row {
                visited[column] = row;
                counts[column] += 1.0;
                parent[column] = parent[column].min(row);
                column = parent[column];
            }
        }
    }
    counts.iter().map(|count| count * count).sum()
}

/// Cuts between cliques, so that a separator is one sheet of nodes for quadratic elements too.
fn nested_dissection(nodes: usize, cliques: &[Clique]) -> Vec<u32> {
    let mut dissection = Dissection {
        placed: vec![false; nodes],
        spans: vec![(0, 0); nodes],
        reversed: Vec::with_capacity(nodes),
    };
    dissection.split(&mut cliques.iter().collect::<Vec<_>>());
    (0..nodes as u32).for_each(|node| dissection.place(node));
    dissection.reversed.reverse();
    dissection.reversed
}

struct Dissection {
    placed: Vec<bool>,
    /// For each node, the first and last clique of the present part that holds it.
    spans: Vec<(usize, usize)>,
    /// The order so far, last node first.
    reversed: Vec<u32>,
}

impl Dissection {
    fn place(&mut self, node: u32) {
        if !std::mem::replace(&mut self.placed[node as usize], true) {
            self.reversed.push(node);
        }
    }

    fn split(&mut self, part: &mut [&Clique]) {
        let mut open: Vec<u32> = (part.iter().flat_map(|clique| &clique.nodes).copied())
            .filter(|&node| !self.placed[node as usize])
            .collect();
        open.sort_unstable();
        open.dedup();
        if part.len() <= LEAF_SIZE || open.len() <= LEAF_SIZE {
            open.into_iter().for_each(|node| self.place(node));
            return;
        }
        let (_, cut, axis) = (0..3)
            .map(|axis| {
                self.sort_along(part, axis);
                let (price, cut) = self.best_cut(part.len(), &open);
                (price, cut, axis)
            })
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .expect("there are three axes");
        self.sort_along(part, axis);
        for node in open {
            let (first, last) = self.spans[node as usize];
            if first < cut && cut <= last {
                self.place(node);
            }
        }
        let (left, right) = part.split_at_mut(cut);
        self.split(left);
        self.split(right);
    }

    fn sort_along(&mut self, part: &mut [&Clique], axis: usize) {
        part.sort_by(|a, b| a.centre[axis].total_cmp(&b.centre[axis]));
        for (position, clique) in part.iter().enumerate().rev() {
            for &node in &clique.nodes {
                self.spans[node as usize].0 = position;
            }
        }
        for (position, clique) in part.iter().enumerate() {
            for &node in &clique.nodes {
                self.spans[node as usize].1 = position;
            }
        }
    }

    /// The cut that severs the fewest nodes for its balance, with that price.
    fn best_cut(&self, cliques: usize, open: &[u32]) -> (f64, usize) {
        let mut change = vec![0.0; cliques + 1];
        for &node in open {
            let (first, last) = self.spans[node as usize];
            change[first + 1] += 1.0;
            change[last + 1] -= 1.0;
        }
        let (mut severed, mut best) = (1.0, (f64::INFINITY, cliques / 2));
        for (cut, change) in change.iter().enumerate().take(cliques).skip(1) {
            severed += change;
            let price = severed / (cut as f64 * (cliques - cut) as f64);
            // Keeping an eighth on each side bounds the depth of the recursion.
            if price < best.0 && 8 * cut.min(cliques - cut) >= cliques {
                best = (price, cut);
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dissection_of_a_cube_ends_with_a_middle_plane_and_beats_minimum_degree() {
        let (cells, side) = (12, 13);
        let cliques: Vec<Clique> = (0..cells * cells * cells)
            .map(|cell| {
                let at = [cell % cells, cell / cells % cells, cell / (cells * cells)];
                let corner = |c: u32| {
                    at[0] + (c & 1) + side * (at[1] + (c >> 1 & 1) + side * (at[2] + (c >> 2)))
                };
                Clique {
                    nodes: (0..8).map(corner).collect(),
                    centre: at.map(f64::from),
                }
            })
            .collect();
        let nodes = side.pow(3) as usize;
        let mut order = elimination_order(nodes, &cliques);
        assert!(order.iter().rev().take(169).all(|node| node % side == 6));

        let members: Vec<&[u32]> = cliques.iter().map(|c| c.nodes.as_slice()).collect();
        let graph = Graph::new(nodes, &members);
        assert!(cost(&graph, &order) < cost(&graph, &minimum_degree(&graph).unwrap()));

        order.sort_unstable();
        assert!(order.into_iter().eq(0..nodes as u32));
    }
}
