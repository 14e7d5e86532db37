//! The network cut into cells: everything that stays the same through a run, and the walls' roughness.
//!
//! A *volume* is a cell or a hub; arrays over volumes hold the cells first. A *line* is a row of cells between two
//! hubs, with a face on each side of every cell. Its first and last faces are its *mouths*.

mod chamber;
mod column;
mod friction;
mod hub;
mod lines;

use std::collections::HashMap;
use std::ops::Range;

pub(crate) use chamber::Chamber;
pub(crate) use column::Column;
pub(crate) use hub::{Hub, Overflow, Role};
pub(crate) use lines::is_short;

use crate::model::{Model, Place};
use crate::physics::GRAVITY;
use crate::section::Section;
use crate::threads::Threads;

/// The work in one part of the network, in cells. The mouths of a line count as `LINE_WORK` more.
const PART_WORK: usize = 4096;
const LINE_WORK: usize = 24;

#[derive(Debug, Clone)]
pub(crate) struct Line {
    pub cells: Range<usize>,
    /// A cell's left face is its index plus this.
    pub face_shift: usize,
    pub section: usize,
    pub hubs: [usize; 2],
    pub inverts: [f64; 2],
    /// A single cell, much shorter than the rest.
    pub is_short: bool,
    /// One pipe whose flow a flap, a limit or a rule can hold back.
    pub is_throttled: bool,
}

impl Line {
    pub fn end_cell(&self, end: usize) -> usize {
        if end == 0 { self.cells.start } else { self.cells.end - 1 }
    }

    pub fn end_face(&self, end: usize) -> usize {
        self.end_cell(end) + self.face_shift + end
    }
}

/// Turns a line's own direction into the direction from the hub at one of its ends into the line.
pub(crate) const INWARD: [f64; 2] = [1.0, -1.0];

/// Where a pipe lies in its line.
#[derive(Debug, Clone, Default)]
pub(crate) struct Placement {
    pub line: usize,
    pub cells: Range<usize>,
    /// Whether the line runs from the pipe's `to` end to its `from` end.
    pub reversed: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Grid {
    pub cell_length: f64,
    /// A factor on the softness of the crown cushion: 1, but less while a lead-in's fronts sharpen.
    pub cushion_softness: f64,
    pub sections: Vec<Section>,
    pub lines: Vec<Line>,
    pub throttled_lines: Vec<usize>,
    pub hubs: Vec<Hub>,
    pub placements: Vec<Placement>,
    /// The runs of lines that a thread takes at a time, and the one that each line is in.
    pub parts: Vec<Range<usize>>,
    pub part_of: Vec<u32>,
    pub threads: Threads,

    /// For each cell: its pipe, its length, and the elevation of its invert and how fast that rises.
    pub pipe: Vec<u32>,
    pub length: Vec<f64>,
    pub bed: Vec<f64>,
    pub slope: Vec<f64>,

    /// For each volume: what it holds when full, m3.
    pub capacity: Vec<f64>,
    /// The length over which fronts cross it: its own, but no less than a cell's.
    pub span: Vec<f64>,
    /// The share by which its water shrinks under a metre of head, g / a^2.
    pub compliance: Vec<f64>,
    /// The time by which that lags, s: half an acoustic crossing, which removes the overshoot on a sharp wave.
    pub lag: Vec<f64>,

    /// For each face: the distance between the centres on its two sides.
    pub face_length: Vec<f64>,
    /// Manning's g n^2.
    pub roughness: Vec<f64>,
    /// Local losses as a deceleration over velocity squared, K / 2 L.
    pub local_loss: Vec<f64>,
}

impl Grid {
    pub fn new(model: &Model) -> Self {
        let mut grid = Self {
            cell_length: model.cell_length(),
            cushion_softness: 1.0,
            hubs: Hub::for_nodes(model),
            placements: vec![Placement::default(); model.pipes.len()],
            ..Self::default()
        };
        let mut tabulated = HashMap::new();
        let throttled = model.throttled_pipes();
        for legs in lines::trace(model, grid.cell_length, &throttled) {
            let shape = &model.pipes[legs[0].0].shape;
            let section = *tabulated.entry(format!("{shape:?}")).or_insert_with(|| {
                grid.sections.push(Section::new(shape));
                grid.sections.len() - 1
            });
            grid.add_line(model, &legs, section, throttled[legs[0].0]);
        }
        for k in 0..grid.hubs.len() {
            let hub = &grid.hubs[k];
            let capacity = if hub.is_solved() { hub.chamber.at_level(hub.top).0 } else { 0.0 };
            grid.add_volume(capacity, grid.cell_length, model.run.wave_speed);
        }
        grid.cut_into_parts();
        grid
    }

    fn cut_into_parts(&mut self) {
        let (mut first, mut work) = (0, 0);
        for (index, line) in self.lines.iter().enumerate() {
            self.part_of.push(self.parts.len() as u32);
            work += line.cells.len() + LINE_WORK;
            if work >= PART_WORK || index + 1 == self.lines.len() {
                self.parts.push(first..index + 1);
                (first, work) = (index + 1, 0);
            }
        }
        self.threads = Threads::for_parts(self.parts.len());
    }

    fn add_volume(&mut self, capacity: f64, span: f64, wave_speed: f64) {
        self.capacity.push(capacity);
        self.span.push(span);
        self.compliance.push(GRAVITY / (wave_speed * wave_speed));
        self.lag.push(0.5 * span / wave_speed);
    }

