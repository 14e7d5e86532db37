//! The pockets' part in the Newton iteration: each one's air must just fill the gaps that its water leaves.

use std::f64::consts::PI;
use std::ops::Range;

use super::Step;
use super::layout::Layout;
use super::newton::Misfit;
use super::storage::Air;
use crate::air::{Gas, OutletKind, Outlets, Region};
use crate::dual::Dual;
use crate::physics::ATMOSPHERE;
use crate::physics::gas::swelling;
use crate::state::Portion;
use crate::vector::sum;

/// A pocket's volume must match its gaps to this share. The error does not build up from step to step.
const TOLERANCE: f64 = 1e-5;
/// The most that a pocket's own swelling or shrinking loosens the bounds on its volumes in one step.
const MOST_STRETCH: f64 = 10.0;
/// An iterate that lifts a cover stops this far past its weight, m.
const JUST_LIFTED: f64 = 2e-3;

#[derive(Debug, Clone, Copy)]
struct Iterate {
    air: Air,
    /// Free air leaving, m3/s; the relaxed volume that is left; and the room that it needs.
    outflow: Dual<1>,
    relaxed: f64,
    volume: Dual<1>,
    volume_by_outflow: f64,
    /// The free air that it has left once the step stands.
    left: f64,
    /// The room that it has.
    gap: f64,
    gap_by_air: f64,
    /// The head at which the next of its covers would lift.
    lifting_head: f64,
}

#[derive(Debug, Default)]
pub(super) struct Pockets {
    pub gases: Vec<Gas>,
    iterates: Vec<Iterate>,
    /// For each outlet between two pockets: those pockets, and the slopes of its flow against their heads.
    bridges: Vec<([usize; 2], [f64; 2])>,
}

impl Pockets {
    pub fn prepare(&mut self, step: &Step) {
        self.gases.clone_from(&step.regions.pockets);
        let empty = Iterate {
            air: Air::OPEN,
            outflow: Dual::ZERO,
            relaxed: 0.0,
            volume: Dual::ZERO,
            volume_by_outflow: 0.0,
            left: 0.0,
            gap: 0.0,
            gap_by_air: 0.0,
            lifting_head: f64::MAX,
        };
        self.iterates.resize(self.gases.len(), empty);
        if step.model.run.heat_transfer {
            for piece in &step.regions.pieces {
                if let Some(pocket) = piece.region.pocket() {
                    self.gases[pocket].surface += air_surface(step, piece.volumes.clone());
                }
            }
            self.gases.iter_mut().for_each(|gas| gas.cool(step.length));
        }
    }

    /// Finds the room that each pocket needs at its current pressure, once its vents have had their share.
    pub fn swell(&mut self, step: &Step, outlets: &mut Outlets) {
        self.iterates.iter_mut().for_each(|iterate| (iterate.outflow, iterate.lifting_head) = (Dual::ZERO, f64::MAX));
        self.bridges.clear();
        let atmosphere = Gas::default();
        for outlet in outlets.0.iter_mut().filter(|outlet| outlet.pockets != [None; 2]) {
            let gases = outlet.pockets.map(|pocket| pocket.map_or(&atmosphere, |pocket| &self.gases[pocket]));
            let Dual { value, slopes } = outlet.outflow(step.model, step.grid, gases);
            outlet.flow = value;
            for (side, sign) in [(0, 1.0), (1, -1.0)] {
                if let Some(iterate) = outlet.pockets[side].map(|pocket| &mut self.iterates[pocket]) {
                    iterate.outflow = iterate.outflow + Dual { value, slopes: [slopes[side]] } * sign;
                    if let OutletKind::Relief { lifting_head, .. } = outlet.kind
                        && gases[side].head <= lifting_head
                    {
                        iterate.lifting_head = iterate.lifting_head.min(lifting_head);
                    }
                }
            }
            self.bridges.extend(outlet.bridge().map(|pockets| (pockets, slopes)));
        }
        for (gas, iterate) in self.gases.iter().zip(&mut self.iterates) {
            let head = Dual::unknown(gas.head, 0);
            let (per_unit, swelling) = (gas.relaxed_per_unit(head, iterate.outflow.value), swelling(head));
            let relaxed = -(iterate.outflow * step.length * per_unit) + gas.relaxed_air;
            let volume = relaxed * swelling;
            iterate.volume_by_outflow = -step.length * per_unit.value * swelling.value;
            let stretch =
                if gas.gap > 0.0 { (volume / gas.gap).max(1.0 / MOST_STRETCH).min(MOST_STRETCH) } else { 1.0.into() };
            let air = Air { head: gas.head, stretch: stretch.value, stretch_by_head: stretch.slopes[0] };
            *iterate = Iterate { air, relaxed: relaxed.value, volume, gap: 0.0, gap_by_air: 0.0, ..*iterate };
        }
    }

