//! Each bad deck is refused with its line and its cause.

use super::support::{CAE, ROD, STEPS, TOOLS, edit, parse};

/// Each case is the text to replace, its replacement and a part of the message.
fn check(deck: &str, cases: &[(&str, &str, &str)]) {
    for &(old, new, expected) in cases {
        let Err(error) = parse(&edit(deck, old, new)) else {
            panic!("{new} was accepted")
        };
        let message = error.to_string();
        assert!(
            message.starts_with("job.inp:") && message.contains(expected),
            "{new} gave: {message}"
        );
    }
}

#[test]
#[rustfmt::skip]
fn what_would_change_the_answer_is_named() {
    check(STEPS, &[
        ("*STEP", "*Step,\nnlgeom=maybe", ":49: *STEP, NLGEOM=MAYBE is not supported"),
        ("*BOUNDARY", "*TRANSFORM, NSET=TOP, TYPE=S\n*BOUNDARY", "TYPE=S is not supported"),
        ("*BOUNDARY", "*TRANSFORM, NSET=TOP\n1, 0, 0, 2, 0, 0\n*BOUNDARY", ":47: the two points are in line"),
        ("*BOUNDARY", "*MATERIAL, NAME=SPARE\n*PLASTIC\n*TIE\n*BOUNDARY", ":48: *TIE is not"),
        ("*STEP", "*STEP, PERTURBATION", "PERTURBATION of *STEP"),
        ("*BOUNDARY", "*CONTACT\n*BOUNDARY", ":46: *CONTACT is not supported"),
        ("*EXPANSION", "*PLASTIC\n*EXPANSION", "*PLASTIC is not supported; this solver"),
        ("*BOUNDARY", "*BOUNDRY", "did you mean *BOUNDARY?"),
        ("TYPE=C3D8", "TYPE=C3D8H", "element type C3D8H"),
        ("2, P2, 30.", "EALL, GRAV, 9810., 0, 0, -1", "GRAV is not supported"),
        ("=STEEL\n*AMP", "=STEEL, ORIENTATION=A\n*AMP", "orientation A is not defined"),
        ("TYPE=TEMPERATURE", "TYPE=STRESS", "TYPE=STRESS is not supported"),
        ("NAME=PULSE", "NAME=PULSE, DEFINITION=PERIODIC", "DEFINITION=PERIODIC"),
        ("BASE, 1, 3", "BASE, 11, 11, 20.", "*TEMPERATURE"),
        ("TOP, 1, 10.", "TOP, 4, 10.", "degree of freedom 4"),
        ("*CLOAD\n9, 1, -20.", "*CLOAD\n*CLOAD, OP=NEW", "OP=NEW must be on the first"),
    ]);
}

