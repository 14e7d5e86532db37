//! Seeded random sewers with ponds, area tables, reducers, valves, tees, steep laterals and a pump.

use crate::dice::Dice;
use crate::support::*;

pub const CELL_LENGTHS: [f64; 3] = [4.0, 10.0, 25.0];
const DURATION: f64 = 900.0;

/// An open manhole: plain, ponded, benched, or with a chimney.
fn manhole(m: &mut Model, dice: &mut Dice, invert: f64) -> usize {
    let depth = dice.between(2.5, 4.0);
    let area = match dice.pick(&[0, 1, 2]) {
        0 => 1.167.into(),
        1 => series(&[[0.0, 0.5], [0.6, 1.8], [depth, 1.8]]),
        _ => series(&[[0.0, 1.8], [1.5, 1.8], [1.6, 0.4], [depth, 0.4]]),
    };
    let ponded_area = dice.chance(0.5).then(|| dice.between(30.0, 500.0));
    m.node(invert, NodeKind::Shaft(Shaft { ponded_area, ..Shaft::new(invert + depth, area, Top::Open) }))
}

/// Each end of the pipe pays its velocity head, which water would otherwise get for nothing at a node.
fn drain(m: &mut Model, ends: [usize; 2], length: f64, diameter: f64) {
    m.pipe(ends, length, circle(diameter), 0.013).end_losses = [1.0; 2];
}

/// A trunk that a slow storm surcharges. Its first node is the outfall, and its first pipe ends there.
pub fn random_sewer(seed: u64, cell_length: f64) -> Model {
    let dice = &mut Dice::new(seed);
    let mut m = model(DURATION, 10.0, cell_length);
    let (mut below, mut invert, mut diameter) = (m.outfall(0.0), 0.0, 0.6);
    let storm = |peak: f64| series(&[[0.0, 0.0], [0.45 * DURATION, peak], [0.9 * DURATION, 0.0]]);
    let mut fittings = ["reducer", "valve", "tee"];
    fittings.rotate_left(dice.pick(&[0, 1, 2]));
    for fitting in fittings {
        let (lower, upper, slope) = (dice.between(40.0, 90.0), dice.between(30.0, 60.0), dice.between(0.003, 0.01));
        let mut joint = m.junction(invert + slope * lower);
        drain(&mut m, [joint, below], lower, diameter);
        invert += slope * lower;
        if fitting == "reducer" {
            diameter = 0.5;
        } else if fitting == "valve" {
            let behind = m.junction(invert);
            m.structure([behind, joint], StructureKind::Valve(Valve::new(invert, diameter, 0.3, 1.0.into())));
            joint = behind;
        } else {
            let (length, fall) = (dice.between(15.0, 40.0), dice.between(1.5, 4.0));
            let head = manhole(&mut m, dice, invert + fall);
            drain(&mut m, [head, joint], length, 0.3);
            m.nodes[head].inflow = storm(dice.between(0.05, 0.15));
        }
        invert += slope * upper;
        below = manhole(&mut m, dice, invert);
        drain(&mut m, [below, joint], upper, diameter);
        m.nodes[below].inflow = storm(dice.between(0.08, 0.25));
    }
    let well = m.shaft([invert - 5.0, invert - 2.0, invert], 40.0);
    let speed = series(&[[100.0, 0.0], [300.0, 1.0], [500.0, 1.0], [700.0, 0.0]]);
    let pump = Pump { speed, ..Pump::new(PumpLaw::Rotodynamic(series(&[[0.0, 12.0], [0.1, 6.0]]))) };
    m.structure([well, below], StructureKind::Pump(pump));
    m
}

#[test]
fn a_slow_storm_raises_no_false_alarm() {
    let mut surcharged = 0;
    for (seed, cell_length) in (0..12).flat_map(|seed| CELL_LENGTHS.map(|length| (seed, length))) {
        let m = random_sewer(seed, cell_length);
        let results = run(&m).results;
        let highest = results.nodes.iter().map(|node| node.max_level.value).fold(0.0, f64::max);
        for (pipe, result) in m.pipes.iter().zip(&results.pipes) {
            let (low, high) = (result.min_pressure.value, result.max_pressure.value);
            let most = highest - pipe.inverts[1] + 1.0;
            assert!(low > -1.5 && high < most, "seed {seed} in {cell_length} m: {} has {low} to {high}", pipe.name);
        }
        assert_eq!(results.cautions, [], "seed {seed} in {cell_length} m");
        surcharged += usize::from(results.pipes.iter().any(|pipe| pipe.max_pressure.value > 1.0));
    }
    assert!(surcharged > 24, "{surcharged}");
}