    fn add_line(&mut self, model: &Model, legs: &[lines::Leg], section: usize, is_throttled: bool) {
        let (line, first_cell, first_face) = (self.lines.len(), self.length.len(), self.face_length.len());
        let is_short = lines::is_short(model.pipes[legs[0].0].length, self.cell_length);
        // Each face gathers length, roughness times length, and loss from the half cells on its two sides.
        let mut faces = vec![[0.0; 3]];
        for &(index, entry) in legs {
            let pipe = &model.pipes[index];
            let (count, start) = (pipe.cell_count(self.cell_length), self.length.len());
            let length = pipe.length / count as f64;
            if start > first_cell {
                self.hubs[pipe.ends[entry]].role = Role::Inline { line, face: start + line };
            }
            self.placements[index] = Placement { line, cells: start..start + count, reversed: entry == 1 };
            let half = [0.5 * length, 0.5 * length * pipe.manning.powi(2), 0.5 * pipe.distributed_loss / count as f64];
            let (near, far) = (pipe.inverts[entry], pipe.inverts[1 - entry]);
            faces[start - first_cell][2] += pipe.end_losses[entry];
            for k in 0..count {
                (0..3).for_each(|part| faces[start + k - first_cell][part] += half[part]);
                faces.push(half);
                self.pipe.push(index as u32);
                self.length.push(length);
                self.bed.push(near + (far - near) * (k as f64 + 0.5) / count as f64);
                self.slope.push((far - near) / pipe.length);
                let span = if is_short { self.cell_length } else { length };
                let wave_speed = pipe.wave_speed.unwrap_or(model.run.wave_speed);
                self.add_volume(self.sections[section].full.area * length, span, wave_speed);
            }
            faces[start + count - first_cell][2] += pipe.end_losses[1 - entry];
        }
        for [length, roughness, loss] in faces {
            self.face_length.push(length);
            self.roughness.push(GRAVITY * roughness / length);
            self.local_loss.push(0.5 * loss / length);
        }
        let (last, last_entry) = legs[legs.len() - 1];
        let ends = [legs[0], (last, 1 - last_entry)];
        let hubs = ends.map(|(pipe, end)| model.pipes[pipe].ends[end]);
        (0..2).for_each(|end| self.hubs[hubs[end]].mouths.push(2 * line + end));
        self.throttled_lines.extend(is_throttled.then_some(line));
        self.lines.push(Line {
            cells: first_cell..self.length.len(),
            face_shift: first_face - first_cell,
            section,
            hubs,
            inverts: ends.map(|(pipe, end)| model.pipes[pipe].inverts[end]),
            is_short,
            is_throttled,
        });
    }

    pub fn cell_count(&self) -> usize {
        self.length.len()
    }

    /// The index of a hub among the volumes.
    #[inline]
    pub fn volume_of(&self, hub: usize) -> usize {
        self.length.len() + hub
    }

    #[inline]
    pub fn section(&self, line: &Line) -> &Section {
        &self.sections[line.section]
    }

    pub fn line_of(&self, cell: usize) -> &Line {
        &self.lines[self.placements[self.pipe[cell] as usize].line]
    }

    /// The line and the end that a mouth's number stands for.
    #[inline]
    pub fn mouth(&self, mouth: usize) -> (&Line, usize) {
        (&self.lines[mouth / 2], mouth % 2)
    }

    /// The elevation of the crown at one end of a line.
    pub fn crown(&self, line: &Line, end: usize) -> f64 {
        line.inverts[end] + self.section(line).full.depth
    }

    /// The volume against which amounts in a cell or hub are judged small. A tiny hub is judged like a cell.
    #[inline]
    pub fn size(&self, volume: usize) -> f64 {
        let hub = volume.checked_sub(self.cell_count()).map(|hub| &self.hubs[hub]);
        hub.map_or(0.0, |hub| hub.height * hub.height * self.cell_length).max(self.capacity[volume])
    }

    /// The height of a cell's section, or of a hub's tallest link.
    pub fn height(&self, volume: usize) -> f64 {
        match volume.checked_sub(self.cell_count()) {
            Some(hub) => self.hubs[hub].height,
            None => self.section(self.line_of(volume)).height,
        }
    }

    /// The middle of a volume.
    pub fn place(&self, volume: usize) -> Place {
        let Some(&pipe) = self.pipe.get(volume) else { return Place::Node(volume - self.cell_count()) };
        let Placement { cells, reversed, .. } = &self.placements[pipe as usize];
        let before = if *reversed { cells.end - 1 - volume } else { volume - cells.start };
        Place::Pipe { pipe: pipe as usize, x: (before as f64 + 0.5) * self.length[volume] }
    }

    /// A point of a pipe as a cell and the share of that cell, in the line's direction, that lies before it.
    pub fn locate(&self, pipe: usize, x: f64) -> (usize, f64) {
        let Placement { cells, reversed, .. } = &self.placements[pipe];
        let along = x / self.length[cells.start];
        let along = (if *reversed { cells.len() as f64 - along } else { along }).clamp(0.0, cells.len() as f64);
        let whole = (along as usize).min(cells.len() - 1);
        (cells.start + whole, along - whole as f64)
    }
}
