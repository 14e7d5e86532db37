//! The water and air in the network at one moment, in flat arrays over the grid.

mod controls;
mod initial;
mod pockets;
mod portion;
mod regrid;

pub(crate) use controls::{Actuator, Controls};
pub(crate) use initial::boundary_level;
pub(crate) use portion::{Portion, Window};

use crate::grid::{Column, Grid};

/// A volume whose air takes less than this share of it is full. It keeps that last air, which takes no further part.
pub(crate) const SEAL: f64 = 1e-5;

#[derive(Debug, Clone, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct State {
    pub time: f64,

    /// For each volume: the unknown. In a cell it is the whole pressure force over the weight of water, m3, which
    /// keeps momentum across a bore. In a hub it is the piezometric head, m.
    pub potential: Vec<f64>,
    /// The part of the potential that the water's own depth explains. In a hub that is its level.
    pub hydrostatic: Vec<f64>,
    /// How the volume is shared between water, air and vapour, m3.
    pub fill: Vec<f64>,
    pub gap: Vec<f64>,
    pub cavity: Vec<f64>,
    /// Water stored by compression and by the stretch of the walls, m3.
    pub elastic: Vec<f64>,
    /// Air, as its volume at atmospheric pressure and ambient temperature, m3.
    pub free_air: Vec<f64>,
    /// The volume of that air if it went adiabatically to atmospheric pressure, m3: a measure of its heat.
    pub relaxed_air: Vec<f64>,
    /// Its gauge pressure, m.
    pub air_head: Vec<f64>,
    /// Rate of change of the potential over the last step.
    pub trend: Vec<f64>,

    /// For each cell: depth, and hydraulic radius to the power -4/3.
    pub depth: Vec<f64>,
    pub drag: Vec<f64>,
    /// How fast its air grew over the last step, as a share of the section times a speed.
    pub air_gain: Vec<f64>,

    /// For each face, in the line's direction.
    pub velocity: Vec<f64>,
    pub flow: Vec<f64>,
    /// Flow, and the difference of force that drives it, as weighted over the last step: the history of BDF2.
    pub mean_flow: Vec<f64>,
    pub mean_push: Vec<f64>,

    /// For each hub: water lost by its top, m3/s.
    pub spill: Vec<f64>,
    /// Water that it has received and that the iteration left unstored, m3.
    pub residual: Vec<f64>,
    /// The flow up the column of water that stands in it, m3/s, and the rate at which that grows, m3/s2.
    pub column_flow: Vec<f64>,
    pub column_acceleration: Vec<f64>,
    /// The height by which rising air lifts that water, m.
    pub lift: Vec<f64>,
    /// For each mouth: whether a flap, a limit or a rule holds back its flow, and so parts its pipe from its hub.
    pub is_held: Vec<bool>,
    /// For each structure, m3/s.
    pub structure_flow: Vec<f64>,
    /// For each vent: free air leaving, m3/s.
    pub vent_flow: Vec<f64>,
    pub controls: Controls,
}

impl State {
    #[inline]
    pub fn has_air(&self, grid: &Grid, volume: usize) -> bool {
        self.gap[volume] > SEAL * grid.capacity[volume]
    }

    #[inline]
    pub fn air_share(&self, grid: &Grid, volume: usize) -> f64 {
        self.gap[volume] / grid.capacity[volume]
    }

    /// The water level in a hub.
    #[inline]
    pub fn level(&self, grid: &Grid, hub: usize) -> f64 {
        self.hydrostatic[grid.volume_of(hub)]
    }

    /// The water that stands in a hub over the `crown` of one of its pipes.
    #[inline]
    pub fn column(&self, grid: &Grid, index: usize, crown: f64) -> Column {
        let (hub, level) = (&grid.hubs[index], self.level(grid, index));
        if level > crown && hub.is_solved() && !hub.is_junction {
            Column::new(hub, crown, level)
        } else {
            Column::default()
        }
    }

    /// Whether air at the pressure `air_head` can pass an opening into a hub, under a `crown`.
    ///
    /// A junction has no depth of water to shut it with, but only the pressure of that water.
    #[inline]
    pub fn admits_air(&self, grid: &Grid, index: usize, crown: f64, air_head: f64) -> bool {
        let (hub, volume) = (&grid.hubs[index], grid.volume_of(index));
        hub.exposes(crown, self.hydrostatic[volume]) || (hub.is_junction && self.potential[volume] < crown + air_head)
    }

    /// Gauge pressure at the water surface of any volume, m.
    pub fn pressure_on_surface(&self, grid: &Grid, volume: usize) -> f64 {
        let is_cell = volume < grid.cell_count();
        self.surface_pressure(volume, if is_cell { grid.section(grid.line_of(volume)).full.area } else { 1.0 })
    }

    /// Gauge pressure at the water surface of a cell, or at its crown when it is full, m.
    #[inline]
    pub fn surface_pressure(&self, cell: usize, full_area: f64) -> f64 {
        (self.potential[cell] - self.hydrostatic[cell]) / full_area
    }
}
