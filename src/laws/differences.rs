//! For the tests of the equations: a derivative against central differences.

#[track_caller]
pub(super) fn assert_derivative(found: f64, function: impl Fn(f64) -> f64, at: f64) {
    let step = 1e-5 * at;
    let difference = (function(at + step) - function(at - step)) / (2.0 * step);
    approx::assert_relative_eq!(
        found,
        difference,
        max_relative = 1e-7,
        epsilon = 1e-9 * function(at).abs()
    );
}
