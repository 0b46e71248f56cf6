//! One deck in `sma run` and in Debian's CalculiX: a slanted wedge pushes a cantilever down.

use std::process::Command;

use crate::process::{skip, succeed};
use crate::support::{Run, bricks, elastic};

#[test]
fn elastic_contact_agrees_with_calculix() {
    if Command::new("ccx").arg("-v").output().is_err() {
        return skip("ccx (calculix-ccx) is not installed");
    }
    // CalculiX limits sticking by a slope, which the second field gives. The beam slides all the way.
    for (friction, nlgeom) in [
        ("", ""),
        ("", ", NLGEOM"),
        ("*FRICTION\n0.2, 1.e4\n", ", NLGEOM"),
    ] {
        let deck = bricks("B", "C3D8", 1, [10, 2, 2], |[x, y, z]| [10.0 * x, y, z])
            + &bricks("T", "C3D8", 1001, [1, 1, 1], |[x, y, z]| {
                [7.0 + 6.0 * x, 3.0 * y - 1.0, 1.9 - 1.8 * x + z]
            })
            + &elastic(0.3)
            + "*SURFACE INTERACTION, NAME=I\n*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR\n1.e4, 1.e-6\n"
            + friction
            + "*CONTACT PAIR, INTERACTION=I, TYPE=NODE TO SURFACE\nBZ1, TZ0\n*BOUNDARY\nBX0, 1, 3\nT, 1, 3\n"
            + &format!(
                "*STEP, INC=1000{nlgeom}\n*STATIC\n0.05, 1., 1.e-5, 0.05\n*BOUNDARY\nT, 3, 3, -0.5\nT, 1, 1, -0.5\n"
            )
            + "*NODE PRINT, NSET=B, FREQUENCY=1000\nU\n*EL PRINT, ELSET=B, FREQUENCY=1000\nS\n*END STEP\n";
        let run = Run::new(&deck);
        assert!(run.history["normal_force TZ0"][19] > 0.1);
        run.job.write("theirs.inp", &deck);
        succeed(
            Command::new("ccx")
                .arg("theirs")
                .current_dir(run.job.directory()),
        );
        let compared = run
            .job
            .sma("compare job.dat theirs.dat --strict --tolerance 2e-6");
        println!(
            "{}",
            compared.unwrap_or_else(|printed| panic!("{friction}{nlgeom}\n{printed}"))
        );
    }
}
