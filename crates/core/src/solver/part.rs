//! Some consecutive lines, with the memory for their share of a step. Parts do not touch each other's memory.

use std::ops::Range;

use super::control::Strain;
use super::elastic::Elastic;
use super::faces::{Faces, between};
use super::hubs::HubIterate;
use super::ladder::{Ladders, Rung};
use super::mouth::{Local, Mouth};
use super::newton::{FREE_TOLERANCE, Misfit, ROUNDING};
use super::pockets::Pockets;
use super::reach::Reach;
use super::residual::Residual;
use super::spans::{self, Kind, Outlook, Span};
use super::station::{Station, Store};
use super::storage::{Air, Regime};
use super::{Step, bounds, calm, full};
use crate::air::{Crown, Region};
use crate::grid::{Grid, Line};
use crate::section::Hint;
use crate::state::Window;
use crate::vector::kernel;

/// A line in the step under way.
#[derive(Debug, Clone, Default)]
pub(super) struct Course {
    pub mouths: [Mouth; 2],
    pub spans: Range<usize>,
    pub stations: Range<usize>,
    pub reaches: Range<usize>,
    /// Whether an attempt at this step showed that some of its cells were wrongly taken as linear.
    pub is_suspect: bool,
    /// The steps for which it has been full from end to end, up to a limit.
    pub full_steps: u8,
}

#[derive(Debug)]
pub(super) struct Part {
    pub lines: Range<usize>,
    /// Its first cell and face that belong to the next part.
    pub ends: [usize; 2],
    pub reaches: Vec<Reach>,
    pub stations: Vec<Station>,
    /// What the last evaluation found, with the room for air in each reach that lies in a pocket.
    pub misfit: Misfit,
    pub gaps: Vec<(usize, [f64; 2])>,
    crossings: Vec<[f64; 2]>,
    /// What the last commit found.
    pub strain: Strain,
    pub was_linear: bool,
    pub air_drawn: f64,
    pub residual: Residual,
    pub courses: Vec<Course>,
    pub spans: Vec<Span>,
    pub faces: Faces,
    pub ladders: Ladders,
    /// For each cell.
    pub hints: Window<Box<[Hint]>>,
    pub elastic: Window<Box<[f64]>>,
    /// For the line at hand.
    marks: Vec<u8>,
}

impl Part {
    pub fn new(grid: &Grid, lines: Range<usize>) -> Self {
        let (first, last) = (&grid.lines[lines.start], &grid.lines[lines.end - 1]);
        let (cells, faces) = (first.cells.start..last.cells.end, first.end_face(0)..last.end_face(1) + 1);
        let longest = grid.lines[lines.clone()].iter().map(|line| line.cells.len()).max().unwrap_or(0);
        Self {
            courses: vec![Course::default(); lines.len()],
            crossings: vec![[0.0; 2]; 2 * lines.len()],
            gaps: Vec::new(),
            air_drawn: 0.0,
            residual: Residual::default(),
            ends: [cells.end, faces.end],
            reaches: Vec::with_capacity(lines.len() + lines.len() / 8),
            stations: Vec::new(),
            misfit: Misfit::default(),
            strain: Strain::default(),
            was_linear: true,
            spans: Vec::new(),
            faces: Faces::new(faces, longest),
            hints: Window::over(cells.clone()),
            ladders: Ladders::new(grid.lines[lines.clone()].iter().map(|line| line.cells.len())),
            elastic: Window::over(cells),
            marks: vec![0; 2 * longest],
            lines,
        }
    }

    /// Sets up the faces, condenses the linear spans, and lists what is left as stations in reaches.
    pub fn prepare(&mut self, step: &Step, is_retry: bool) {
        self.spans.clear();
        self.ladders.clear();
        self.stations.clear();
        self.reaches.clear();
        for (own, line) in step.grid.lines[self.lines.clone()].iter().enumerate() {
            let (span, station, reach) = (self.spans.len(), self.stations.len(), self.reaches.len());
            let course = &mut self.courses[own];
            course.is_suspect &= is_retry;
            (0..2).for_each(|end| course.mouths[end].prepare(step, line, end));
            let outlook = Outlook { is_suspect: course.is_suspect, was_full: course.full_steps > 0 };
            spans::divide(step, line, outlook, &mut self.faces, &mut self.marks, &mut self.spans);
            (span..self.spans.len()).for_each(|span| self.add_stations(step, line, span));
            // Full pipes start from their trend, so that one iteration is mostly enough.
            for station in
                self.stations[station..].iter_mut().filter(|station| step.regions.of[station.cell] == Region::NONE)
            {
                station.force += step.old.trend[station.cell] * step.length;
            }
            Reach::cut(step, line, &self.stations, station, &mut self.reaches);
            let course = &mut self.courses[own];
            (course.spans, course.stations) = (span..self.spans.len(), station..self.stations.len());
            course.reaches = reach..self.reaches.len();
        }
    }

