//! The cells that take part in Newton's iteration: the active ones, and the two ends of each condensed span.

use super::Step;
use super::elastic::Elastic;
use super::ladder::Rung;
use super::newton::{FREE_TOLERANCE, HEAD_TOLERANCE, ROUNDING};
use super::reach::Row;
use super::storage::{self, Air, Bounds, CellVessel, Regime, Stored};
use crate::air::Region;
use crate::section::{Hint, Section};

#[derive(Debug, Clone, Default)]
pub(super) struct Station {
    pub cell: usize,
    /// The current iterate.
    pub force: f64,
    pub stored: Stored,
    /// The water that goes on to the line's next station is `offset + coupling * (force - next force)`.
    pub offset: f64,
    pub coupling: f64,
    pub passed: f64,
    /// How far its balance may be out, m3.
    pub tolerance: f64,
    pub row: Row,
    pub store: Store,
}

#[derive(Debug, Clone)]
pub(super) enum Store {
    Cell {
        bounds: Bounds,
        elastic: Elastic,
        regime: Regime,
        hints: [Hint; 2],
    },
    /// Its share of a condensed span. `room` is that of the span's air if the station took in nothing.
    Lump {
        rung: Rung,
        start_force: f64,
        room: f64,
    },
}

impl Default for Store {
    fn default() -> Self {
        Self::Lump { rung: Rung::default(), start_force: 0.0, room: 0.0 }
    }
}

impl Station {
    /// `air_head` is that of its air at the start of the step.
    pub fn lump(step: &Step, section: &Section, cell: usize, rung: Rung, air_head: f64, room: f64) -> Self {
        let (old, force) = (step.old, step.old.potential[cell]);
        let least = if old.has_air(step.grid, cell) { old.fill[cell].abs().min(old.gap[cell]) } else { 0.0 };
        let store = Store::Lump { rung, start_force: force - section.full.area * air_head, room };
        Self { cell, force, store, tolerance: tolerance(step, section, cell, least), ..Self::default() }
    }

    /// Finds what it holds at its current force, which may be moved back onto a kink.
    #[inline(always)]
    pub fn store(&mut self, step: &Step, section: &Section, air: Air) {
        let (Step { grid, old, regions, .. }, cell) = (step, self.cell);
        match &mut self.store {
            Store::Lump { rung, start_force, room } => {
                let taken = rung.storage * (self.force - section.full.area * air.head - *start_force) - rung.surplus;
                let by_air = section.full.area * rung.storage;
                (self.stored.gap, self.stored.gap_by_air) = (*room - taken, by_air);
                self.row = Row {
                    residual: -taken,
                    storage: rung.storage,
                    storage_by_air: -by_air,
                    gap_by_force: -rung.storage,
                };
            }
            Store::Cell { bounds, elastic, regime, hints } => {
                let vessel = &mut CellVessel { section, length: grid.length[cell], hints };
                let stored = match regions.of[cell] {
                    Region::NONE => storage::without_air(vessel, bounds, &mut self.force, regime),
                    _ => storage::with_air(vessel, bounds, air, &mut self.force, regime),
                };
                let taken =
                    (stored.fill - old.fill[cell]) + (elastic.at(self.force - bounds.hydrostatic) - old.elastic[cell]);
                self.tolerance = tolerance(step, section, cell, stored.fill.abs().min(stored.gap + stored.cavity));
                self.row = Row {
                    residual: -taken,
                    storage: stored.fill_by_potential + elastic.slope,
                    storage_by_air: stored.fill_by_air,
                    gap_by_force: stored.gap_by_potential,
                };
                self.stored = stored;
            }
        }
    }

    /// Adds its faces to its residual, and returns the tolerance on that. `coupling` is that of the face before it.
    #[inline]
    pub fn balance(&mut self, received: f64, coupling: f64) -> f64 {
        self.row.residual += received - self.passed;
        self.tolerance + ROUNDING * (coupling + self.coupling + self.row.storage) * self.force.abs()
    }

    /// How far the force of a lump's own water has moved.
    pub fn change(&self, air_force: f64) -> f64 {
        match self.store {
            Store::Lump { start_force, .. } => self.force - air_force - start_force,
            Store::Cell { .. } => unreachable!("a condensed span ends in lumps"),
        }
    }
}

/// `least` is the cell's water or its air, whichever is less.
#[inline]
fn tolerance(step: &Step, section: &Section, cell: usize, least: f64) -> f64 {
    let Step { grid, .. } = step;
    HEAD_TOLERANCE * section.height * grid.compliance[cell] * section.nominal_area * grid.length[cell]
        + FREE_TOLERANCE * least
}
