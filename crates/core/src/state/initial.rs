//! The state at time zero.

use super::{Controls, State};
use crate::grid::{Grid, Line, Role};
use crate::model::{Model, NodeKind, Pipe, Place};
use crate::physics::VAPOUR_PRESSURE;
use crate::section::Hint;

impl State {
    pub fn initial(model: &Model, grid: &Grid) -> Self {
        let (volumes, cells) = (vec![0.0; grid.capacity.len()], vec![0.0; grid.cell_count()]);
        let faces = vec![0.0; grid.face_length.len()];
        let mut state = Self {
            time: 0.0,
            potential: volumes.clone(),
            hydrostatic: volumes.clone(),
            fill: volumes.clone(),
            gap: volumes.clone(),
            cavity: volumes.clone(),
            elastic: volumes.clone(),
            free_air: volumes.clone(),
            relaxed_air: volumes.clone(),
            air_head: volumes.clone(),
            trend: volumes,
            depth: cells.clone(),
            drag: cells.clone(),
            air_gain: cells,
            velocity: faces.clone(),
            flow: faces.clone(),
            mean_flow: faces.clone(),
            mean_push: faces,
            spill: vec![0.0; grid.hubs.len()],
            column_flow: vec![0.0; grid.hubs.len()],
            column_acceleration: vec![0.0; grid.hubs.len()],
            residual: vec![0.0; grid.hubs.len()],
            is_held: Vec::new(),
            lift: vec![0.0; grid.hubs.len()],
            structure_flow: vec![0.0; model.structures.len()],
            vent_flow: vec![0.0; model.vents.len()],
            controls: Controls::new(model),
        };
        (0..grid.cell_count()).for_each(|cell| state.start_cell(model, grid, cell));
        model.pockets.iter().for_each(|pocket| state.add_pocket(model, grid, pocket));
        (0..grid.hubs.len()).for_each(|hub| state.start_hub(model, grid, hub));
        state.start_spools(model, grid);
        grid.lines.iter().for_each(|line| state.start_flow(model, grid, line));
        state.mean_flow.clone_from(&state.flow);
        state.hold_still_mouths(grid);
        state
    }

    /// Takes each mouth that can be held to be so if nothing flows there, until a step shows which are.
    pub(super) fn hold_still_mouths(&mut self, grid: &Grid) {
        let mouths = (0..2 * grid.lines.len()).map(|mouth| grid.mouth(mouth));
        self.is_held = mouths.map(|(line, end)| line.is_throttled && self.flow[line.end_face(end)] == 0.0).collect();
    }

    fn start_cell(&mut self, model: &Model, grid: &Grid, cell: usize) {
        let Place::Pipe { pipe, x } = grid.place(cell) else { return };
        let (pipe, section) = (&model.pipes[pipe], grid.section(grid.line_of(cell)));
        let depth = initial_head(pipe, x).map_or(0.0, |head| head - grid.bed[cell]);
        let wetted = if pipe.initial_full { section.height.max(depth) } else { depth };
        let (wetted, ..) = section.at_depth(wetted.min(section.full.depth), &mut Hint::default());
        let pressure = if wetted.area < section.full.area { 0.0 } else { (depth - wetted.depth).max(VAPOUR_PRESSURE) };
        (self.depth[cell], self.drag[cell]) = (wetted.depth, wetted.drag);
        self.set_volume(grid, cell, wetted.area * grid.length[cell], wetted.force, pressure, section.full.area);
    }

    fn start_hub(&mut self, model: &Model, grid: &Grid, index: usize) {
        let (hub, volume) = (&grid.hubs[index], grid.volume_of(index));
        let (head, is_primed) = match &model.nodes[index].kind {
            NodeKind::Shaft(shaft) => (shaft.initial_level.unwrap_or(hub.invert), false),
            // A junction has no state to speak of, and starts as its pipes do.
            NodeKind::Junction => hub.mouths.iter().fold((f64::MIN, false), |(head, is_primed), &mouth| {
                let (line, end) = grid.mouth(mouth);
                let placement = grid.pipe[line.end_cell(end)] as usize;
                let pipe = &model.pipes[placement];
                let x = if (end == 0) == grid.placements[placement].reversed { pipe.length } else { 0.0 };
                let here = initial_head(pipe, x).filter(|&head| pipe.initial_full || head > line.inverts[end]);
                (here.map_or(head, |here| head.max(here)), is_primed || pipe.initial_full)
            }),
            kind => (boundary_level(kind, hub.invert, 0.0), false),
        };
        let head = if is_primed { head.max(hub.top + VAPOUR_PRESSURE) } else { head.max(hub.invert) };
        let level = if hub.role == Role::Sealed && (is_primed || head > hub.top) { hub.top } else { head };
        let fill = if hub.is_solved() { hub.chamber.at_level(level).0 } else { 0.0 };
        self.set_volume(grid, volume, fill, level, head - level, 1.0);
        if hub.is_junction {
            self.share_pocket(grid, index);
        }
        if let NodeKind::Shaft(shaft) = &model.nodes[index].kind
            && shaft.initial_pressure != 0.0
        {
            self.set_volume(grid, volume, fill, level, shaft.initial_pressure, 1.0);
            self.compress_air(volume, shaft.initial_pressure);
        }
    }