#[test]
#[rustfmt::skip]
fn typing_errors_are_named() {
    check(STEPS, &[
        ("TOP, 1, 10.", "TOPP, 1, 10.", ":53: node set TOPP is not defined; did you mean TOP?"),
        ("TOP, 1, 10.", "TOP, 1, 10,5", "decimal comma"),
        ("TOP, 1, 10.", "TOP, 1, NaN", "not a finite number"),
        ("TOP, 1, 10.", "TOP, 1", "the force is missing"),
        ("9, 10\n", "1 2\n", "separate fields with commas"),
        ("9, 10\n", "9, 13\n", "node 13 is not defined"),
        ("3, 1.1, 1., 0.", "3, 1,1, 1, 0", "decimal comma"),
        ("3, 1.1, 1., 0.", "3 1.1 1. 0.", "separate fields with commas"),
        ("3, 1.1, 1., 0.", "2, 1.1, 1., 0.", "node 2 is defined twice"),
        ("1, 1, 2, 3, 4, 5, 6, 7, 8", "1, 5, 6, 7, 8, 1, 2, 3, 4", ":17: element 1 is inverted"),
        ("1, 1, 2, 3, 4, 5, 6, 7, 8", "1, 1, 2, 3, 4, 1, 2, 3, 4", "element 1 is flat"),
        ("1, 1, 2, 3, 4, 5, 6, 7, 8", "1, 1, 2, 3, 4, 5, 6, 7", "lists 7 nodes, but a C3D8 has 8"),
        ("*SOLID SECTION", "**", "element 1 is in no *SOLID SECTION"),
        ("210000., 0.3, 0.\n150000., 0.35, 200.", "210000,0,3", "\"0,3\" may hold a decimal comma"),
        ("1.2E-5, 0.\n1.8E-5, 200.", "1,2E-5", "may hold a decimal comma"),
        ("210000., 0.3", "210000., 0.5", "Poisson's ratio 0.5"),
        ("0.35, 200.", "0.35, -1.", "must be above"),
        ("0.5, 2., 1., 0.5", "0.5, 2., 0.4, 0.5", "back in time"),
        ("2, P2, 30.", "2, P7, 30.", "has no face 7"),
        ("12, 3, 40.", "12, 1, 40.", "same amplitude"),
        ("12, 3, 1., 11", "1, 3, 1., 11", "is prescribed, and is also the first term"),
        ("12, 3, 1., 11", "11, 3, 1., 12", "already the first term"),
        ("12, 3, 1., 11", "12, 3, 0., 11", "does not determine its first term"),
        ("0.25, 1.", "2., 1.", "longer than the step period"),
        ("*END STEP", "**", "has no *END STEP"),
        ("*STATIC, DIRECT\n0.25, 1.", "**", "has no *STATIC"),
        ("*HEADING", "*INCLUDE, INPUT=lost.inp", "lost.inp is not found"),
    ]);
    check(ROD, &[
        ("*STEP", "*STEP, NLGEOM", "NLGEOM is not supported with trusses"),
        ("CONSTANTS=12", "CONSTANTS=12, hybrid formulation=total", "HYBRID FORMULATION=TOTAL is not"),
        ("0.033", "0,033", "may hold a decimal comma"),
        ("CONSTANTS=12", "CONSTANTS=13", "CONSTANTS=13, but 12 values follow"),
        ("194., 241.\n** Af, H, rho*ds0, hardening (0 = quadratic)\n", "194.\n241., ", "shift the constants"),
        ("*DEPVAR", "*EXPANSION\n1.E-5\n*DEPVAR", "count twice"),
        ("NALL, 310.", "TIP, 310.", "node 1 of this material has no temperature"),
        ("UMAT\n0.1", "UMAT", "truss 1 needs a positive cross-section"),
        ("2, 0.1,", "2, 0.0,", "its nodes coincide"),
    ]);
    check(CAE, &[
        ("*End Part", "**", "is *END PART missing?"),
        ("Left, part=\"Unit cube\"", "Left, part=Cube", "part CUBE is not defined"),
        ("instance=Left", "instance=Middle", "instance MIDDLE is not defined"),
        ("RP, 3, 65.", "RP, 1, 65.", "acts on nothing"),
    ]);
}

