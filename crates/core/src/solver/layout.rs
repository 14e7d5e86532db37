//! Numbers the unknowns of one step's linear system, and declares how they are coupled.

use super::Step;
use super::part::Part;
use super::sparse::{Block, KNOWN, System};
use crate::air::Outlets;
use crate::grid::Grid;

/// The unknowns are the solved hubs, then the pockets, then the faces at which lines are cut into reaches.
#[derive(Debug, Default)]
pub(super) struct Layout {
    pub system: System,
    /// For each hub.
    pub hub_unknowns: Vec<u32>,
    pub hub_blocks: Vec<Block>,
    pub structure_blocks: Vec<Block>,
    /// For each outlet that lies between two pockets.
    pub bridge_blocks: Vec<Block>,
    pub first_pocket: u32,
    size: usize,
}

impl Layout {
    pub fn new(grid: &Grid) -> Self {
        let mut layout = Self::default();
        for hub in &grid.hubs {
            layout.hub_unknowns.push(if hub.is_solved() { layout.first_pocket } else { KNOWN });
            layout.first_pocket += u32::from(hub.is_solved());
        }
        layout
    }

    pub fn arrange(&mut self, step: &Step, outlets: &Outlets, parts: &mut [Part]) {
        let Step { grid, regions, .. } = step;
        let pocket = |pocket: Option<usize>| pocket.map_or(KNOWN, |pocket| self.first_pocket + pocket as u32);
        let pair = |hub: usize| [self.hub_unknowns[hub], pocket(regions.of[grid.volume_of(hub)].pocket())];
        self.system.begin();
        self.hub_blocks.clear();
        self.hub_blocks.extend((0..grid.hubs.len()).map(|hub| self.system.declare(&pair(hub))));
        self.structure_blocks.clear();
        self.structure_blocks.extend(
            step.model.structures.iter().map(|structure| self.system.declare(structure.ends.map(pair).as_flattened())),
        );
        self.bridge_blocks.clear();
        let bridges = outlets.0.iter().filter_map(|outlet| outlet.bridge());
        self.bridge_blocks.extend(bridges.map(|pockets| self.system.declare(&pockets.map(Some).map(pocket))));

        let mut size = self.first_pocket + regions.pockets.len() as u32;
        let mut behind = [KNOWN; 2];
        for reach in parts.iter_mut().flat_map(|part| &mut part.reaches) {
            let (start, end) = (reach.hubs[0].map_or(behind, pair), reach.hubs[1].map_or([size, KNOWN], pair));
            size += u32::from(reach.hubs[1].is_none());
            reach.unknowns = [start[0], start[1], end[0], end[1], pocket(reach.pocket)];
            (reach.block, behind) = (self.system.declare(&reach.unknowns), end);
        }
        self.size = size as usize;
    }

    /// Readies the system for the unknowns as arranged.
    pub fn analyse(&mut self) {
        self.system.end(self.size);
    }
}
