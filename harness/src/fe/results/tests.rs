//! The tools' columns and charts, from increments that are made up here.

use std::{fs, path::Path};

use nalgebra::{Point3, Vector3};

use super::{Options, Writer};
use crate::fe::contact::ToolResult;
use crate::fe::deck;
use crate::fe::model::ToolShape;
use crate::fe::model::{Axis, DrivenSet, Model, Node, Tool};
use crate::fe::solver::{Increment, PointResult};

/// Two cubes with a driven pilot node, four tools, and a driven node of a tool.
fn model() -> Model {
    let text = include_str!("../../../tests/decks/cae.inp");
    let mut model = deck::parse(text, Path::new("job.inp")).unwrap();
    let axis = Some(Axis {
        origin: Point3::origin(),
        along: Vector3::z_axis(),
    });
    let tools = [
        ("CRIMPER", axis),
        ("PUNCH", None),
        ("VESSEL", axis),
        ("IDLE", None),
    ];
    model.tools = Vec::from(tools.map(|(name, axis)| Tool {
        shape: ToolShape::Facets(Vec::new()),
        rigid_body: None,
        name: name.into(),
        axis,
    }));
    model.driven_sets.push(DrivenSet {
        name: "HANDLE".into(),
        axis: 0,
        nodes: vec![model.nodes.len()],
    });
    model.nodes.push(Node {
        label: 9999,
        position: [1e3; 3],
    });
    model.initial_temperature.push(0.0);
    model
}

/// The history and the report of four increments, in which the tool's node moves by `travel`.
fn results(travel: f64) -> [String; 2] {
    let (model, folder) = (model(), tempfile::tempdir().unwrap());
    let mut writer = Writer::create(&model, folder.path(), "job", &Options::default()).unwrap();
    for number in 1..=4 {
        let time = number as f64 / 4.0;
        let round = |diameter, force| {
            let mut tool = ToolResult {
                normal_force: force,
                ..ToolResult::default()
            };
            let radial = tool.radial.insert(Default::default());
            (radial.diameter, radial.force) = (diameter, force);
            tool
        };
        let punch = ToolResult {
            displacement: [0.0, -0.6 * time, 0.8 * time],
            force: [0.0, 30.0 * time, -40.0 * time],
            normal_force: 50.0 * time,
            radial: None,
        };
        let mut displacement = vec![1e-3 * time; 3 * model.nodes.len()];
        *displacement.last_mut().unwrap() = travel * time;
        let increment = Increment {
            step: 0,
            number,
            total_time: time,
            ends_step: number == 4,
            displacement: &displacement,
            force: &displacement,
            temperature: &model.initial_temperature,
            driven_sets: &vec![[time; 2]; model.driven_sets.len()],
            tools: &[
                round(26.0 - 16.0 * time, 7.0 * time),
                punch,
                round(25.0, time),
                ToolResult::default(),
            ],
            point: &|_, _| PointResult::default(),
            state_size: 12,
            solves: 1,
            residuals: &[1.0, 1e-9],
        };
        writer.write(&increment).unwrap();
    }
    writer.finish(None).unwrap();
    ["job_history.csv", "report.html"]
        .map(|name| fs::read_to_string(folder.path().join(name)).unwrap())
}

#[test]
fn the_tools_follow_the_driven_sets_in_the_history() {
    let [history, _] = results(0.0);
    let names: Vec<_> = history.lines().next().unwrap().split(',').collect();
    let last: Vec<_> = history.lines().last().unwrap().split(',').collect();
    assert_eq!(names.len(), last.len());
    let column = |name| names.iter().position(|&other| other == name).unwrap();
    assert_eq!(column("tool_U1 CRIMPER"), column("F1 HANDLE") + 1);
    for (name, value) in [
        ("diameter CRIMPER", 10.0),
        ("radial_force CRIMPER", 7.0),
        ("tool_U3 PUNCH", 0.8),
        ("tool_F2 PUNCH", 30.0),
        ("normal_force PUNCH", 50.0),
        ("diameter VESSEL", 25.0),
    ] {
        assert_eq!(last[column(name)].parse(), Ok(value), "{name}");
    }
}

#[test]
fn each_tool_that_touches_has_the_chart_that_suits_its_motion() {
    let [_, report] = results(0.0);
    let figure = |caption: &str| {
        let caption = format!("<figcaption>{caption}");
        report
            .split("<figure>")
            .find(|figure| figure.contains(&caption))
    };
    for (caption, texts) in [
        ("CRIMPER:", [">Radial force against diameter<", ">22<"]),
        ("PUNCH:", [">50<", "along (0, -0.6, 0.8)"]),
        ("VESSEL:", [">Tool force against time<", ">normal force<"]),
        ("RP,", [">Force against displacement<", "along axis 3"]),
    ] {
        let figure = figure(caption).unwrap();
        assert!(texts.iter().all(|text| figure.contains(text)), "{figure}");
    }
    assert_eq!([figure("IDLE"), figure("HANDLE")], [None; 2]);
}

#[test]
fn the_motion_of_a_tools_node_leaves_the_pictures_alone() {
    assert!(results(0.0)[1] == results(500.0)[1]);
}
