//! Each derivative against differences, and each reduced form against the equations.

use super::*;
use crate::interface::input::Input;
use crate::laws::differences::assert_derivative;
use crate::laws::lagoudas::fraction::Fraction;
use crate::laws::lagoudas::local::Problem;
use crate::laws::lagoudas::local::non_radial::NonRadial;
use crate::laws::lagoudas::local::reduction::Radial;
use crate::tensor::Family;

/// The paper's alloy with D = −0.08, this hardening law, and this k.
fn alloy(hardening: f64, saturation: f64) -> Alloy {
    let paper = [
        32500.0, 23000.0, 0.33, 22e-6, 300.0, 226.0, 194.0, 241.0, 290.0, 0.033, -0.1155,
    ];
    let rest = [
        hardening, 0.3, 0.5, 0.4, 0.6, 0.0, 0.005, saturation, 10.0, -0.08,
    ];
    Alloy::new(&[&paper[..], &rest].concat()).unwrap()
}

/// A point at ξ = 0.4 whose strain has turned away from its martensite.
fn problem(alloy: &Alloy, family: Family) -> Problem<'_, f64> {
    let input = Input {
        strain: [0.0; 6],
        dstrain: [0.03, -0.011, -0.014, 0.008, 0.0, 0.0],
        temp: 280.0,
        dtemp: 0.0,
        martensite_fraction: 0.4,
        transformation_strain: [0.012, -0.006, -0.006, 0.0, 0.0, 0.0],
        dissipated: 0.0,
    };
    Problem::new(alloy, family, &input)
}

#[test]
fn the_size_of_the_transformation_strain_has_its_derivatives() {
    let alloy = alloy(0.0, 0.02);
    for mises in [5.0, 30.0, 120.0] {
        let at = alloy.magnitude(mises);
        assert_derivative(at.slope, |q| alloy.magnitude(q).value, mises);
        assert_derivative(at.second_derivative, |q| alloy.magnitude(q).slope, mises);
    }
}

#[test]
fn the_critical_force_has_its_derivatives_under_each_hardening_law() {
    for (law, forward, xi) in (0..24).map(|n| (n % 4, n / 4 % 2 == 0, [0.1, 0.45, 0.93][n / 8])) {
        let hardening = alloy(law as f64, 0.0).hardening;
        let branch = |xi: f64| hardening.branch(Fraction::new(xi), forward);
        assert_derivative(
            branch(xi).slope,
            |xi| hardening.critical_force(&branch(xi), 280.0),
            xi,
        );
        let second = branch(xi).scaled_second_derivative / (xi * (1.0 - xi));
        assert_derivative(second, |xi| branch(xi).slope, xi);
    }
}

#[test]
fn the_radial_form_is_the_driving_force_and_has_its_derivatives() {
    let alloy = alloy(0.0, 0.0);
    let problem = problem(&alloy, Family::SOLID);
    let trial = problem.trial_stress();
    let along = trial
        .modes
        .scaled(0.0, 1.5 * alloy.max_strain / trial.mises);
    for (forward, flow, xi) in [(true, along, 0.6), (false, problem.reverse_flow, 0.25)] {
        let exact = |xi: f64| {
            let strain = problem.trial_strain.plus(0.4 - xi, &flow);
            let stress = problem.invariants(problem.hooke(alloy.compliance(xi), &strain));
            problem.driving_forces(&stress)[usize::from(!forward)]
        };
        let reduced = |xi| Radial::new(&problem, &trial, forward).driving_force(&alloy, xi);
        approx::assert_relative_eq!(reduced(xi).value, exact(xi), max_relative = 1e-13);
        assert_derivative(-reduced(xi).stiffness, exact, xi);
        assert_derivative(
            reduced(xi).second_derivative,
            |xi| reduced(xi).stiffness,
            xi,
        );
    }
}

#[test]
fn the_non_radial_form_is_the_driving_force_and_has_its_derivative() {
    let alloy = alloy(0.0, 0.02);
    for family in [Family::SOLID, Family::new(2, 1).unwrap()] {
        let problem = problem(&alloy, family);
        // The flow rule gives the stress from q. Bisection finds the q which that stress has.
        let stress = |xi: f64| {
            let at = |q| {
                problem.invariants(problem.solution(problem.start, Fraction::new(xi), q).stress)
            };
            let (mut low, mut high) = (1.0, 5000.0);
            for _ in 0..70 {
                let middle = 0.5 * (low + high);
                *(if at(middle).mises > middle {
                    &mut low
                } else {
                    &mut high
                }) = middle;
            }
            at(low)
        };
        let (exact, end) = (|xi| problem.driving_forces(&stress(xi))[0], stress(0.8));
        let path = NonRadial::new(&problem, &problem.trial_strain);
        let (reduced, _) = path.driving_force(&problem, [0.8, 0.4, end.mises], end.magnitude);
        approx::assert_relative_eq!(reduced.value, exact(0.8), max_relative = 1e-12);
        assert_derivative(-reduced.stiffness, exact, 0.8);
    }
}

#[test]
fn the_cheap_limits_enclose_the_critical_forces() {
    for (law, xi) in (0..20).map(|n| (n % 4, [0.0, 0.1, 0.45, 0.93, 1.0][n / 4])) {
        let hardening = alloy(law as f64, 0.0).hardening;
        let at = hardening.branches(Fraction::new(xi));
        let [least, most] = hardening.critical_force_limits(xi, 280.0);
        assert!(least <= hardening.critical_force(&at.forward, 280.0) + 1e-12);
        assert!(most >= hardening.critical_force(&at.reverse, 280.0) - 1e-12);
    }
}