#[test]
#[rustfmt::skip]
fn contact_that_is_a_hosts_job_or_makes_no_sense_is_named() {
    let change = |cards: &str| format!("{cards}\n*END STEP");
    check(TOOLS, &[
        ("TOP, PUNCH", "TOP, BOTTOM", "contact between two deforming bodies is not supported"),
        ("TOP, PUNCH", "TOP,", "self-contact is not supported"),
        ("TOP, PUNCH", "PUNCH, TOP", "the body comes first"),
        ("TOP, PUNCH", "TOP, PUNCK", "surface PUNCK is not defined; did you mean PUNCH?"),
        ("TOP, PUNCH", "BOTTOM, FLOOR", "a pair already"),
        ("TYPE=R3D4", "TYPE=S4R", "element type S4R is not supported"),
        ("*STATIC", "*DYNAMIC", "*DYNAMIC is not supported; this solver does statics"),
        ("22, 1, 6", "22, 1, 2", "a tool that the solver would have to move is not supported: degree of freedom 3 of node 22"),
        ("22, 1, 6", "22, 1, 6\n12, 1", "a *RIGID BODY carries it"),
        ("21, 3, 3,", "7, 4, 4,", "only the reference node of a *RIGID BODY turns"),
        ("21, ELSET=PUNCH", "21, ELSET=BLOCK", "a *RIGID BODY of solid elements"),
        ("REF NODE=21", "REF NODE=PUNCH", "must be one node"),
        ("REF NODE=22", "REF NODE=21", "node 21 is in another *RIGID BODY"),
        (", ANALYTICAL SURFACE=FLOOR", "", "FLOOR is in no *RIGID BODY"),
        ("ELSET=BLOCK, MATERIAL", "ELSET=PUNCH, MATERIAL", "a surface element of a tool is named"),
        ("11, 11, 12, 13, 14", "11, 11, 13, 12, 14", "is folded"),
        ("PUNCH, SNEG", "PUNCH, SNEG\nPUNCH, SPOS", "do not all face one side"),
        ("PUNCH, SNEG", "PUNCH, SNEG\nBLOCK, S1", "mixes faces"),
        ("BLOCK, S2", "BLOCK, SPOS", "has no side SPOS or SNEG"),
        ("LINE, 5., 0.", "LINE, -5., 0.", "no length"),
        ("LINE, 5., 0.", "CIRCL, 5., 0., 1., 9.", "one distance from its centre"),
        ("LINE, 5., 0.", "PARAB, 0., 1., 5., 0.", "PARAB is not supported"),
        ("LINE, 5., 0.", "LINE, 5., 0.\nLINE, 0., 0.", "no fillet fits"),
        ("START, -5., 0.\n", "", "needs a START line"),
        ("0., 1., 0.\nSTART", "2., 0., 0.\nSTART", "are in line"),
        ("=HARD", "=EXPONENTIAL", "=EXPONENTIAL is not supported"),
        ("=HARD", "=LINEAR", "needs a positive slope"),
        ("=HARD", "=HARD, NO SEPARATION", "NOSEPARATION of *SURFACE BEHAVIOR"),
        ("0.001\n0.3", "0.001\n0,3", "decimal comma"),
        ("0.001\n0.3", "0.001\n0.3, 0.\n0.2, 1.", "depends on slip rate"),
        ("INTERACTION=ROUGH", "INTERACTION=ROUGH, TIED", "TIED of *CONTACT PAIR"),
        ("INTERACTION=ROUGH", "INTERACTION=ROUGH, SMOOTH=0.", "so that the normal is continuous"),
        ("INTERACTION=ROUGH", "INTERACTION=TOUGH", "did you mean ROUGH?"),
        ("*END STEP", &change("*FRICTION\n0.1"), "in a step a *CHANGE FRICTION"),
        ("*END STEP", &change("*CHANGE FRICTION, INTERACTION=ROUGH"), "needs RESET, or a *FRICTION"),
        ("*END STEP", &change("*MODEL CHANGE\nBLOCK"), "either ADD or REMOVE"),
        ("*END STEP", &change("*MODEL CHANGE, ADD\nBLOCK"), "was not out of the model"),
        ("*END STEP", &change("*MODEL CHANGE, ADD=WITH STRAIN\nBLOCK"), "use STRAIN FREE"),
        ("*END STEP", &change("*MODEL CHANGE, TYPE=CONTACT PAIR, REMOVE\nTOP, FLOOR"), "no *CONTACT PAIR has slave TOP"),
    ]);
}

#[test]
#[rustfmt::skip]
fn absurd_sizes_are_refused() {
    let doubling: String = (0..60).map(|i| format!("*NSET, NSET=S{}\nS{i}, S{i}\n", i + 1)).collect();
    check(STEPS, &[
        ("1, 4, 1", "1, 999999999, 1", "the limit is 10000000"),
        ("1, 4, 1", "1, 4, 0", "GENERATE increment 0"),
        ("1, 4, 1", "4, 1, 1", "backwards"),
        ("12, 0., 1., 2.", "2000000000, 0., 1., 2.", "outside the limits, 1 to 999999999"),
        ("12, 0., 1., 2.", "99999999999999999999999, 0., 1., 2.", "outside the limits"),
        ("12, 0., 1., 2.", "12, 0., 1., 1e40", "the limits are 1e-30 and 1e30"),
        ("*EQUATION\n2", "*EQUATION\n1e18", "is missing"),
        ("0.25, 1.", "1e-300, 1.", "below the limit"),
        ("0.25, 1.", "1e29, 1e29", "vanish beside the total time"),
        ("*SURFACE", &format!("*NSET, NSET=S0\nNALL\n{doubling}*SURFACE"), "expand past the limit"),
    ]);
}

#[test]
#[rustfmt::skip]
fn found_by_fuzzing() {
    check(STEPS, &[
        ("12, 3, 40.", "12, 3, 1e308", "beyond the limit of 1e100"),
    ]);
}
