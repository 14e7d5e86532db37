//! The hubs' part in the Newton iteration, in groups that can go on threads.

use super::control::Strain;
use super::elastic::{Elastic, Smoothness};
use super::hubs::HubIterate;
use super::layout::Layout;
use super::newton::{FREE_TOLERANCE, HEAD_TOLERANCE, Misfit, ROUNDING};
use super::part::Part;
use super::pockets::Pockets;
use super::residual::Jolt;
use super::storage::{Air, Bounds, Regime};
use super::{Step, bounds};
use crate::air::Region;
use crate::dual::Dual;
use crate::grid::{Grid, Role};
use crate::state::{Portion, boundary_level};

/// How many hubs a thread takes at a time.
const GROUP: usize = 256;
/// A hub's water must balance to this share of its size, and a share of what passes through it.
const TOLERANCE: f64 = 1e-9;

/// The unknown of one hub, and its equation.
#[derive(Debug, Clone, Copy, Default)]
struct Balance {
    head: f64,
    residual: f64,
    /// Slopes of what it loses or stores against its head and that of its air.
    slopes: [f64; 2],
    stored_elastically: f64,
    /// The residual of earlier steps that this one takes in.
    carried: f64,
    regime: Regime,
    elastic: Elastic,
    bounds: Bounds,
}

#[derive(Debug)]
pub(super) struct Balances {
    pub iterates: Vec<HubIterate>,
    balances: Vec<Balance>,
    /// For each group.
    pub misfits: Vec<Misfit>,
}

impl Balances {
    pub fn new(hubs: usize) -> Self {
        Self {
            iterates: vec![HubIterate::new(0.0, 0.0); hubs],
            balances: vec![Balance::default(); hubs],
            misfits: vec![Misfit::default(); hubs.div_ceil(GROUP)],
        }
    }

    fn each(&mut self, grid: &Grid, work: impl Fn(usize, &mut HubIterate, &mut Balance, &mut Misfit) + Sync) {
        let groups = self.iterates.chunks_mut(GROUP).zip(self.balances.chunks_mut(GROUP)).zip(&mut self.misfits);
        grid.threads.each(groups.enumerate(), &|(group, ((iterates, balances), worst))| {
            let mut misfit = Misfit::default();
            for (k, (iterate, balance)) in iterates.iter_mut().zip(balances).enumerate() {
                work(group * GROUP + k, iterate, balance, &mut misfit);
            }
            *worst = misfit;
        });
    }

    pub fn prepare(&mut self, step: &Step) {
        let (Step { model, grid, old, regions, .. }, time) = (*step, step.old.time + step.length);
        self.each(grid, |index, iterate, balance, _| {
            let (hub, node, volume) = (&grid.hubs[index], &model.nodes[index], grid.volume_of(index));
            let mut head = old.potential[volume];
            if hub.role == Role::Boundary {
                head = boundary_level(&node.kind, hub.invert, time);
            } else if hub.is_solved() && regions.of[volume].pocket().is_none() && head > hub.crown {
                head = (head + old.trend[volume] * step.length).max(hub.crown);
            }
            balance.bounds = bounds::for_hub(step, index);
            if balance.bounds.supply == f64::INFINITY && old.gap[volume] > 0.0 {
                // Its air may have changed since, by joining other air, but its level has not.
                head = head.max(old.hydrostatic[volume] + regions.head_over(volume));
            }
            *iterate = HubIterate::new(head, node.inflow.integral(old.time, time));
            (balance.head, balance.regime) = (head, Regime::at_start(old, volume));
            balance.carried = old.residual[index];
            if hub.is_junction && balance.carried != 0.0 {
                // A junction has nowhere to put a residual but the flow through it. The rest stays on its account.
                let lines = hub.mouths.iter().map(|&mouth| grid.mouth(mouth)).filter(|(line, _)| !line.is_throttled);
                let flow: f64 = lines.map(|(line, end)| old.mean_flow[line.end_face(end)].abs()).sum();
                let most = FREE_TOLERANCE * flow * step.length;
                balance.carried = balance.carried.clamp(-most, most);
            }
            if hub.role == Role::Sealed {
                balance.elastic = Elastic::of_volume(step, volume, 1.0, Smoothness::NONE);
            }
        });
    }

    /// Finds what each hub holds at its current head.
    pub fn store(&mut self, step: &Step, pockets: &Pockets) {
        self.each(
            step.grid,
            |index,
             iterate,
             Balance { head, slopes, regime, bounds, elastic, carried, residual, stored_elastically },
             _| {
                (iterate.received, iterate.traffic) = (0.0, 0.0);
                if step.grid.hubs[index].is_solved() {
                    let region = step.regions.of[step.grid.volume_of(index)];
                    let air = region
                        .pocket()
                        .map(|pocket| pockets.air(pocket))
                        .or((region == Region::OPEN).then_some(Air::OPEN));
                    let (volume, old) = (step.grid.volume_of(index), step.old);
                    let gain = iterate.evaluate(step, index, bounds, air, head, regime);
                    *stored_elastically = elastic.at(*head - old.hydrostatic[volume]);
                    let compressed =
                        Dual { value: *stored_elastically - old.elastic[volume], slopes: [elastic.slope, 0.0] };
                    let needed = compressed - gain - *carried;
                    iterate.receive(step, index, needed);
                    (*residual, *slopes) = (-needed.value, needed.slopes);
                }
            },
        );
    }

