//! Trapped air that reaches a drowned mouth rises into the hub, and as much water takes its place.
//!
//! The exchange keeps every volume full, so it is made between steps without disturbing the pressures.

use super::Regions;
use super::nose::Crown;
use super::riser::{Riser, counterflow_limit};
use crate::grid::{Grid, INWARD, Line, Role};
use crate::section::Hint;
use crate::state::State;

/// The most of a cell's air, or of the water over a mouth, that is exchanged at once.
const MOST_EXCHANGED: f64 = 0.4;

/// Fitted: air that takes this share of a pipe at its mouth covers the foot of the shaft.
const COVERING_SHARE: f64 = 0.1;

/// Air that left a pocket for a hub in the last step.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Escape {
    pub pocket: usize,
    pub cell: usize,
    pub hub: usize,
    pub free_air: f64,
    /// The water that took its place, m3.
    pub water: f64,
    /// Whether it is still in the network, under a lid or in a higher pipe.
    pub stays: bool,
}

#[derive(Debug, Clone, serde::Serialize, serde::Deserialize)]
pub(crate) struct Releases {
    risers: Vec<Riser>,
    #[serde(skip)]
    pub escapes: Vec<Escape>,
}

impl Releases {
    pub fn new(grid: &Grid) -> Self {
        Self { risers: vec![Riser::default(); grid.hubs.len()], escapes: Vec::new() }
    }

    /// Moves the air that would have escaped during the `step` seconds that led to `state`.
    pub fn exchange(&mut self, grid: &Grid, regions: &Regions, state: &mut State, step: f64) {
        self.escapes.clear();
        for line in &grid.lines {
            for end in 0..2 {
                let (cell, hub) = (line.end_cell(end), line.hubs[end]);
                let Some(pocket) = regions.of[cell].pocket().filter(|_| state.has_air(grid, cell)) else { continue };
                if !grid.hubs[hub].exposes(grid.crown(line, end), state.level(grid, hub)) {
                    let drifting = Crown::new(grid, state, regions, line).outflow(end);
                    self.escape(grid, state, (line, end), pocket, drifting, step);
                }
            }
        }
        for (index, riser) in self.risers.iter_mut().enumerate().filter(|(_, riser)| !riser.is_idle()) {
            let (chamber, volume) = (&grid.hubs[index].chamber, grid.volume_of(index));
            riser.rise(step, chamber.at_level(state.hydrostatic[volume]).1, state.spill[index] * step);
            state.lift[index] = if riser.is_idle() {
                0.0
            } else {
                chamber.level(state.fill[volume] + riser.volume) - state.hydrostatic[volume]
            };
        }
    }

    fn escape(
        &mut self,
        grid: &Grid,
        state: &mut State,
        (line, end): (&Line, usize),
        pocket: usize,
        drifting: f64,
        step: f64,
    ) {
        let (cell, index, crown) = (line.end_cell(end), line.hubs[end], grid.crown(line, end));
        let (hub, mut target, level) = (&grid.hubs[index], grid.volume_of(index), state.level(grid, index));
        let (mut water, mut stays) = (step * drifting, hub.role == Role::Sealed);
        if hub.is_junction {
            // A junction has no room of its own, so the air goes on into its highest pipe.
            let mouths = hub.mouths.iter().map(|&mouth| grid.mouth(mouth));
            let Some((line, end)) = mouths.max_by(|a, b| grid.crown(a.0, a.1).total_cmp(&grid.crown(b.0, b.1))) else {
                return;
            };
            (target, stays) = (line.end_cell(end), !grid.section(line).is_open);
            water = water.min(MOST_EXCHANGED * state.fill[target]);
        } else if hub.is_solved() {
            let (below_crown, area) = hub.chamber.at_level(crown);
            // Air lies on top, so what is driven up the shaft is air, from whichever pipe the push comes.
            let mouths = hub.mouths.iter().map(|&mouth| grid.mouth(mouth));
            let received: f64 = mouths.map(|(line, end)| -INWARD[end] * state.mean_flow[line.end_face(end)]).sum();
            let driven = received.max(0.0) * (state.air_share(grid, cell) / COVERING_SHARE).min(1.0);
            water = step * (drifting.min(counterflow_limit(area)) + driven);
            water = water.min(MOST_EXCHANGED * (state.fill[target] - below_crown));
        }
        water = water.min(MOST_EXCHANGED * state.gap[cell]);
        // Air cannot gather under a lid that water is pouring through. It goes out in place of some of that water.
        let is_flushed = stays && !hub.is_junction && state.spill[index] * step > MOST_EXCHANGED * water;
        if is_flushed {
            (water, stays) = (water.min(state.spill[index] * step), false);
        }
        if water <= 0.0 || target == cell {
            return;
        }
        let share = water / state.gap[cell];
        let (free_air, relaxed_air, head) =
            (share * state.free_air[cell], share * state.relaxed_air[cell], state.air_head[cell]);
        swap(grid, state, cell, -water, [-free_air, -relaxed_air]);
        if is_flushed {
            state.spill[index] = (state.spill[index] - water / step).max(0.0);
        } else if stays {
            if !state.has_air(grid, target) {
                state.air_head[target] = head;
            }
            swap(grid, state, target, water, [free_air, relaxed_air]);
        } else if hub.is_solved() {
            swap(grid, state, target, water, [0.0; 2]);
            if hub.role == Role::Open {
                self.risers[index].admit(free_air, level - crown);
            }
        }
        self.escapes.push(Escape { pocket, cell, hub: index, free_air, water, stays });
    }
}

/// Replaces `volume` m3 of a cell's or a hub's water by air, of which `air` gives the free and the relaxed volume.
fn swap(grid: &Grid, state: &mut State, index: usize, volume: f64, air: [f64; 2]) {
    state.fill[index] -= volume;
    state.gap[index] = (grid.capacity[index] - state.fill[index] - state.cavity[index]).max(0.0);
    state.free_air[index] += air[0];
    state.relaxed_air[index] += air[1];
    let hydrostatic = match index.checked_sub(grid.cell_count()) {
        Some(hub) => grid.hubs[hub].chamber.level(state.fill[index]),
        None => {
            let section = grid.section(grid.line_of(index));
            let wetted = section.at_area(state.fill[index] / grid.length[index], &mut Hint::default());
            (state.depth[index], state.drag[index]) = (wetted.depth, wetted.drag);
            wetted.force
        }
    };
    state.potential[index] += hydrostatic - state.hydrostatic[index];
    state.hydrostatic[index] = hydrostatic;
}
