//! What Newton's method leaves unsolved.
//!
//! A volume's new contents follow from the water that crossed its faces, so the water balance closes whether or not a
//! step converged. The residual is what shows that.

use super::Step;
use super::part::Part;
use super::station::{Station, Store};

/// The water that a step left unstored.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Residual {
    /// The sum of its sizes over all volumes, and the net amount that cells carry into the next step, m3.
    pub water: f64,
    pub in_cells: f64,
    /// Where it matters most, unless all of it is within the tolerances.
    pub worst: Option<Jolt>,
}

/// The residual of one volume, m3, and the head that it would take to drive that away in a step, m.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Jolt {
    pub volume: usize,
    pub water: f64,
    pub head: f64,
}

impl Jolt {
    /// `stiffness` is the water that a metre of head would move in the step.
    pub(super) fn note(&mut self, volume: usize, water: f64, stiffness: f64) {
        if water.abs() > self.head * stiffness {
            *self = Self { volume, water: water.abs(), head: water.abs() / (stiffness + f64::MIN_POSITIVE) };
        }
    }
}

impl Station {
    /// Whether its residual goes into its water when the step stands. Carried into the next step, a large one would
    /// have to be forced in through the cushion, which takes a pressure that is not there.
    pub fn absorbs(&self) -> bool {
        let (residual, stored) = (self.row.residual, &self.stored);
        let fits = residual.abs() < 0.5 * stored.gap && -residual < 0.5 * stored.fill;
        residual.abs() > self.tolerance && fits && matches!(self.store, Store::Cell { .. })
    }
}

impl Part {
    /// Finds the worst residual that the last iterate would carry on.
    pub fn find_jolt(&self, step: &Step, worst: &mut Jolt) {
        for (line, course) in step.grid.lines[self.lines.clone()].iter().zip(&self.courses) {
            let (stations, area) = (&self.stations[course.stations.clone()], step.grid.section(line).full.area);
            let mut before = self.port(course, 0).slopes[2].abs();
            for (k, station) in stations.iter().enumerate() {
                let after =
                    if k + 1 < stations.len() { station.coupling } else { self.port(course, 1).slopes[2].abs() };
                if station.row.residual.abs() > station.tolerance && !station.absorbs() {
                    worst.note(station.cell, station.row.residual, area * (before + station.row.storage + after));
                }
                before = after;
            }
        }
    }
}