    /// Takes in what the lines brought at this iterate, and finds each hub's residual.
    pub fn balance(&mut self, step: &Step, parts: &[Part]) {
        let grid = step.grid;
        self.each(grid, |index, iterate, balance, misfit| {
            let (hub, volume) = (&grid.hubs[index], grid.volume_of(index));
            for &mouth in &hub.mouths {
                let [entered, traffic] = parts[grid.part_of[mouth / 2] as usize].crossing(mouth);
                (iterate.received, iterate.traffic) = (iterate.received - entered, iterate.traffic + traffic);
            }
            if hub.is_solved() {
                balance.residual += iterate.received;
                let size = grid.size(volume);
                // The slight extra slope holds still a hub that nothing else determines.
                balance.slopes[0] += 1e-18 * size;
                let mut tolerance = TOLERANCE * size + 0.1 * FREE_TOLERANCE * iterate.traffic;
                if iterate.traffic == 0.0 {
                    // While it is shut in, its own storage alone stands between a trace of water and any head.
                    tolerance = tolerance
                        .min(HEAD_TOLERANCE * hub.height * balance.slopes[0] + ROUNDING * iterate.stored.fill.abs());
                }
                misfit.note(volume, balance.residual, tolerance);
            }
        });
    }

    /// Tells the pockets what room they have in hubs.
    pub fn add_gaps(&self, step: &Step, pockets: &mut Pockets) {
        for (region, iterate) in step.regions.of[step.grid.cell_count()..].iter().zip(&self.iterates) {
            if let Some(pocket) = region.pocket() {
                pockets.add_gap(pocket, [iterate.stored.gap, iterate.stored.gap_by_air]);
            }
        }
    }

    pub fn add_to(&self, step: &Step, layout: &mut Layout) {
        for (index, (balance, &block)) in self.balances.iter().zip(&layout.hub_blocks).enumerate() {
            layout.system.add(block, 0, balance.slopes, balance.residual);
            if step.regions.of[step.grid.volume_of(index)].pocket().is_some() {
                layout.system.add(block, 1, [self.iterates[index].stored.gap_by_potential, 0.0], 0.0);
            }
        }
    }

    /// Adds `share` of each hub's change to its head.
    pub fn update(&mut self, step: &Step, layout: &Layout, pockets: &Pockets, share: f64) {
        self.each(step.grid, |index, iterate, balance, _| {
            let (hub, volume) = (&step.grid.hubs[index], step.grid.volume_of(index));
            if hub.is_solved() {
                let air_head = step.regions.of[volume].pocket().map_or(0.0, |pocket| pockets.gases[pocket].head);
                let head = balance.head + share * layout.system.solution(layout.hub_unknowns[index]);
                balance.head = iterate.restrain(hub, balance.regime, air_head, head);
            }
        });
    }

    /// Finds the worst residual that the last iterate would carry on.
    pub fn find_jolt(&self, step: &Step, parts: &[Part], worst: &mut Jolt) {
        for (index, (hub, balance)) in step.grid.hubs.iter().zip(&self.balances).enumerate() {
            // A junction with no pipe keeps its residual, and has no water for it to move.
            if hub.is_solved()
                && !(hub.is_junction && hub.mouths.is_empty())
                && balance.residual.abs() > TOLERANCE * step.grid.size(step.grid.volume_of(index))
            {
                let slopes = hub.mouths.iter().map(|&mouth| {
                    let part = &parts[step.grid.part_of[mouth / 2] as usize];
                    part.port(&part.courses[mouth / 2 - part.lines.start], mouth % 2).slopes[0].abs()
                });
                let stiffness = balance.slopes[0] + slopes.sum::<f64>();
                // Water that a dry junction lacks or has over stays on its account.
                let is_idle =
                    hub.is_junction && self.iterates[index].surface.level.value < hub.invert + 0.1 * hub.height;
                worst.note(
                    step.grid.volume_of(index),
                    balance.residual,
                    if is_idle { f64::INFINITY } else { stiffness },
                );
            }
        }
    }

    /// Writes the water that each hub has received and not stored. Returns the sum of the sizes of this step's part.
    pub fn commit_residuals(&self, step: &Step, residuals: &mut [f64]) -> f64 {
        for ((new, old), balance) in residuals.iter_mut().zip(&step.old.residual).zip(&self.balances) {
            *new = (old - balance.carried) + balance.residual;
        }
        self.balances.iter().map(|balance| balance.residual.abs()).sum()
    }

    /// Writes the last iterate as the hubs' new heads and contents.
    pub fn commit(&self, step: &Step, new: &mut Portion) -> Strain {
        let (Step { grid, old, length, .. }, mut strain) = (*step, Strain::default());
        for (index, (iterate, balance)) in self.iterates.iter().zip(&self.balances).enumerate() {
            let (hub, volume, stored) = (&grid.hubs[index], grid.volume_of(index), &iterate.stored);
            let change = balance.head - old.potential[volume];
            (new.potential[volume], new.trend[volume]) = (balance.head, change / length);
            new.hydrostatic[volume] =
                if hub.role == Role::Sealed { hub.chamber.level(stored.fill).min(hub.top) } else { balance.head };
            if hub.is_solved() {
                (new.fill[volume], new.gap[volume], new.cavity[volume]) = (stored.fill, stored.gap, stored.cavity);
                new.elastic[volume] = balance.stored_elastically;
                strain.add_free_cells((change - old.trend[volume] * length).powi(2), 1);
            }
        }
        strain
    }
}
