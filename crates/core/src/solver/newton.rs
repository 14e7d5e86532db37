//! Solves one step: every cell, hub, structure and pocket in the same Newton iteration.

use super::Step;
use super::balances::Balances;
use super::control::Strain;
use super::layout::Layout;
use super::mouth::Local;
use super::part::Part;
use super::pockets::Pockets;
use super::residual::{Jolt, Residual};
use super::structures::Passage;
use crate::air::Outlets;
use crate::grid::Grid;
use crate::model::Model;
use crate::state::{Portion, State};
use crate::vector::{larger, pick, smaller};

const MOST_ITERATIONS: u64 = 30;
/// After this many iterations the tolerances double with each, up to a limit.
const STRICT_ITERATIONS: u64 = 3;
const MOST_DOUBLINGS: u64 = 7;
/// After this many, an iterate that is nearly the best so far stands if it is within `LAST_TOLERANCES`.
const LATE_ITERATIONS: u64 = 16;
const LAST_TOLERANCES: f64 = 1024.0;
/// Nor may its residual take more head to drive away than this share of the height of its pipe.
const MOST_JOLT: f64 = 0.25;
/// After this many iterations, each that fails to bring the misfit down to the share `HEADWAY` of the best so far takes
/// only one of the `SHARES` of its step. They vary, since any one share can cycle as the whole step did.
const PATIENCE: u64 = 6;
const HEADWAY: f64 = 0.9;
const SHARES: [f64; 4] = [0.5, 0.25, 0.5, 0.125];
/// Moving water and free surfaces must balance to this share of themselves. What is left over is carried into the
/// next step, so none is lost.
pub(super) const FREE_TOLERANCE: f64 = 1e-4;
/// A full volume's water must balance to what this share of its height, as pressure, would store.
pub(super) const HEAD_TOLERANCE: f64 = 1e-3;
/// The share of a sum that rounding may have spoilt.
pub(super) const ROUNDING: f64 = 1e-14;

/// The volume whose balance is furthest out, and by how many tolerances.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Misfit {
    pub volume: usize,
    pub size: f64,
    /// The sum of the sizes of all residuals, m3.
    pub water: f64,
}

impl Misfit {
    #[inline]
    pub fn note(&mut self, volume: usize, residual: f64, tolerance: f64) {
        // Without a branch, which would often be mispredicted. `smaller` turns NaN into infinity.
        let size = smaller(residual.abs() / (tolerance + f64::MIN_POSITIVE), f64::INFINITY);
        *self = Self {
            volume: pick(size > self.size, volume, self.volume),
            size: larger(size, self.size),
            water: self.water + residual.abs(),
        };
    }

    pub fn and(self, other: Self) -> Self {
        Self { water: self.water + other.water, ..if other.size > self.size { other } else { self } }
    }
}

/// The working memory of a step, kept from one to the next.
#[derive(Debug)]
pub(super) struct Newton {
    pub hubs: Balances,
    pub passages: Vec<Passage>,
    /// The water that crosses each structure.
    transfers: Vec<Local>,
    pockets: Pockets,
    parts: Vec<Part>,
    /// The worst residual of the last iterate, if that stood with some beyond the tolerances.
    jolt: Option<Jolt>,
}

impl Newton {
    pub fn new(model: &Model, grid: &Grid) -> Self {
        Self {
            hubs: Balances::new(grid.hubs.len()),
            passages: Passage::for_structures(model),
            transfers: vec![Local::ZERO; model.structures.len()],
            pockets: Pockets::default(),
            parts: grid.parts.iter().map(|lines| Part::new(grid, lines.clone())).collect(),
            jolt: None,
        }
    }

    /// Finds the new state of the water, adding to `iterations`. If it cannot, gives the worst volume.
    pub fn solve(
        &mut self,
        step: &Step,
        layout: &mut Layout,
        outlets: &mut Outlets,
        new: &mut State,
        iterations: &mut u64,
    ) -> Result<Strain, usize> {
        new.time = step.old.time + step.length;
        let mut is_retry = false;
        loop {
            self.prepare(step, layout, outlets, is_retry);
            self.iterate(step, layout, outlets, iterations)?;
            let (Self { hubs, pockets, parts, .. }, mut at_hubs) = (&mut *self, Strain::default());
            commit(step.grid, parts, new, &|part, new| part.commit(step, pockets, new), &mut |new| {
                at_hubs = hubs.commit(step, new)
            });
            if self.parts.iter().all(|part| part.was_linear) {
                let mut strain = self.parts.iter().fold(at_hubs, |strain, part| strain.and(part.strain));
                step.regions.pockets.iter().zip(&self.pockets.gases).for_each(|(old, new)| strain.add_pocket(old, new));
                return Ok(strain);
            }
            is_retry = true;
        }
    }