    #[inline]
    pub fn air(&self, pocket: usize) -> Air {
        self.iterates[pocket].air
    }

    #[inline]
    pub fn add_gap(&mut self, pocket: usize, [gap, gap_by_air]: [f64; 2]) {
        self.iterates[pocket].gap += gap;
        self.iterates[pocket].gap_by_air += gap_by_air;
    }

    pub fn balance(&self, step: &Step, misfit: &mut Misfit) {
        // Until the worst pocket is known, its number stands in for one of its volumes.
        let mut worst = Misfit::default();
        for (pocket, (gas, iterate)) in self.gases.iter().zip(&self.iterates).enumerate() {
            worst.note(pocket, iterate.volume.value - iterate.gap, TOLERANCE * iterate.gap + 1e-10 * gas.largest);
        }
        if worst.size > misfit.size.max(1.0) {
            let piece = step.regions.pieces.iter().find(|piece| piece.region.pocket() == Some(worst.volume));
            (misfit.volume, misfit.size) = (piece.map_or(0, |piece| piece.volumes.start), worst.size);
        }
        misfit.water += worst.water;
    }

    pub fn add_to(&self, layout: &mut Layout) {
        for (pocket, (gas, iterate)) in self.gases.iter().zip(&self.iterates).enumerate() {
            // The slight extra slope holds still a pocket that has no air and no way to lose any.
            let slope = iterate.gap_by_air - (1.0 + 1e-6) * iterate.volume.slopes[0] + 1e-14 * gas.largest;
            layout.system.add_diagonal(layout.first_pocket + pocket as u32, slope, iterate.volume.value - iterate.gap);
        }
        for (&(pockets, slopes), &block) in self.bridges.iter().zip(&layout.bridge_blocks) {
            let [near, far] = pockets.map(|pocket| self.iterates[pocket].volume_by_outflow);
            layout.system.add(block, 0, [0.0, -near * slopes[1]], 0.0);
            layout.system.add(block, 1, [far * slopes[0], 0.0], 0.0);
        }
    }

    /// Changes each pocket's head, and returns the share of the changes that was made: no pressure more than halves,
    /// and none goes far past the weight of a cover, of which a linear step from below knows nothing.
    pub fn update(&mut self, share: f64, change: impl Fn(usize) -> f64) -> f64 {
        let allowed = |(pocket, gas): (usize, &Gas)| match change(pocket) {
            rise if rise > 0.0 => (self.iterates[pocket].lifting_head + JUST_LIFTED - gas.head) / rise,
            rise => 0.5 * (ATMOSPHERE + gas.head) / (-rise).max(1e-300),
        };
        let share = self.gases.iter().enumerate().map(allowed).fold(share, f64::min);
        for (pocket, gas) in self.gases.iter_mut().enumerate() {
            (gas.previous_head, gas.head) = (gas.head, gas.head + share * change(pocket));
        }
        share
    }

