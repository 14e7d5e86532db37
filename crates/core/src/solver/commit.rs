//! Writes a part's solution as the new state of its cells and faces.

use super::control::Strain;
use super::faces::between;
use super::part::Part;
use super::pockets::Pockets;
use super::residual::Residual;
use super::spans::{Kind, Span};
use super::station::{Station, Store};
use super::{Step, calm, full};
use crate::grid::{Grid, INWARD, Line};
use crate::section::Hint;
use crate::state::{Portion, SEAL};

/// A new state overwrites the one before last. Once a line has been full for this many steps, both hold its contents.
const STEPS_TO_REST: u8 = 2;

impl Part {
    /// Writes the water of the last iterate.
    pub fn commit(&mut self, step: &Step, pockets: &Pockets, new: &mut Portion) {
        (self.strain, self.was_linear) = (Strain::default(), true);
        for (own, line) in step.grid.lines[self.lines.clone()].iter().enumerate() {
            let course = &mut self.courses[own];
            let (spans, mut station, mut is_linear) = (course.spans.clone(), course.stations.start, true);
            // Air that escapes between steps changes the end cells.
            let is_unchanged = |end: usize| new.fill[line.end_cell(end)] == step.old.fill[line.end_cell(end)];
            if !(is_full(&self.spans[spans.clone()]) && (0..2).all(is_unchanged)) {
                course.full_steps = 0;
            }
            let is_at_rest = course.full_steps == STEPS_TO_REST;
            self.faces.transfer[line.end_face(0)] = INWARD[0] * self.reaches[course.reaches.start].ports[0].value;
            for span in spans.clone() {
                let span = self.spans[span].clone();
                if span.kind == Kind::Active {
                    (station..station + span.cells.len())
                        .for_each(|station| self.commit_cell(step, line, station, new));
                    station += span.cells.len();
                } else {
                    if span.kind == Kind::Full && !is_at_rest {
                        full::keep_contents(step.old, span.cells.clone(), new);
                    }
                    is_linear &= self.commit_span(step, line, span, station, pockets, new);
                    station += 2;
                }
            }
            let mut first = line.cells.start;
            for span in self.spans[spans.clone()].iter().filter(|span| span.has_plain_faces) {
                self.faces.commit(step, line, first..span.cells.start + 1, new);
                first = span.cells.end - 1;
            }
            self.faces.commit(step, line, first..line.cells.end, new);
            let course = &mut self.courses[own];
            for (end, mouth) in course.mouths.iter().enumerate() {
                mouth.commit(step, line, end, self.faces.transfer[line.end_face(end)], new);
            }
            for span in self.spans[spans].iter().filter(|span| span.kind != Kind::Full) {
                self.strain.add_motion(step, line, span.cells.clone(), new);
            }
            course.is_suspect |= !is_linear;
            self.was_linear &= is_linear;
        }
    }

    /// Writes the air, once the step is known to stand.
    pub fn commit_air(&mut self, step: &Step, pockets: &Pockets, new: &mut Portion) {
        self.air_drawn = 0.0;
        for (line, course) in step.grid.lines[self.lines.clone()].iter().zip(&mut self.courses) {
            if course.full_steps == STEPS_TO_REST {
                let pairs = [
                    (&new.fill, &step.old.fill),
                    (&new.free_air, &step.old.free_air),
                    (&new.air_head, &step.old.air_head),
                ];
                debug_assert!(pairs.iter().all(|(new, old)| new[line.cells.clone()] == old[line.cells.clone()]));
                continue;
            }
            let (spans, mut drawn) = (&self.spans[course.spans.clone()], 0.0);
            course.full_steps += u8::from(is_full(spans));
            for Span { cells, kind, .. } in spans {
                drawn += match kind {
                    Kind::Active => pockets.share_mixed(step, cells.clone(), new),
                    Kind::Full | Kind::Calm => pockets.share(step, cells.clone(), new),
                };
            }
            if !step.grid.section(line).is_open {
                self.air_drawn += drawn;
            }
        }
        self.residual = Residual::default();
        for station in &self.stations {
            self.residual.water += station.row.residual.abs();
            if station.absorbs() {
                absorb(step.grid, station.cell, station.row.residual, new);
            } else {
                self.residual.in_cells += station.row.residual;
            }
        }
    }