    fn add_stations(&mut self, step: &Step, line: &Line, span: usize) {
        let (Step { grid, old, regions, .. }, Span { cells, kind, .. }) = (*step, self.spans[span].clone());
        let condensed = (kind != Kind::Active).then(|| self.condense(step, line, span));
        // Stations are the bulk of a network's memory, so their list does not double as it grows.
        let needed = if condensed.is_some() { 2 } else { cells.len() };
        if self.stations.capacity() < self.stations.len() + needed {
            self.stations.reserve_exact(needed + 64 + self.stations.len() / 8);
        }
        let faces = &self.faces;
        let section = grid.section(line);
        let tied = |station: Station, next: usize, transfer: f64, coupling: f64| {
            let offset = transfer - coupling * (station.force - old.potential[next]);
            Station { offset, coupling, ..station }
        };
        let by_face = |station: Station| {
            let (next, face) = (station.cell + 1, station.cell + 1 + line.face_shift);
            if next < line.cells.end {
                tied(station, next, faces.transfer[face], faces.coupling[face])
            } else {
                station
            }
        };
        let Some(([first, end], room)) = condensed else {
            let crown = Crown::new(grid, old, regions, line);
            return self.stations.extend(cells.map(|cell| {
                let (face, hint) = (cell + line.face_shift, self.hints[cell]);
                let bounds =
                    bounds::for_cell(step, &crown, cell, faces.coupling[face] + faces.coupling[face + 1] == 0.0);
                let elastic = Elastic::of_cell(step, line, cell, 1.0 / section.full.area);
                let store = Store::Cell { bounds, elastic, regime: Regime::at_start(old, cell), hints: [hint; 2] };
                by_face(Station { cell, force: old.potential[cell], store, ..Station::default() })
            }));
        };
        let (head, last) = (regions.head_over(cells.start), cells.end - 1);
        self.stations.push(tied(Station::lump(step, section, cells.start, first, head, room), last, 0.0, first.tie));
        self.stations.push(by_face(Station::lump(step, section, last, end, head, 0.0)));
    }

    /// Gives the two ends of a linear span, and the room for its air.
    fn condense(&mut self, step: &Step, line: &Line, span: usize) -> ([Rung; 2], f64) {
        let (Span { cells, kind, ladder, .. }, Faces { transfer, coupling, .. }) =
            (&mut self.spans[span], &mut self.faces);
        let (inner, mut room) = (between(line, cells), 0.0);
        let [storage, surplus] = self.ladders.row(cells.len());
        if *kind == Kind::Full {
            full::set_rungs(step, line, cells.clone(), &transfer[inner.clone()], storage, surplus);
        } else {
            // The faces at its two ends belong to the stations there.
            let transfer = &mut transfer[inner.start - 1..inner.end + 1];
            let ends = [0, cells.len()].map(|face| std::mem::take(&mut transfer[face]));
            let (hints, elastic) = (&mut self.hints[cells.clone()], &mut self.elastic[cells.clone()]);
            room = calm::set_rungs(step, line, cells.clone(), transfer, hints, [elastic, storage, surplus]);
            [transfer[0], transfer[cells.len()]] = ends;
        }
        let ends;
        (*ladder, ends) = self.ladders.condense(&coupling[inner]);
        (ends, room)
    }

    /// Evaluates and linearises the balance of every station.
    pub fn evaluate(&mut self, step: &Step, hubs: &[HubIterate], pockets: &Pockets) {
        evaluate(self, step, hubs, pockets);
    }

    #[inline(always)]
    fn evaluate_lines(&mut self, step: &Step, hubs: &[HubIterate], pockets: &Pockets) {
        let mut misfit = Misfit::default();
        self.gaps.clear();
        for (own, (line, course)) in step.grid.lines[self.lines.clone()].iter().zip(&mut self.courses).enumerate() {
            let (section, reaches) = (step.grid.section(line), &mut self.reaches[course.reaches.clone()]);
            for reach in reaches.iter_mut() {
                let air = reach.pocket.map_or(Air::OPEN, |pocket| pockets.air(pocket));
                let mut gap = [0.0; 2];
                for station in &mut self.stations[reach.stations.clone()] {
                    station.store(step, section, air);
                    gap = [gap[0] + station.stored.gap, gap[1] + station.stored.gap_by_air];
                }
                self.gaps.extend(reach.pocket.map(|pocket| (pocket, gap)));
            }
            let stations = &mut self.stations[course.stations.clone()];
            let mut entering = [0.0; 2];
            for (end, (reach, station)) in [(0, 0), (reaches.len() - 1, stations.len() - 1)].into_iter().enumerate() {
                let (surface, Station { force, stored, .. }) = (&hubs[line.hubs[end]].surface, &stations[station]);
                let port = course.mouths[end].transfer(step, line, end, surface, *force, stored);
                (reaches[reach].ports[end], entering[end]) = (port, port.value);
                let rounding = ROUNDING / FREE_TOLERANCE * (port.slopes[2] * force).abs();
                self.crossings[2 * own + end] = [port.value, port.value.abs() + rounding];
            }
            let (mut received, mut coupling) = (entering[0], 0.0);
            for k in 0..stations.len() {
                let (next, station) = (stations.get(k + 1).map(|next| next.force), &mut stations[k]);
                station.passed =
                    next.map_or(-entering[1], |next| station.offset + station.coupling * (station.force - next));
                let tolerance = station.balance(received, coupling);
                let passing = if line.is_short { 0.1 * FREE_TOLERANCE * station.passed.abs() } else { 0.0 };
                misfit.note(station.cell, station.row.residual, tolerance + passing);
                (received, coupling) = (station.passed, station.coupling);
            }
        }
        self.misfit = misfit;
    }

    /// The water that entered a line at this iterate by one of its ends, with its slopes.
    pub fn port(&self, course: &Course, end: usize) -> Local {
        self.reaches[if end == 0 { course.reaches.start } else { course.reaches.end - 1 }].ports[end]
    }

    /// The water that entered a line at this iterate by one of its mouths, and the size to judge that by.
    #[inline]
    pub fn crossing(&self, mouth: usize) -> [f64; 2] {
        self.crossings[mouth - 2 * self.lines.start]
    }
}

kernel! {
    /// This is scalar work, but the newer instructions do it in fewer.
    fn evaluate(part: &mut Part, step: &Step, hubs: &[HubIterate], pockets: &Pockets) {
        part.evaluate_lines(step, hubs, pockets);
    }
}
