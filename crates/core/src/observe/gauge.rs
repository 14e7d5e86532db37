//! Reads heads, depths and flows off the solver's state.

use super::{Headspace, NodeReading, PipeReading, Sample, Snapshot};
use crate::air::{Region, Regions};
use crate::dual::Dual;
use crate::grid::{Grid, INWARD, Line, Role};
use crate::model::Model;
use crate::physics::{GRAVITY, VAPOUR_PRESSURE};
use crate::state::{SEAL, State};
use crate::vector::larger;

/// The state of a grid at one moment.
#[derive(Clone, Copy)]
pub(crate) struct Gauge<'a> {
    pub grid: &'a Grid,
    pub state: &'a State,
}

impl Gauge<'_> {
    /// Gauge pressure at a cell's crown: that of the air, where there is any.
    #[inline]
    pub fn crown_pressure(&self, cell: usize, full_area: f64) -> f64 {
        self.state.surface_pressure(cell, full_area).max(VAPOUR_PRESSURE)
    }

    fn air_pressure(&self, volume: usize) -> f64 {
        if self.state.has_air(self.grid, volume) { self.state.air_head[volume] } else { 0.0 }
    }

    /// A cell's reading, with no flow.
    fn cell(&self, line: &Line, cell: usize) -> PipeReading {
        let depth = self.state.depth[cell];
        let head = self.grid.bed[cell] + depth + self.crown_pressure(cell, self.grid.section(line).full.area);
        PipeReading { head, depth, air_pressure: self.air_pressure(cell), ..PipeReading::default() }
    }

    /// The head lost to friction and fittings between a hub and its end cell, and the part of it lost at the mouth.
    fn mouth_losses(&self, line: &Line, end: usize) -> (f64, f64) {
        let Self { grid, state } = self;
        let face = line.end_face(end);
        let velocity = INWARD[end] * state.velocity[face];
        let per_resistance = velocity * velocity.abs() * grid.face_length[face] / GRAVITY;
        let is_from_still_water = grid.hubs[line.hubs[end]].role == Role::Boundary && velocity > 0.0;
        let local = grid.local_loss[face] + if is_from_still_water { 0.5 / grid.face_length[face] } else { 0.0 };
        (per_resistance * (local + grid.roughness[face] * state.drag[line.end_cell(end)]), per_resistance * local)
    }

    /// What the motion of the water that stands in a hub adds to the head at a `crown` below, m.
    #[inline]
    fn column_head(&self, hub: usize, crown: f64) -> f64 {
        let Self { grid, state } = self;
        let [flow, acceleration] = [state.column_flow[hub], state.column_acceleration[hub]].map(Dual::<0>::constant);
        state.column(grid, hub, crown).head(flow, acceleration).value
    }

    /// A node, with the head that its lowest pipe feels.
    pub fn node(&self, index: usize) -> NodeReading {
        let still = self.still_node(index);
        NodeReading { head: self.felt_head(index, &still), ..still }
    }

    /// The head that a node's lowest pipe feels, given its `still` reading.
    #[inline]
    pub fn felt_head(&self, index: usize, still: &NodeReading) -> f64 {
        still.head + self.column_head(index, self.grid.hubs[index].foot)
    }

    /// A node, with the head at its surface, as a float or a level switch would read it.
    pub fn still_node(&self, index: usize) -> NodeReading {
        let Self { grid, state } = self;
        let (hub, volume) = (&grid.hubs[index], grid.volume_of(index));
        if let Role::Inline { line, face } = hub.role {
            let line = &grid.lines[line];
            let right = face - line.face_shift;
            let share = 0.5 * grid.length[right - 1] / grid.face_length[face];
            let between = self.cell(line, right - 1).towards(self.cell(line, right), share);
            let (bed, height) = (hub.crown - hub.height, hub.height);
            let has_air = state.has_air(grid, right - 1) && state.has_air(grid, right);
            let level = bed + if has_air { between.depth } else { height };
            let head = if has_air { level + between.air_pressure } else { between.head.max(level + VAPOUR_PRESSURE) };
            return NodeReading { level, head, air_pressure: between.air_pressure, spill: 0.0 };
        }
        let (level, air_pressure) = (state.hydrostatic[volume].max(hub.invert), self.air_pressure(volume));
        let mut head = state.potential[volume].max(hub.invert + air_pressure.min(0.0));
        if hub.role == Role::Sealed && !state.has_air(grid, volume) {
            let from_pipes = self.head_from_pipes(index).filter(|_| hub.is_junction || hub.top <= hub.foot);
            head = from_pipes.unwrap_or(state.potential[volume]).max(level + VAPOUR_PRESSURE);
        }
        NodeReading { level, head, air_pressure, spill: state.spill[index] }
    }

    /// The head of a full hub, from the pipes that are open to it, if there are any and all are full.
    ///
    /// With no storage, a hub's own head includes the whole impulse that stops half a cell of water in one step, which
    /// a sound wave would spread out. The head at which its pipes together would keep their flow does not.
    fn head_from_pipes(&self, index: usize) -> Option<f64> {
        let (Self { grid, state }, mut sums) = (self, [0.0; 2]);
        for &mouth in grid.hubs[index].mouths.iter().filter(|&&mouth| !state.is_held[mouth]) {
            let (line, end) = grid.mouth(mouth);
            if state.has_air(grid, line.end_cell(end)) {
                return None;
            }
            let weight = grid.section(line).full.area / grid.face_length[line.end_face(end)];
            let head = self.cell(line, line.end_cell(end)).head + self.mouth_losses(line, end).0;
            sums = [sums[0] + weight * head, sums[1] + weight];
        }
        (sums[1] > 0.0 && state.spill[index] == 0.0).then(|| sums[0] / sums[1])
    }

    /// The head just inside a drowned mouth, given the `still` head of its hub.
    fn head_in_mouth(&self, mouth: usize, still: f64) -> f64 {
        let (line, end) = self.grid.mouth(mouth);
        let (all, local) = self.mouth_losses(line, end);
        if self.state.is_held[mouth] {
            return self.cell(line, line.end_cell(end)).head + all - local;
        }
        still + self.column_head(line.hubs[end], self.grid.crown(line, end)) - local
    }

    /// The head, and the pressure at the crown, at one end of a pipe. `still` is the reading of the node there.
    pub fn pipe_end(&self, pipe: usize, end: usize, invert: f64, still: &NodeReading) -> [f64; 2] {
        let (Self { grid, state }, placement) = (self, &self.grid.placements[pipe]);
        let (line, side) = (&grid.lines[placement.line], usize::from((end == 0) == placement.reversed));
        let cell = if side == 0 { placement.cells.start } else { placement.cells.end - 1 };
        let (full, has_air) = (grid.section(line).full, state.has_air(grid, cell));
        let (crown, own) = (invert + full.depth, self.crown_pressure(cell, full.area));
        let under = |pressure: f64| [invert + state.depth[cell] + pressure, pressure];
        let (head, air) = if cell == line.end_cell(side) {
            let mouth = 2 * placement.line + side;
            if still.level < crown && !state.is_held[mouth] {
                return under(if has_air { own } else { still.air_pressure.max(VAPOUR_PRESSURE) });
            }
            (self.head_in_mouth(mouth, still.head), has_air.then_some(own))
        } else if has_air {
            return under(own);
        } else {
            let next = cell + 2 * side - 1;
            (still.head, state.has_air(grid, next).then(|| self.crown_pressure(next, full.area)))
        };
        match air {
            // The air beside this end reaches it, unless the water there presses harder.
            Some(air) if air > head - crown || (has_air && state.is_held[2 * placement.line + side]) => under(air),
            _ => [head.max(crown + VAPOUR_PRESSURE), (head - crown).max(VAPOUR_PRESSURE)],
        }
    }

    /// The reading just inside the end of a line, with no flow.
    fn mouth(&self, mouth: usize) -> PipeReading {
        let (line, end) = self.grid.mouth(mouth);
        let (section, inside) = (self.grid.section(line), self.cell(line, line.end_cell(end)));
        let (node, invert) = (self.still_node(line.hubs[end]), line.inverts[end]);
        let outflow = -INWARD[end] * self.state.flow[line.end_face(end)];
        let brink = section.critical_for_flow(outflow).depth.min(inside.depth);
        let depth = (node.level - invert).min(section.full.depth);
        let pressure =
            if node.level < node.head - node.air_pressure { node.air_pressure } else { node.head - node.level };
        if self.state.is_held[mouth] && self.state.has_air(self.grid, line.end_cell(end)) {
            return PipeReading { head: inside.head + invert - self.grid.bed[line.end_cell(end)], ..inside };
        }
        if depth <= brink && !self.state.is_held[mouth] {
            return PipeReading { head: invert + brink + pressure, depth: brink, ..inside };
        }
        let head = self.head_in_mouth(mouth, node.head);
        if depth < section.full.depth && !self.state.is_held[mouth] {
            let depth = (head - pressure - invert).max(inside.depth.min(depth)).min(section.full.depth);
            return PipeReading { head: invert + depth + pressure, depth, air_pressure: node.air_pressure, ..inside };
        }
        PipeReading { head: head.max(invert + section.full.depth + VAPOUR_PRESSURE), ..inside }
    }

    /// The reading `x` metres along a pipe, interpolated between cells for heads and between faces for flows.
    pub fn point(&self, pipe: usize, x: f64) -> PipeReading {
        let Self { grid, state } = self;
        let ((cell, share), line) = (grid.locate(pipe, x), &grid.lines[grid.placements[pipe].line]);
        let (end, offset) = (usize::from(share > 0.5), (share - 0.5).abs() * grid.length[cell]);
        let face = cell + line.face_shift;
        let beside = if cell == line.end_cell(end) {
            self.mouth(2 * grid.placements[pipe].line + end)
        } else {
            self.cell(line, cell + 2 * end - 1)
        };
        let sign = if grid.placements[pipe].reversed { -1.0 } else { 1.0 };
        let along = |values: &[f64]| sign * (values[face] + share * (values[face + 1] - values[face]));
        PipeReading {
            flow: along(&state.flow),
            velocity: along(&state.velocity),
            ..self.cell(line, cell).towards(beside, offset / grid.face_length[face + end])
        }
    }

    /// The lowest and highest pressure at the crown of each pipe.
    pub fn pressure_ranges(self) -> impl Iterator<Item = [f64; 2]> {
        const LANES: usize = 4;
        let Self { grid, state } = self;
        grid.placements.iter().map(move |placement| {
            let [(potentials, last_potentials), (parts, last_parts)] =
                [&state.potential, &state.hydrostatic].map(|all| all[placement.cells.clone()].as_chunks::<LANES>());
            // Separate lanes let the compiler use vectors.
            let (mut lows, mut highs) = ([f64::MAX; LANES], [f64::MIN; LANES]);
            let mut take_in = |potentials: &[f64], parts: &[f64]| {
                for (k, force) in potentials.iter().zip(parts).map(|(potential, part)| potential - part).enumerate() {
                    lows[k] = if force < lows[k] { force } else { lows[k] };
                    highs[k] = if force > highs[k] { force } else { highs[k] };
                }
            };
            potentials.iter().zip(parts).for_each(|(potentials, parts)| take_in(potentials, parts));
            take_in(last_potentials, last_parts);
            let area = grid.section(&grid.lines[placement.line]).full.area;
            [lows.into_iter().fold(f64::MAX, f64::min), highs.into_iter().fold(f64::MIN, f64::max)]
                .map(|force| (force / area).max(VAPOUR_PRESSURE))
        })
    }

    /// `regions` are those of the step that led to this state.
    pub fn snapshot_into(&self, regions: &Regions, snapshot: &mut Snapshot) {
        let Self { grid, state } = self;
        let headspace = |volume: usize| match regions.of[volume] {
            _ if state.cavity[volume] > state.gap[volume].max(SEAL * grid.capacity[volume]) => Headspace::Vapour,
            Region::OPEN
                if volume >= grid.cell_count() && grid.hubs[volume - grid.cell_count()].role != Role::Sealed =>
            {
                Headspace::Open
            }
            _ if !state.has_air(grid, volume) => Headspace::Full,
            Region::OPEN => Headspace::Open,
            _ => Headspace::Trapped,
        };
        snapshot.time = state.time;
        snapshot.cells.clear();
        snapshot.cell_air.clear();
        for placement in &grid.placements {
            let (line, cells) = (&grid.lines[placement.line], &placement.cells);
            let (half, start) = (if placement.reversed { -0.5 } else { 0.5 }, snapshot.cells.len());
            let (per_area, count) = (1.0 / grid.section(line).full.area, cells.len());
            let [potential, hydrostatic, depth, bed, gap, capacity, air_head] = [
                &state.potential,
                &state.hydrostatic,
                &state.depth,
                &grid.bed,
                &state.gap,
                &grid.capacity,
                &state.air_head,
            ]
            .map(|values| &values[cells.start..][..count]);
            let [flow, velocity] =
                [&state.flow, &state.velocity].map(|values| &values[cells.start + line.face_shift..][..=count]);
            snapshot.cells.extend((0..count).map(|k| PipeReading {
                head: bed[k] + depth[k] + larger((potential[k] - hydrostatic[k]) * per_area, VAPOUR_PRESSURE),
                depth: depth[k],
                flow: half * (flow[k] + flow[k + 1]),
                velocity: half * (velocity[k] + velocity[k + 1]),
                air_pressure: if gap[k] > SEAL * capacity[k] { air_head[k] } else { 0.0 },
            }));
            snapshot.cell_air.extend(cells.clone().map(headspace));
            if placement.reversed {
                snapshot.cells[start..].reverse();
                snapshot.cell_air[start..].reverse();
            }
        }
        snapshot.nodes.clear();
        snapshot.nodes.extend((0..grid.hubs.len()).map(|node| self.node(node)));
        snapshot.node_air.clear();
        snapshot.node_air.extend(grid.hubs.iter().enumerate().map(|(index, hub)| match hub.role {
            Role::Inline { line, face } => headspace(face - grid.lines[line].face_shift),
            _ => headspace(grid.volume_of(index)),
        }));
    }

    pub fn read_into(&self, model: &Model, sample: &mut Sample) {
        sample.time = self.state.time;
        sample.probes.clear();
        sample.probes.extend(model.probes.iter().map(|probe| self.point(probe.pipe, probe.x)));
        sample.nodes.clear();
        sample.nodes.extend((0..model.nodes.len()).map(|node| self.node(node)));
        sample.structures.clone_from(&self.state.structure_flow);
        sample.openings.clear();
        sample.openings.extend((0..model.structures.len()).map(|k| self.state.controls.opening(model, k, sample.time)));
        sample.vents.clone_from(&self.state.vent_flow);
    }
}
