//! Finds how far a body of air can follow the water through fittings within one step.
//!
//! A junction, a valve and a very short pipe hold next to no water, and the level in a manhole can fall quickly. Air
//! that came one volume a step would leave the pipe beyond them cut off from water and air alike, and it would boil.

use crate::grid::{Grid, Line, Role};
use crate::model::Model;
use crate::state::State;

/// Air that takes this share of a pipe is a body of it, through which more can come.
pub(super) const BODY_SHARE: f64 = 0.1;
/// A gap of this share of a pipe is a way for air under suction.
pub(super) const LEAST_WAY: f64 = 0.01;
/// The suction that water holds beside air, in heights of its pipe. A full pipe that ends in the open has a half.
pub(super) const HELD_SUCTION: f64 = 0.6;
/// A level may fall this many times as fast as it did in the last step.
const FALL_MARGIN: f64 = 3.0;

/// A *lintel* is the lowest crown that air must pass under on its way to a place. It is minus infinity if no body of
/// air can get there in this step.
#[derive(Debug, Default)]
pub(crate) struct Access {
    hubs: Vec<f64>,
    are_drowned: Vec<bool>,
    mouths: Vec<f64>,
    waiting: Vec<usize>,
}

impl Access {
    /// Calls `reach` with each volume that has air to give and a volume that it could give it to. That says
    /// whether the two share their air.
    ///
    /// A volume `is_fed` by an opening of its own. The step is `length` seconds long, with its middle at `time`.
    pub(super) fn find(
        &mut self,
        (model, grid, state): (&Model, &Grid, &State),
        is_fed: &[bool],
        [time, length]: [f64; 2],
        mut reach: impl FnMut(usize, usize) -> bool,
    ) {
        self.mouths.clear();
        self.mouths.resize(2 * grid.lines.len(), f64::NEG_INFINITY);
        self.hubs.clear();
        self.are_drowned.clear();
        for hub in 0..grid.hubs.len() {
            let (lintel, is_drowned) = own_lintel(grid, state, is_fed[grid.volume_of(hub)], hub, &mut reach);
            self.hubs.push(lintel);
            self.are_drowned.push(is_drowned);
        }
        let lowest = |hub: usize| {
            if grid.hubs[hub].is_junction {
                f64::MIN
            } else {
                state.level(grid, hub) - likely_fall(grid, state, hub, length)
            }
        };
        for source in 0..grid.hubs.len() {
            self.waiting.extend((self.hubs[source] > f64::NEG_INFINITY).then_some(source));
            while let Some(index) = self.waiting.pop() {
                let (hub, volume, lintel, level) =
                    (&grid.hubs[index], grid.volume_of(index), self.hubs[index], lowest(index));
                let mut pass =
                    |from: usize, to: usize, crown: f64, lintel: f64, reach: &mut dyn FnMut(usize, usize) -> bool| {
                        if self.hubs[to] == f64::NEG_INFINITY
                            && grid.hubs[to].exposes(crown, lowest(to))
                            && reach(from, grid.volume_of(to))
                        {
                            self.hubs[to] = lintel.min(crown);
                            self.are_drowned[to] =
                                self.are_drowned[index] || !state.admits_air(grid, to, crown, state.air_head[from]);
                            self.waiting.push(to);
                        }
                    };
                for &mouth in &hub.mouths {
                    let (line, end) = grid.mouth(mouth);
                    let (crown, cell) = (grid.crown(line, end), line.end_cell(end));
                    if hub.exposes(crown, level) && reach(volume, cell) {
                        self.mouths[mouth] = lintel.min(crown);
                        if line.is_short {
                            pass(cell, line.hubs[1 - end], grid.crown(line, 1 - end), lintel.min(crown), &mut reach);
                        }
                    }
                }
                for &link in &hub.structures {
                    let structure = &model.structures[link];
                    let other = structure.ends[usize::from(structure.ends[0] == index)];
                    if let Some(crown) = super::ways::open_crown(model, grid, state, link, time)
                        && hub.exposes(crown, level)
                    {
                        pass(volume, other, crown, lintel, &mut reach);
                    }
                }
            }
        }
    }

    /// Those of the two ends of a line.
    #[inline]
    pub(super) fn lintels(&self, line: &Line) -> [f64; 2] {
        // Each line has one face more than it has cells.
        [0, 1].map(|end| self.mouths[2 * line.face_shift + end])
    }

    pub fn reaches(&self, hub: usize) -> bool {
        self.hubs[hub] > f64::NEG_INFINITY
    }

    /// Whether that air does not come, or comes only by an opening that the hub's water covers.
    pub fn is_drowned(&self, hub: usize) -> bool {
        self.are_drowned[hub]
    }

    /// The most suction, against the pressure of its air, that the surface in a sealed hub can hold, m.
    pub fn most_suction_in_hub(&self, grid: &Grid, state: &State, hub: usize) -> f64 {
        HELD_SUCTION * grid.hubs[hub].height + (state.level(grid, hub) - self.hubs[hub]).max(0.0)
    }
}

/// The most that the head in a hub is likely to fall in a step of `length` seconds, m.
pub(super) fn likely_fall(grid: &Grid, state: &State, hub: usize, length: f64) -> f64 {
    -FALL_MARGIN * length * state.trend[grid.volume_of(hub)].min(0.0)
}

/// The lintel of a hub that has a body of air in it or at one of its mouths, and whether its water covers all of those.
fn own_lintel(
    grid: &Grid,
    state: &State,
    is_fed: bool,
    index: usize,
    reach: &mut impl FnMut(usize, usize) -> bool,
) -> (f64, bool) {
    let (hub, volume) = (&grid.hubs[index], grid.volume_of(index));
    if hub.role != Role::Sealed || is_fed || (!hub.is_junction && state.air_share(grid, volume) >= LEAST_WAY) {
        return (f64::INFINITY, false);
    }
    let (mut lintel, mut is_drowned) = (f64::NEG_INFINITY, true);
    for (line, end) in hub.mouths.iter().map(|&mouth| grid.mouth(mouth)) {
        let (cell, crown) = (line.end_cell(end), grid.crown(line, end));
        let is_exposed = hub.exposes(crown, state.level(grid, index));
        if state.air_share(grid, cell) >= BODY_SHARE && (is_exposed || hub.is_junction) && reach(cell, volume) {
            // Air in a cell that lies below its mouth has still to climb there.
            lintel = lintel.max(crown.min(grid.bed[cell] + grid.section(line).full.depth));
            is_drowned &= !state.admits_air(grid, index, crown, state.air_head[cell]);
        }
    }
    (lintel, is_drowned)
}