    fn commit_cell(&mut self, step: &Step, line: &Line, station: usize, new: &mut Portion) {
        let (Step { grid, old, length, .. }, section) = (*step, step.grid.section(line));
        let Station { cell, force, stored, passed, ref store, .. } = self.stations[station];
        let face = cell + line.face_shift;
        if let Store::Cell { hints, .. } = store {
            self.hints[cell] = hints[0];
        }
        self.faces.transfer[face + 1] = passed;
        // What it has received and not otherwise stored is elastic, so the iteration's residual is not lost.
        new.elastic[cell] = (old.fill[cell] - stored.fill) + old.elastic[cell] + (self.faces.transfer[face] - passed);
        (new.fill[cell], new.gap[cell], new.cavity[cell]) = (stored.fill, stored.gap, stored.cavity);
        (new.potential[cell], new.trend[cell]) = (force, (force - old.potential[cell]) / length);
        new.air_gain[cell] = (stored.gap - old.gap[cell]).max(0.0) / (section.full.area * length);
        (new.depth[cell], new.hydrostatic[cell], new.drag[cell]) = if stored.fill == old.fill[cell] {
            (old.depth[cell], old.hydrostatic[cell], old.drag[cell])
        } else {
            let wetted = section.at_area(stored.fill / grid.length[cell], &mut self.hints[cell]);
            let is_full = stored.gap + stored.cavity <= SEAL * grid.capacity[cell];
            (wetted.depth.max(0.0), wetted.force, if is_full { section.full.drag } else { wetted.drag })
        };
        let departure = force - old.potential[cell] - old.trend[cell] * length;
        if old.has_air(grid, cell) {
            self.strain.add_free(section, grid.length[cell], old.fill[cell], departure);
        } else {
            let [departure, pressure] = [departure, force - section.full.force].map(|force| force / section.full.area);
            self.strain.add_full(departure * departure, 1, pressure.abs(), 0.0);
        }
    }

    /// Returns whether the span was as linear as it was taken to be.
    fn commit_span(
        &mut self,
        step: &Step,
        line: &Line,
        Span { cells, kind, has_plain_faces, ladder }: Span,
        station: usize,
        pockets: &Pockets,
        new: &mut Portion,
    ) -> bool {
        let ends = &self.stations[station..station + 2];
        let air_head = step.regions.of[cells.start].pocket().map_or(0.0, |pocket| pockets.air(pocket).head);
        let (air_force, inner) = (air_head * step.grid.section(line).full.area, between(line, &cells));
        let changes = self.ladders.expand(ladder, cells.len(), [0, 1].map(|end| ends[end].change(air_force)));
        if has_plain_faces {
            self.faces.commit_plain(step, line, cells.clone(), changes, new);
        } else {
            self.faces.drive(inner.clone(), changes);
        }
        self.faces.transfer[inner.end] = ends[1].passed;
        let transfer = &self.faces.transfer[inner.start - 1..inner.end + 1];
        if kind == Kind::Full {
            return full::commit(step, line, cells, transfer, changes, new, &mut self.strain);
        }
        // As in any other cell, the iteration's residual is carried as elastic storage, and leaves the air's room alone.
        ends.iter().for_each(|end| self.elastic[end.cell] += end.row.residual);
        let solution = calm::Solution { air_head, changes, transfer, elastic: &self.elastic[cells.clone()] };
        calm::commit(step, line, cells.clone(), solution, &mut self.hints[cells], new, &mut self.strain)
    }
}

/// Moves a cell's residual from its elastic storage to its water.
fn absorb(grid: &Grid, cell: usize, residual: f64, new: &mut Portion) {
    new.elastic[cell] -= residual;
    (new.fill[cell], new.gap[cell]) = (new.fill[cell] + residual, new.gap[cell] - residual);
    let wetted = grid.section(grid.line_of(cell)).at_area(new.fill[cell] / grid.length[cell], &mut Hint::default());
    new.potential[cell] += wetted.force - new.hydrostatic[cell];
    (new.depth[cell], new.hydrostatic[cell], new.drag[cell]) = (wetted.depth, wetted.force, wetted.drag);
}

fn is_full(spans: &[Span]) -> bool {
    matches!(spans, [Span { kind: Kind::Full, .. }])
}