    /// Shares each region's air among its volumes. Returns the free air that the open regions took from outside.
    pub fn commit_air(&mut self, step: &Step, outlets: &mut Outlets, new: &mut State) -> f64 {
        let (Self { pockets, parts, .. }, grid, mut drawn) = (self, step.grid, 0.0);
        pockets.commit_outlets(step, outlets);
        commit(grid, parts, new, &|part, new| part.commit_air(step, pockets, new), &mut |new| {
            drawn = pockets.share_mixed(step, grid.cell_count()..grid.capacity.len(), new);
        });
        parts.iter().fold(drawn, |drawn, part| drawn + part.air_drawn)
    }

    /// Writes the hubs' residuals, and adds up the step's. It follows `commit_air`.
    pub fn commit_residuals(&self, step: &Step, new: &mut State) -> Residual {
        let at_hubs =
            Residual { water: self.hubs.commit_residuals(step, &mut new.residual), in_cells: 0.0, worst: self.jolt };
        self.parts.iter().fold(at_hubs, |sum, Part { residual, .. }| Residual {
            water: sum.water + residual.water,
            in_cells: sum.in_cells + residual.in_cells,
            ..sum
        })
    }

    /// Notes which mouths were held back.
    pub fn commit_throttles(&self, step: &Step, new: &mut State) {
        for &line in &step.grid.throttled_lines {
            let part = &self.parts[step.grid.part_of[line] as usize];
            let mouths = &part.courses[line - part.lines.start].mouths;
            (0..2).for_each(|end| new.is_held[2 * line + end] = mouths[end].is_held);
        }
    }

    fn prepare(&mut self, step: &Step, layout: &mut Layout, outlets: &Outlets, is_retry: bool) {
        let (Self { hubs, passages, pockets, parts, .. }, threads) = (self, &step.grid.threads);
        threads.both(
            &mut || {
                passages.iter_mut().for_each(|passage| passage.prepare(step));
                pockets.prepare(step);
            },
            &mut || threads.each(parts.iter_mut(), &|part| part.prepare(step, is_retry)),
        );
        threads.both(&mut || layout.arrange(step, outlets, parts), &mut || hubs.prepare(step));
    }

    fn iterate(
        &mut self,
        step: &Step,
        layout: &mut Layout,
        outlets: &mut Outlets,
        iterations: &mut u64,
    ) -> Result<(), usize> {
        let (mut misfit, mut best, mut share) = (Misfit::default(), f64::MAX, 1f64);
        let mut last_water = f64::INFINITY;
        step.grid.threads.both(&mut || layout.analyse(), &mut || misfit = self.evaluate(step, outlets));
        for iteration in 0..MOST_ITERATIONS {
            if !misfit.size.is_finite() {
                break;
            }
            *iterations += 1;
            let is_cycling =
                iteration >= PATIENCE && misfit.size > HEADWAY * best && misfit.water > HEADWAY * last_water;
            (best, last_water) = (best.min(misfit.size), misfit.water);
            share = if is_cycling { SHARES[iteration as usize % SHARES.len()] } else { (2.0 * share).min(1.0) };
            self.improve(step, layout, share);
            misfit = self.evaluate(step, outlets);
            self.jolt = None;
            if misfit.size <= 1.0 {
                return Ok(());
            }
            // An iteration that hops about a kink is close enough long before it settles, and a shorter step would
            // only sharpen the kink. Once the step is far shorter than an acoustic one, that is no remedy at all.
            let is_late = iteration >= LATE_ITERATIONS;
            let doublings = (iteration + 1).saturating_sub(STRICT_ITERATIONS).min(MOST_DOUBLINGS);
            let urgency = (0.1 * step.grid.lag[misfit.volume] / step.length).max(1.0);
            // Late iterates are judged ever more kindly, so that the one which stands is among the best of a cycle.
            let slack = if iteration + 1 == MOST_ITERATIONS {
                f64::INFINITY
            } else {
                f64::from(1 << iteration.saturating_sub(LATE_ITERATIONS))
            };
            let most = if is_late { (LAST_TOLERANCES * urgency).min(2.0 * slack * best) } else { 0.0 };
            if misfit.size <= most.max(f64::from(1 << doublings)) {
                let jolt = self.find_jolt(step);
                if jolt.head <= MOST_JOLT * slack * step.grid.height(jolt.volume) {
                    self.jolt = Some(jolt).filter(|jolt| jolt.head > 0.0);
                    return Ok(());
                }
            }
        }
        Err(misfit.volume)
    }

