//! Changes to a network that should change little or nothing.

use crate::dice::Dice;
use crate::sewers::{CELL_LENGTHS, random_sewer};
use crate::support::*;

/// Runs random sewers before and after a `change`, which raises them by `datum`, m. The mean level of each shaft
/// through the storm must agree to `tolerance`, m, in most runs. In the rest, rounding alone can decide whether a pocket
/// lodges, which is worth a decimetre. A shaft's highest level is set by the odd gulp of air, and agrees less well.
fn assert_invariant(tolerance: f64, datum: f64, change: impl Fn(&mut Model, &mut Dice)) {
    let mut close = 0;
    for (seed, cell_length) in (0..4).flat_map(|seed| CELL_LENGTHS.map(|length| (seed, length))) {
        let (original, case) = (random_sewer(seed, cell_length), format!("seed {seed} in {cell_length} m"));
        let mut changed = original.clone();
        change(&mut changed, &mut Dice::new(seed + 1000));
        let (before, after) = (run(&original), run(&changed));
        let mut most = 0f64;
        for node in (0..original.nodes.len()).filter(|&node| matches!(original.nodes[node].kind, NodeKind::Shaft(_))) {
            let mean = |run: &Outcome| run.trace(|sample| sample.nodes[node].level).between(300.0, 600.0).mean();
            let highest = |run: &Outcome| run.results.nodes[node].max_level.value;
            let moves =
                [mean(&after) - mean(&before), highest(&after) - highest(&before)].map(|rise| (rise - datum).abs());
            assert!(moves[0] < 0.15 && moves[1] < 0.75, "{case}: node {node} moved by {moves:?}");
            most = most.max(moves[0]);
        }
        close += usize::from(most < tolerance);
        assert_near(after.results.nodes[0].outflow_volume, before.results.nodes[0].outflow_volume, 0.04);
        assert!(after.results.pipes.iter().all(|pipe| !pipe.cavitated), "{case}");
    }
    assert!(close >= 9, "{close} of 12");
}

/// Cuts a pipe in two at a new junction. Returns that junction and the lower pipe.
fn cut(m: &mut Model, dice: &mut Dice) -> (usize, usize) {
    let index = dice.pick(&(0..m.pipes.len()).collect::<Vec<_>>());
    let (whole, x) = (m.pipes[index].clone(), dice.between(0.3, 0.7) * m.pipes[index].length);
    let (invert, junction) = (whole.invert_at(x), m.junction(whole.invert_at(x)));
    let upper = &mut m.pipes[index];
    (upper.length, upper.ends[1], upper.inverts[1], upper.end_losses[1]) = (x, junction, invert, 0.0);
    let lower = m.pipes.push_mut(Pipe { name: "lower".into(), length: whole.length - x, ..whole });
    (lower.ends[0], lower.inverts[0], lower.end_losses[0]) = (junction, invert, 0.0);
    (junction, m.pipes.len() - 1)
}

fn shafts(m: &mut Model) -> impl Iterator<Item = &mut Shaft> {
    m.nodes.iter_mut().filter_map(|node| if let NodeKind::Shaft(shaft) = &mut node.kind { Some(shaft) } else { None })
}

#[test]
fn a_junction_in_a_pipe_changes_little() {
    assert_invariant(0.05, 0.0, |m, dice| _ = cut(m, dice));
}

#[test]
fn a_change_of_bore_by_one_percent_changes_little() {
    assert_invariant(0.05, 0.0, |m, dice| {
        let (_, lower) = cut(m, dice);
        m.pipes[lower].shape = circle(m.pipes[lower].shape.height() * dice.pick(&[0.99, 1.01]));
    });
}

#[test]
fn a_wide_open_valve_changes_little() {
    assert_invariant(0.05, 0.0, |m, dice| {
        let (junction, lower) = cut(m, dice);
        let (invert, diameter) = (m.nodes[junction].invert, m.pipes[lower].shape.height());
        m.pipes[lower].ends[0] = m.junction(invert);
        let valve = Valve::new(invert, diameter, 0.05, 1.0.into());
        m.structure([junction, m.pipes[lower].ends[0]], StructureKind::Valve(valve));
    });
}

#[test]
fn a_pond_that_is_never_deep_is_much_like_a_spill() {
    for (seed, cell_length) in (0..4).flat_map(|seed| CELL_LENGTHS.map(|length| (seed, length))) {
        let highest = |pond: Option<f64>| {
            let mut m = random_sewer(seed, cell_length);
            shafts(&mut m).for_each(|shaft| shaft.ponded_area = pond);
            run(&m).results.pipes.iter().map(|pipe| pipe.max_pressure.value).fold(0.0, f64::max)
        };
        let (spilling, ponding) = (highest(None), highest(Some(1e4)));
        assert!((spilling - ponding).abs() < 0.3, "seed {seed} in {cell_length} m: {spilling} against {ponding}");
    }
}

#[test]
fn a_finer_table_of_areas_changes_nothing() {
    assert_invariant(0.02, 0.0, |m, _| {
        for shaft in shafts(m) {
            let mut points = shaft.area.points().to_vec();
            points.extend((1..60).map(|k| 0.0713 * f64::from(k)).map(|depth| [depth, shaft.area.at(depth)]));
            points.sort_by(|a, b| a[0].total_cmp(&b[0]));
            shaft.area = series(&points);
        }
    });
}

#[test]
fn a_shift_of_datum_changes_nothing() {
    const SHIFT: f64 = 1234.5;
    assert_invariant(0.02, SHIFT, |m, _| {
        m.nodes.iter_mut().for_each(|node| node.invert += SHIFT);
        m.pipes.iter_mut().for_each(|pipe| pipe.inverts = pipe.inverts.map(|invert| invert + SHIFT));
        for shaft in shafts(m) {
            (shaft.rim, shaft.initial_level) = (shaft.rim + SHIFT, shaft.initial_level.map(|level| level + SHIFT));
        }
        for structure in &mut m.structures {
            if let StructureKind::Valve(valve) = &mut structure.kind {
                valve.invert += SHIFT;
            }
        }
    });
}

#[test]
fn an_idle_copy_beside_a_network_changes_little() {
    assert_invariant(0.1, 0.0, |m, _| {
        let (copy, shifted) = (m.clone(), |ends: [usize; 2], by: usize| ends.map(|end| end + by));
        let (name, count) = (|name: &str| format!("idle {name}"), copy.nodes.len());
        m.nodes.extend(copy.nodes.into_iter().map(|node| Node { name: name(&node.name), inflow: 0.0.into(), ..node }));
        m.pipes.extend(copy.pipes.into_iter().map(|pipe| Pipe {
            name: name(&pipe.name),
            ends: shifted(pipe.ends, count),
            ..pipe
        }));
        for link in copy.structures {
            m.structures.push(Structure {
                name: name(&link.name),
                ends: shifted(link.ends, count),
                setting: 0.0,
                ..link
            });
        }
    });
}
