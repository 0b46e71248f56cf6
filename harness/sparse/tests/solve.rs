//! Systems with a known solution: the right-hand side is made from it, entry by entry.

use sma_sparse::{Error, Graph, Matrix, Solver};

/// A ring of nodes, each coupled to the `reach` that follow it, with entries `value(row, column)`.
fn ring(nodes: usize, reach: usize, value: impl Fn(usize, usize) -> f64) -> Matrix {
    let cliques: Vec<Vec<u32>> = (0..nodes)
        .map(|first| (0..=reach).map(|k| ((first + k) % nodes) as u32).collect())
        .collect();
    let graph = Graph::new(
        nodes,
        &cliques.iter().map(Vec::as_slice).collect::<Vec<_>>(),
    );
    let mut matrix = Matrix::new(graph.clone());
    for row in 0..3 * nodes {
        for column in columns(&graph, row) {
            *matrix.entry_mut(row, column) = value(row, column);
        }
    }
    matrix
}

fn columns(graph: &Graph, row: usize) -> impl Iterator<Item = usize> {
    let nodes = graph.neighbours(row / 3).iter();
    nodes.flat_map(|&node| 3 * node as usize..3 * node as usize + 3)
}

fn noise(a: usize, b: usize) -> f64 {
    ((a * 7919 + b * b * 31) as f64).sin()
}

fn assert_solves(solver: &mut Solver, matrix: &Matrix) {
    let entry = |row: usize, column: usize| matrix.block(row / 3, column / 3)[row % 3][column % 3];
    let rhs: Vec<f64> = (0..matrix.size())
        .map(|row| (columns(matrix.graph(), row).map(|c| entry(row, c) * noise(c, 1))).sum())
        .collect();
    let solution = solver.solve(matrix, &rhs, 1e-12).unwrap();
    for (row, x) in solution.iter().enumerate() {
        assert!((x - noise(row, 1)).abs() < 1e-8, "row {row}: {x}");
    }
}

fn dominant(diagonal: f64) -> impl Fn(usize, usize) -> f64 {
    move |i, j| {
        if i == j {
            diagonal
        } else {
            noise(i.min(j), i.max(j))
        }
    }
}

#[test]
fn a_single_precision_factor_gives_double_accuracy_and_serves_a_nearby_matrix() {
    // The second is large enough to be kept as a compact copy.
    for (nodes, reach) in [(400, 50), (2400, 220)] {
        let diagonal = 8.0 * reach as f64;
        let matrix = ring(nodes, reach, dominant(diagonal));
        let mut solver = Solver::new(matrix.graph()).unwrap();
        assert_solves(&mut solver, &matrix);
        assert!(solver.work().iterations > 1, "the factor is rounded");
        assert_solves(&mut solver, &ring(nodes, reach, dominant(diagonal + 1.0)));
        assert_eq!(solver.work().factorisations, 1);
    }
}

#[test]
fn indefinite_and_unsymmetric_matrices_are_solved() {
    let indefinite = |i: usize, j| dominant([20.0, -20.0][i % 2])(i, j);
    let unsymmetric = |i, j| if i == j { 20.0 } else { noise(i, j) };
    // Its symmetric part is zero, so only pivoting can solve it.
    let skew = |i: usize, j: usize| match (i ^ 1 == j, i < j) {
        (false, _) => 0.0,
        (true, true) => 1.0 + i as f64,
        (true, false) => -1.0 - j as f64,
    };
    let matrices = [
        ring(60, 2, indefinite),
        ring(60, 2, unsymmetric),
        ring(60, 2, skew),
    ];
    let mut solver = Solver::new(matrices[0].graph()).unwrap();
    for matrix in &matrices {
        assert_solves(&mut solver, matrix);
    }
}

#[test]
fn a_matrix_far_from_symmetric_gets_an_exact_factor_without_pivoting() {
    // Its symmetric part is indefinite, and the skew part larger still.
    let entries = |diagonal: f64| {
        move |i: usize, j: usize| match (i == j, i / 3 == j / 3) {
            (true, _) => diagonal * (1.5 + noise(i, i)),
            (_, true) if i < j => 20.0 * diagonal * noise(i, j),
            (_, true) => 0.0,
            _ => 0.01 * noise(i, j),
        }
    };
    // The second is factorised in single precision.
    for (nodes, reach) in [(60, 2), (3000, 25)] {
        let matrix = ring(nodes, reach, entries(reach as f64));
        let mut solver = Solver::new(matrix.graph()).unwrap();
        assert_solves(&mut solver, &matrix);
        for _ in 0..10 {
            let before = solver.work();
            solver.force_refactorisation();
            assert_solves(&mut solver, &matrix);
            let iterations = solver.work().iterations - before.iterations;
            assert_eq!(solver.work().factorisations, before.factorisations + 1);
            assert!((1..=4).contains(&iterations), "{nodes}: {iterations}");
        }
    }
}

#[test]
fn springs_that_nothing_grounds_are_singular_and_one_soft_ground_is_enough() {
    for (nodes, reach) in [(30, 1), (400, 50)] {
        let diagonal = 0.1 * (6 * reach + 2) as f64;
        let mut matrix = ring(nodes, reach, |i, j| if i == j { diagonal } else { -0.1 });
        let mut solver = Solver::new(matrix.graph()).unwrap();
        let verdict = solver.check_definite(&matrix);
        assert!(matches!(verdict, Err(Error::Singular { .. })), "{nodes}");
        *matrix.entry_mut(0, 0) += 1e-6;
        assert_eq!(solver.check_definite(&matrix), Ok(()));
    }
}