    fn find_jolt(&self, step: &Step) -> Jolt {
        let mut worst = Jolt::default();
        self.parts.iter().for_each(|part| part.find_jolt(step, &mut worst));
        self.hubs.find_jolt(step, &self.parts, &mut worst);
        worst
    }

    /// Evaluates every balance at the current iterate, and linearises it.
    fn evaluate(&mut self, step: &Step, outlets: &mut Outlets) -> Misfit {
        let Self { hubs, passages, transfers, pockets, parts, .. } = self;
        pockets.swell(step, outlets);
        hubs.store(step, pockets);
        step.grid.threads.each(parts.iter_mut(), &|part| part.evaluate(step, &hubs.iterates, pockets));
        for ((structure, passage), transfer) in step.model.structures.iter().zip(passages).zip(transfers) {
            let surfaces = structure.ends.map(|hub| &hubs.iterates[hub].surface);
            *transfer = passage.evaluate(step.grid, structure, surfaces) * step.length;
            for (hub, lost) in structure.ends.into_iter().zip([transfer.value, -transfer.value]) {
                hubs.iterates[hub].received -= lost;
                hubs.iterates[hub].traffic += lost.abs();
            }
        }
        hubs.balance(step, parts);

        let all = parts.iter().map(|part| &part.misfit).chain(&hubs.misfits);
        let mut misfit = all.fold(Misfit::default(), |sum, misfit| sum.and(*misfit));
        if !pockets.gases.is_empty() {
            hubs.add_gaps(step, pockets);
            parts.iter().flat_map(|part| &part.gaps).for_each(|&(pocket, gap)| pockets.add_gap(pocket, gap));
            pockets.balance(step, &mut misfit);
        }
        misfit
    }

    /// Takes at most `share` of one Newton step.
    fn improve(&mut self, step: &Step, layout: &mut Layout, share: f64) {
        let (Self { hubs, transfers, pockets, parts, .. }, threads) = (self, &step.grid.threads);
        threads.both(
            &mut || {
                layout.system.clear();
                hubs.add_to(step, layout);
                pockets.add_to(layout);
                for (&block, &transfer) in layout.structure_blocks.iter().zip(&*transfers) {
                    layout.system.add(block, 0, transfer.slopes, 0.0);
                    layout.system.add(block, 2, (-transfer).slopes, 0.0);
                }
            },
            &mut || {
                threads.each(parts.iter_mut(), &|Part { reaches, stations, .. }| {
                    reaches.iter_mut().for_each(|reach| reach.condense(stations));
                });
            },
        );
        let Layout { system, first_pocket, .. } = layout;
        parts.iter().flat_map(|part| &part.reaches).for_each(|reach| reach.add_to(system));
        system.solve();
        let share = pockets.update(share, |pocket| system.solution(*first_pocket + pocket as u32));
        threads.each(parts.iter_mut(), &|Part { reaches, stations, .. }| {
            reaches.iter().for_each(|reach| reach.update(system, share, stations));
        });
        hubs.update(step, layout, pockets, share);
    }
}

/// Lets each part, and the hubs, write their own portion of the state.
fn commit(
    grid: &Grid,
    parts: &mut [Part],
    new: &mut State,
    for_part: &(dyn Fn(&mut Part, &mut Portion) + Sync),
    for_hubs: &mut (dyn FnMut(&mut Portion) + Send),
) {
    let mut hubs = new.portion();
    let mut cells = hubs.split_off(grid.cell_count(), grid.face_length.len());
    if let [part] = parts {
        for_hubs(&mut hubs);
        return for_part(part, &mut cells);
    }
    grid.threads.both(&mut || for_hubs(&mut hubs), &mut || {
        let portions = parts.iter_mut().map(|part| (cells.split_off(part.ends[0], part.ends[1]), part));
        grid.threads.each(portions, &|(mut portion, part)| for_part(part, &mut portion));
    });
}
