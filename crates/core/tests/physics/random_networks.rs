//! Seeded random networks: loops, dry pipes, very short links, tiny nodes, structures and vents.

use crate::dice::Dice;
use crate::support::*;

fn add_node(m: &mut Model, dice: &mut Dice, still_level: f64) {
    let invert = dice.between(0.0, 3.0);
    let heights = [invert, still_level.max(invert), invert + dice.between(3.0, 12.0)];
    let area = dice.pick(&[0.01, 1.167, 1.167, 20.0]);
    let node = match dice.pick(&[0, 0, 0, 1, 1, 2, 2, 2, 3, 4, 5]) {
        0 => m.shaft(heights, area),
        1 => m.sealed(heights, area),
        2 => m.junction(invert),
        3 => m.reservoir(invert, invert + dice.between(0.2, 8.0)),
        4 => m.outfall(invert),
        _ => m.chamber(heights, area, Top::Covered(Cover { diameter: 0.1, mass: 5.0, bolted: false })),
    };
    let kind = &m.nodes[node].kind;
    if matches!(kind, NodeKind::Shaft(_) | NodeKind::Junction) {
        // Forcing water into a closed network has no sensible answer, so only open shafts take a storm.
        let peak = if m.nodes[node].is_sealed() { dice.pick(&[0.0, 0.0, 0.0, -0.01]) } else { dice.between(-0.1, 2.0) };
        m.nodes[node].inflow = [[0.0, dice.pick(&[0.0, peak])], [dice.between(1.0, 60.0), peak], [150.0, 0.0]].into();
        if dice.chance(0.15) {
            m.vent(Place::Node(node), dice.pick(&[0.01, 0.1, 0.4]));
        }
    }
}

fn add_link(m: &mut Model, dice: &mut Dice, ends: [usize; 2], still_level: f64) {
    let sill = m.nodes[ends[0]].invert.max(m.nodes[ends[1]].invert);
    if dice.chance(0.08) {
        let height = dice.pick(&[None, Some(0.5)]);
        let weir = Weir { height, contractions: 0, ..Weir::new(sill + dice.between(0.0, 2.0), 1.5, 1.84) };
        m.structure(ends, StructureKind::Weir(weir));
    } else if dice.chance(0.08) {
        let (start, open) = (dice.between(0.0, 100.0), dice.pick(&[0.0, 1.0]));
        let opening = [[start, open], [start + dice.pick(&[0.0, 1.0, 20.0]), 1.0 - open]].into();
        m.structure(ends, StructureKind::Valve(Valve::new(sill, 0.5, 1.0, opening)));
    } else {
        let (width, height) = (0.8, dice.pick(&[0.6, 1.5]));
        let shapes = [
            circle(0.3),
            circle(1.0),
            circle(1.0),
            circle(1.0),
            Shape::Box { width, height },
            Shape::Channel { width, height },
        ];
        let length = if dice.chance(0.15) { 0.3 } else { dice.between(5.0, 150.0) };
        let pipe = m.pipe(ends, length, dice.pick(&shapes), dice.pick(&[0.01, 0.013, 0.02]));
        if length < 1.0 {
            pipe.inverts = [sill + dice.pick(&[0.0, 0.02]), sill];
        } else {
            pipe.inverts[1] += dice.pick(&[0.0, 0.0, 0.0, 1.5]);
        }
        pipe.end_losses = [dice.pick(&[0.0, 0.5]), dice.pick(&[0.0, 1.0])];
        pipe.initial_level = (still_level > 0.0).then_some([still_level; 2]);
    }
}

pub fn random_network(seed: u64) -> Model {
    let dice = &mut Dice::new(seed);
    let mut m = model(200.0, 10.0, 10.0);
    m.run.air = dice.pick(&[AirMode::Trapped, AirMode::Trapped, AirMode::Vented]);
    let still_level = dice.pick(&[0.0, 0.0, 1.5, 2.8]);
    let nodes: Vec<usize> = (0..dice.pick(&[3, 5, 8, 12])).collect();
    nodes.iter().for_each(|_| add_node(&mut m, dice, still_level));
    for node in 1..nodes.len() {
        let earlier = dice.pick(&nodes[node.saturating_sub(3)..node]);
        add_link(&mut m, dice, [earlier, node], still_level);
        if dice.chance(0.25) {
            let other = dice.pick(&nodes[..node]);
            add_link(&mut m, dice, [node, other], still_level);
        }
    }
    m
}

fn drawn_backwards(mut m: Model) -> Model {
    for pipe in &mut m.pipes {
        pipe.ends.reverse();
        pipe.inverts.reverse();
        pipe.end_losses.reverse();
    }
    m
}

#[test]
fn every_network_finishes_conserves_and_ignores_how_it_is_drawn() {
    for seed in 0..60 {
        println!("seed {seed}");
        let m = random_network(seed);
        let (forwards, backwards) = (run(&m).results, run(&drawn_backwards(m)).results);
        for (a, b) in forwards.nodes.iter().zip(&backwards.nodes) {
            assert!((a.max_head.value - b.max_head.value).abs() < 1e-9, "{a:?} against {b:?}");
        }
        for (a, b) in forwards.pipes.iter().zip(&backwards.pipes) {
            assert!((a.max_pressure.value - b.max_pressure.value).abs() < 1e-9);
            assert!((a.max_flow.value + b.max_flow.value).abs() < 1e-9);
            assert!(a.min_pressure.value >= VAPOUR_PRESSURE);
        }
    }
}

#[test]
fn the_residual_is_kept_apart_from_storage_and_a_large_one_is_warned_of() {
    let mut loose = 0;
    for seed in 0..30 {
        let mut simulation = borefront_core::Simulation::open(random_network(seed)).unwrap();
        while !simulation.is_done() {
            simulation.step().unwrap();
        }
        let (results, convergence) = (simulation.finish(), simulation.account().convergence);
        let (b, total) = (results.balance, |storage: Storage| storage.pipes + storage.shafts + storage.elastic);
        let given = total(b.initial) + b.inflow + b.boundary_inflow;
        let unstored = given - (total(b.stored) + b.withdrawal + b.boundary_outflow + b.spill);
        assert!(
            (unstored - convergence.outstanding).abs() <= 1e-11 * given,
            "seed {seed}: {unstored}, {convergence:?}"
        );
        assert!(convergence.outstanding.abs() <= convergence.total, "seed {seed}: {convergence:?}");
        let is_warned = results.cautions.iter().any(|caution| caution.message.contains("did not converge"));
        assert_eq!(is_warned, convergence.worst.is_some_and(|worst| worst.head > 0.5), "seed {seed}");
        loose += usize::from(convergence.loose_steps > 0 && unstored.abs() > 1e-10 * given);
    }
    assert!(loose > 3, "{loose}");
}
