//! The audit of mechanical energy, which cannot grow by more than inflows and pumps bring.
//!
//! Energies are over the weight of water, m4. The kinetic energy of the columns in shafts is left out.

use borefront_core::Simulation;

use crate::dice::Dice;
use crate::sewers::{CELL_LENGTHS, random_sewer};
use crate::support::*;

/// The work that a `volume` of adiabatic air at the gauge pressure `head` could do against the atmosphere.
fn air_energy(volume: f64, head: f64) -> f64 {
    let ratio = 1.0 + head / ATMOSPHERE;
    ATMOSPHERE * volume * (ratio / 0.4 + 1.0 - 3.5 * ratio.powf(1.0 / 1.4))
}

/// The kinetic, potential and elastic energy of the water in round pipes and open shafts, and that of the air.
fn energy(m: &Model, snapshot: &Snapshot) -> f64 {
    let (mut cells, mut total) = (snapshot.cells.iter(), 0.0);
    for pipe in &m.pipes {
        let (count, diameter) = (pipe.cell_count(m.cell_length()), pipe.shape.height());
        let length = pipe.length / count as f64;
        for (k, cell) in cells.by_ref().take(count).enumerate() {
            let ([area, moment, ..], surface) =
                (wetted(diameter, cell.depth), pipe.invert_at((k as f64 + 0.5) * length) + cell.depth);
            let elastic = 0.5 * G * ((cell.head - surface) / m.run.wave_speed).powi(2);
            total += length * (area * (surface + cell.velocity.powi(2) / (2.0 * G) + elastic) - moment);
            total += air_energy(length * (disc(diameter) - area), cell.air_pressure);
        }
    }
    for (node, reading) in m.nodes.iter().zip(&snapshot.nodes) {
        let NodeKind::Shaft(shaft) = &node.kind else { continue };
        let top = if shaft.ponded_area.is_some() { reading.level.min(shaft.rim) } else { reading.level };
        let slice = (top - node.invert) / 200.0;
        total += (0..200)
            .map(|k| (f64::from(k) + 0.5) * slice)
            .map(|depth| slice * shaft.area.at(depth) * (node.invert + depth))
            .sum::<f64>();
        total += shaft.ponded_area.unwrap_or(0.0) * 0.5 * (reading.level.powi(2) - top * top);
    }
    total
}

/// The most by which the energy ever rose beyond what was brought in, as a share of all that was lost in the run.
fn greatest_gain(m: &Model) -> f64 {
    let (mut simulation, mut snapshot, mut sample) =
        (Simulation::open(m.clone()).unwrap(), Snapshot::default(), Sample::default());
    simulation.snapshot(&mut snapshot);
    let start = energy(m, &snapshot);
    let (mut brought, mut least, mut gain) = (0.0, start, 0f64);
    while !simulation.is_done() {
        let before = snapshot.clone();
        simulation.step().unwrap();
        simulation.snapshot(&mut snapshot);
        simulation.read(&mut sample);
        let head = |node: usize| 0.5 * (before.nodes[node].head + snapshot.nodes[node].head);
        let pumps = m.structures.iter().zip(&sample.structures).filter(|(link, _)| link.word() == "pump");
        let pumped: f64 = pumps.map(|(link, flow)| flow * (head(link.ends[1]) - head(link.ends[0]))).sum();
        let middle = 0.5 * (before.time + snapshot.time);
        let flowed: f64 = m.nodes.iter().enumerate().map(|(k, node)| node.inflow.at(middle) * head(k)).sum();
        brought += (pumped + flowed) * (snapshot.time - before.time);
        let own = energy(m, &snapshot) - brought;
        (least, gain) = (least.min(own), gain.max(own - least));
    }
    gain / (start - least)
}

fn cases() -> impl Iterator<Item = (u64, Model)> {
    (0..6).flat_map(|seed| CELL_LENGTHS.map(|length| (seed, random_sewer(seed, length)))).map(|(seed, mut m)| {
        m.run.heat_transfer = false;
        (seed, m)
    })
}

#[test]
fn a_storm_and_a_pump_bring_all_the_energy_that_a_sewer_gains() {
    for (seed, m) in cases() {
        let gain = greatest_gain(&m);
        assert!(gain < 0.002, "seed {seed} in {} m: {gain}", m.cell_length());
    }
}

#[test]
fn water_let_go_in_a_closed_sewer_only_loses_energy() {
    for (seed, mut m) in cases() {
        let dice = &mut Dice::new(seed);
        (m.nodes[0].kind, m.run.duration) = (NodeKind::Junction, 120.0);
        m.structures.retain(|link| link.word() != "pump");
        m.nodes.pop();
        for node in &mut m.nodes {
            node.inflow = 0.0.into();
            if let NodeKind::Shaft(shaft) = &mut node.kind {
                (shaft.ponded_area, shaft.initial_level) = (Some(60.0), Some(shaft.rim + dice.between(-2.0, 0.4)));
            }
        }
        let gain = greatest_gain(&m);
        assert!(gain < 0.01, "seed {seed} in {} m: {gain}", m.cell_length());
    }
}
