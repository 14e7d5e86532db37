//! Watches for water that leaves still storage faster than it could fall.
//!
//! The piezometric head is continuous through a shaft, so water that enters a pipe gets its velocity head for nothing.
//! That is fair where it arrived as fast, but from a tank it must be paid for, by the pipe's loss at that end.

use serde::{Deserialize, Serialize};

use super::Caution;
use crate::grid::{Grid, INWARD};
use crate::model::{Model, Place};
use crate::physics::GRAVITY;
use crate::state::State;

/// Storage is still if its surface is this many times the section of the pipe.
const STILL_AREAS: f64 = 10.0;
/// Water passes through a manhole of up to this plan area, m2, without coming to rest.
const MANHOLE_AREA: f64 = 2.0;
/// The speed must pass that of a free fall by this factor.
const MARGIN: f64 = 1.1;

/// The entry that was fastest for its fall.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) struct Entry {
    time: f64,
    node: usize,
    pipe: usize,
    speed: f64,
    falling_speed: f64,
}

pub(super) fn observe(grid: &Grid, state: &State, worst: &mut Option<Entry>) {
    let inward = |mouth: usize| {
        let (line, end) = grid.mouth(mouth);
        INWARD[end] * state.velocity[line.end_face(end)]
    };
    for (node, hub) in grid.hubs.iter().enumerate().filter(|(_, hub)| hub.is_solved() && !hub.is_junction) {
        let volume = grid.volume_of(node);
        for &mouth in &hub.mouths {
            let ((line, end), speed) = (grid.mouth(mouth), inward(mouth));
            let (fall, section) = (state.potential[volume] - line.inverts[end], grid.section(line));
            let falling_speed = (2.0 * GRAVITY * fall.max(section.height)).sqrt();
            let record = worst.map_or(MARGIN, |worst| worst.speed / worst.falling_speed);
            if speed <= record * falling_speed || !state.has_air(grid, volume) {
                continue;
            }
            let (face, area) = (line.end_face(end), hub.chamber.at_level(state.level(grid, node)).1);
            let is_paid_for = 2.0 * grid.local_loss[face] * grid.face_length[face] >= 1.0;
            let is_passing = hub.mouths.iter().any(|&other| -inward(other) > 0.5 * speed)
                || (area <= MANHOLE_AREA && -state.trend[volume] * area < 0.5 * state.flow[face].abs());
            if area >= STILL_AREAS * section.nominal_area && !is_paid_for && !is_passing {
                let pipe = grid.pipe[line.end_cell(end)] as usize;
                *worst = Some(Entry { time: state.time, node, pipe, speed, falling_speed });
            }
        }
    }
}

impl Entry {
    pub fn caution(self, model: &Model) -> Caution {
        let (pipe, units) = (&model.pipes[self.pipe], model.run.display_units);
        let speed = |speed: f64| format!("{:.1} {}/s", speed / units.length(), units.length_symbol());
        let key =
            if pipe.ends[0] == self.node { "an `entry_loss`" } else { "an `exit_loss`, its `entry_loss` that way," };
        let message = format!(
            "Water leaves still storage at {}, faster than the {} of a free fall, so the flow is overstated; give pipe {} {key} of about 1.5",
            speed(self.speed),
            speed(self.falling_speed),
            pipe.name
        );
        Caution { time: self.time, place: Place::Node(self.node), message }
    }
}