    /// Fills each junction that has no pipe to the highest head that an open valve lets into it.
    fn start_spools(&mut self, model: &Model, grid: &Grid) {
        let is_spool =
            |hub: usize| grid.hubs[hub].is_junction && grid.hubs[hub].mouths.is_empty() && grid.hubs[hub].is_solved();
        let mut waiting: Vec<usize> =
            (0..grid.hubs.len()).filter(|&hub| !grid.hubs[hub].structures.is_empty()).collect();
        while let Some(from) = waiting.pop() {
            let head = self.potential[grid.volume_of(from)];
            for &link in &grid.hubs[from].structures {
                let structure = &model.structures[link];
                let to = structure.ends[usize::from(structure.ends[0] == from)];
                let is_open =
                    self.controls.opening(model, link, 0.0) > 0.0 && !(structure.gated && structure.ends[1] == from);
                let is_wet = structure.bore().is_some_and(|bore| self.level(grid, from) > bore.invert);
                if is_spool(to) && is_open && is_wet && head > self.potential[grid.volume_of(to)] {
                    let (hub, level) = (&grid.hubs[to], head.min(grid.hubs[to].top));
                    self.set_volume(grid, grid.volume_of(to), hub.chamber.at_level(level).0, level, head - level, 1.0);
                    waiting.push(to);
                }
            }
        }
    }

    /// Lets an initial pocket that reaches a junction take it in.
    fn share_pocket(&mut self, grid: &Grid, index: usize) {
        let (hub, volume) = (&grid.hubs[index], grid.volume_of(index));
        for (line, end) in hub.mouths.iter().map(|&mouth| grid.mouth(mouth)) {
            let (cell, level) = (line.end_cell(end), line.inverts[end] + self.depth[line.end_cell(end)]);
            if self.has_air(grid, cell) && level < self.hydrostatic[volume].min(hub.top) && !self.has_air(grid, volume)
            {
                self.set_volume(grid, volume, hub.chamber.at_level(level).0, level, self.air_head[cell], 1.0);
                self.air_head[volume] = self.air_head[cell];
                self.free_air[volume] *= self.free_air[cell] / self.gap[cell];
                self.relaxed_air[volume] *= self.relaxed_air[cell] / self.gap[cell];
            }
        }
    }

    /// Sets a volume's water, with atmospheric air in the rest of it. `scale` turns head into potential.
    pub(super) fn set_volume(
        &mut self,
        grid: &Grid,
        volume: usize,
        fill: f64,
        hydrostatic: f64,
        pressure: f64,
        scale: f64,
    ) {
        let gap = (grid.capacity[volume] - fill).max(0.0);
        (self.fill[volume], self.gap[volume], self.free_air[volume], self.relaxed_air[volume]) = (fill, gap, gap, gap);
        (self.hydrostatic[volume], self.potential[volume]) = (hydrostatic, hydrostatic + scale * pressure);
        self.elastic[volume] = grid.compliance[volume] * fill * pressure;
    }

    fn start_flow(&mut self, model: &Model, grid: &Grid, line: &Line) {
        let flow_in = |cell: usize| {
            let pipe = grid.pipe[cell] as usize;
            model.pipes[pipe].initial_flow * if grid.placements[pipe].reversed { -1.0 } else { 1.0 }
        };
        for right in line.cells.start..=line.cells.end {
            let sides = [right.max(line.cells.start + 1) - 1, right.min(line.cells.end - 1)];
            let flow = 0.5 * (flow_in(sides[0]) + flow_in(sides[1]));
            let upwind = sides[usize::from(flow < 0.0)];
            let area = self.fill[upwind] / grid.length[upwind];
            // Water that meets a dead end has just been stopped.
            let hub = (0..2).find(|&end| right + line.face_shift == line.end_face(end)).map(|end| line.hubs[end]);
            if area > grid.section(line).dry_area && !hub.is_some_and(|hub| grid.hubs[hub].is_dead_end) {
                // A pool's thin edge cannot carry the whole flow.
                let fastest = FASTEST_START * flow.abs() / grid.section(line).nominal_area;
                let velocity = (flow / area).clamp(-fastest, fastest);
                (self.velocity[right + line.face_shift], self.flow[right + line.face_shift]) =
                    (velocity, velocity * area);
            }
        }
    }
}

/// No initial velocity exceeds that of the same flow in the full section by more than this factor.
const FASTEST_START: f64 = 50.0;

/// The piezometric level at the start, `x` metres along a pipe, if it has one.
fn initial_head(pipe: &Pipe, x: f64) -> Option<f64> {
    let given = pipe.initial_level.map(|[from, to]| from + (to - from) * x / pipe.length);
    given.or(pipe.initial_full.then(|| pipe.invert_at(x) + pipe.shape.height()))
}

/// The level of a reservoir or outfall.
pub(crate) fn boundary_level(kind: &NodeKind, invert: f64, time: f64) -> f64 {
    match kind {
        NodeKind::Reservoir { level } | NodeKind::Outfall { level: Some(level), .. } => level.at(time).max(invert),
        _ => invert,
    }
}
