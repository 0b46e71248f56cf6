//! Refuses a converged increment in which a tool has passed through the body, or lies too deep in
//! it.

use anyhow::{Result, bail};
use nalgebra::Point3;
use rayon::prelude::*;

use super::PairState;
use crate::fe::contact::configuration::Configuration;
use crate::fe::contact::penalty::MAX_PENETRATION;
use crate::fe::contact::slave::Slave;

/// A node has gone to another side of the tool if the normal under it has turned by more than 60°.
const MIN_NORMAL_COSINE: f64 = 0.5;
/// A path that is this share of a slave face inside the tool has gone through it.
const CROSSING_DEPTH: f64 = 0.02;
const MAX_SAMPLES: f64 = 200.0;

impl PairState<'_> {
    /// Checks the last pass, which was at `configuration`. An error causes a cutback.
    pub fn verify(&self, configuration: &Configuration, shortest_edge: f64) -> Result<()> {
        let tool = &self.model.tools[self.pair.tool].name;
        let label = |node: usize| self.model.nodes[node].label;
        let crossed = |slave: &&Slave| {
            self.has_crossed(slave, configuration.position(self.model, slave.node))
        };
        if let Some(slave) = self.slaves.par_iter().find_first(crossed) {
            bail!(
                "tool {tool} passes through node {} within the increment",
                label(slave.node)
            );
        }
        let depth = self.penetration();
        if depth > MAX_PENETRATION * shortest_edge
            && let Some((node, _)) = self
                .closed()
                .find(|(_, closed)| -closed.projection.gap == depth)
        {
            bail!(
                "node {} stays {depth:.3e} deep in tool {tool}, as it does if a *BOUNDARY or an *EQUATION holds it in the tool's way",
                label(node)
            );
        }
        Ok(())
    }

    /// Whether the node's straight path, as the tool sees it, leads through the tool to `end`.
    fn has_crossed(&self, slave: &Slave, end: Point3<f64>) -> bool {
        if !self.may_touch(slave, end) {
            return false;
        }
        let at_end = self.project(slave, end);
        if !at_end.off_edge && at_end.normal.dot(&slave.converged.normal) > MIN_NORMAL_COSINE {
            return false;
        }
        let start = slave.converged.position + self.project(slave, slave.converged.position).motion;
        let inside = self.project(slave, start).gap.min(0.0) - CROSSING_DEPTH * self.face_size;
        let (length, mut share) = ((end - start).norm(), 0.0);
        while share < 1.0 {
            let at = self.project(slave, start.lerp(&end, share));
            if at.gap < inside && !at.off_edge {
                return at_end.off_edge || at_end.normal.dot(&at.normal) <= MIN_NORMAL_COSINE;
            }
            // The gap changes no faster than the node moves.
            share += ((at.gap - inside).abs() / length).max(MAX_SAMPLES.recip());
        }
        false
    }
}