    /// Finds the free air that each pocket has left. The last of it is only found to within the tolerance, and its
    /// outlets take up the difference.
    pub fn commit_outlets(&mut self, step: &Step, outlets: &mut Outlets) {
        for (gas, iterate) in self.gases.iter().zip(&mut self.iterates) {
            (iterate.left, iterate.outflow) = (gas.free_air, Dual::ZERO);
        }
        for outlet in &mut outlets.0 {
            if let Some([near, far]) = outlet.bridge() {
                let Iterate { left, gap, .. } = self.iterates[far];
                let wanted = if gap > 0.0 || outlet.flow == 0.0 { -outlet.flow * step.length } else { left };
                let passed = if self.iterates[near].gap > 0.0 { wanted.min(left) } else { 0.0 };
                self.iterates[far].left -= passed;
                self.iterates[near].left += passed;
                outlet.flow = -passed / step.length;
            } else if let Some(pocket) = outlet.pockets[0].or(outlet.pockets[1]) {
                self.iterates[pocket].outflow.value += outlet.vented();
            }
        }
        let is_spent = |Iterate { outflow, left, gap, .. }: &Iterate| {
            outflow.value != 0.0 && (*left < outflow.value * step.length || *gap <= 0.0)
        };
        for outlet in outlets.0.iter_mut().filter(|outlet| outlet.vented() != 0.0) {
            let pocket = outlet.pockets[0].or(outlet.pockets[1]).map(|pocket| &self.iterates[pocket]);
            if let Some(iterate) = pocket.filter(|iterate| is_spent(iterate)) {
                outlet.flow *= iterate.left / (iterate.outflow.value * step.length);
            }
        }
        for iterate in &mut self.iterates {
            iterate.left = if is_spent(iterate) { 0.0 } else { iterate.left - iterate.outflow.value * step.length };
        }
    }

    /// Gives some volumes of one region their share of its air. Returns the free air that they took from outside.
    pub fn share(&self, step: &Step, volumes: Range<usize>, new: &mut Portion) -> f64 {
        let (old, region, gaps) = (step.old, step.regions.of[volumes.start], &new.gap[volumes.clone()]);
        let (free, relaxed) = (&mut new.free_air[volumes.clone()], &mut new.relaxed_air[volumes.clone()]);
        new.air_head[volumes.clone()].fill(region.pocket().map_or(0.0, |pocket| self.iterates[pocket].air.head));
        if region == Region::OPEN {
            for ((free, relaxed), &gap) in free.iter_mut().zip(relaxed).zip(gaps) {
                (*free, *relaxed) = (gap, gap);
            }
            return sum(gaps) - sum(&old.free_air[volumes]);
        }
        match region.pocket().map(|pocket| (&self.iterates[pocket], self.iterates[pocket].left)) {
            Some((pocket, free_air)) if pocket.gap > 0.0 || free_air == 0.0 => {
                let per_gap = if free_air > 0.0 { 1.0 / pocket.gap } else { 0.0 };
                for ((free, relaxed), gap) in free.iter_mut().zip(relaxed).zip(gaps) {
                    (*free, *relaxed) = (gap * per_gap * free_air, gap * per_gap * pocket.relaxed.max(0.0));
                }
            }
            _ => {
                free.copy_from_slice(&old.free_air[volumes.clone()]);
                relaxed.copy_from_slice(&old.relaxed_air[volumes]);
            }
        }
        0.0
    }

    /// The same for volumes of any regions.
    pub fn share_mixed(&self, step: &Step, volumes: Range<usize>, new: &mut Portion) -> f64 {
        let (mut start, mut drawn) = (volumes.start, 0.0);
        for run in step.regions.of[volumes].chunk_by(PartialEq::eq) {
            drawn += self.share(step, start..start + run.len(), new);
            start += run.len();
        }
        drawn
    }
}

/// The wall and water that the air of a hub, or of some cells of one line, touches, m2.
fn air_surface(step: &Step, volumes: Range<usize>) -> f64 {
    let (Step { grid, old, .. }, volume) = (step, volumes.start);
    if !old.has_air(grid, volume) {
        return 0.0;
    }
    if volume < grid.cell_count() {
        // The gap is sampled near the two Gauss points.
        let (section, inset) = (grid.section(grid.line_of(volume)), volumes.len() * 21 / 100);
        let perimeter = |cell: usize| section.air_perimeter(old.fill[cell] / grid.length[cell]);
        return 0.5 * (perimeter(volume + inset) + perimeter(volumes.end - 1 - inset)) * sum(&grid.length[volumes]);
    }
    let (hub, level) = (&grid.hubs[volume - grid.cell_count()], old.hydrostatic[volume]);
    let area = hub.chamber.at_level(level).1;
    if hub.is_junction { 0.0 } else { 2.0 * area + (4.0 * PI * area).sqrt() * (hub.top - level) }
}
