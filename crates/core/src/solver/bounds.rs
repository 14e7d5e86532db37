//! Sets the cushion and the floor of every volume for one step; see `storage`.

use super::Step;
use super::storage::Bounds;
use crate::air::{Crown, NOSE_CELLS, NOSE_SUCTION, Region};
use crate::grid::{Line, Role};
use crate::physics::{GRAVITY, VAPOUR_PRESSURE};
use crate::vector::larger;

/// Fitted: the cushion stiffens as the share of air falls, which gives a bore its smooth tail. The law has no kink,
/// since one would shake the water behind at every cell that the bore passed.
const CUSHION_GAP: f64 = 0.3;
/// Fitted: above about this share of air the floor gives way, and leaves open-channel flow alone.
const FREE_GAP: f64 = 0.1;
/// No cell loses more than this share of its water in a step.
const MOST_LOST: f64 = 0.9;

/// The bounds of a volume that air cannot reach.
#[inline]
fn closed(step: &Step, volume: usize, least: f64) -> Bounds {
    let old = step.old;
    Bounds {
        capacity: step.grid.capacity[volume],
        held: old.fill[volume] + old.cavity[volume],
        gap: old.gap[volume],
        hydrostatic: old.hydrostatic[volume],
        supply: 0.0,
        give: 0.0,
        most_suction: f64::INFINITY,
        least,
        softness: 0.0,
    }
}

/// The softness of the cushion in a volume with `share` of air. `extent` is its capacity over the potential of a metre
/// of head, and `pace` the step over its span.
#[inline(always)]
pub(super) fn softness(step: &Step, extent: f64, pace: f64, share: f64) -> f64 {
    let width = larger(share / (CUSHION_GAP * (1.0 + share)), 1e-12);
    step.grid.cushion_softness * extent * GRAVITY * pace * pace * width
}

/// Adds the cushion, and the air that can arrive: `arriving`, as a share of the section times a speed.
#[inline]
fn aired(step: &Step, volume: usize, scale: f64, arriving: f64, bounds: &mut Bounds) {
    let (share, pace) = (bounds.gap / bounds.capacity, step.length / step.grid.span[volume]);
    bounds.softness = softness(step, bounds.capacity / scale, pace, share);
    bounds.supply = if step.regions.is_fed[volume] {
        f64::INFINITY
    } else {
        (pace * bounds.capacity * arriving).max(-0.5 * bounds.gap)
    };
}

/// The air that an ordinary free surface can gain, where `share` of the section is air and no less than `least`
/// nearby. `speed` is that at which the surface can be disturbed.
#[inline]
fn free_gain(speed: f64, share: f64, least: f64) -> f64 {
    speed * share * (least / FREE_GAP).powi(2)
}

/// The bounds of one of a crown's cells, whose faces may all be dry.
#[inline]
pub(super) fn for_cell(step: &Step, crown: &Crown, cell: usize, has_dry_faces: bool) -> Bounds {
    let (Step { grid, old, regions, .. }, Crown { line, section, .. }) = (*step, crown);
    let (face, water) = (cell + line.face_shift, old.fill[cell] + old.elastic[cell]);
    // Nothing can overdraw a dry cell that no face reaches, and a floor would leave its force undetermined.
    let is_isolated = has_dry_faces && (line.is_short || water < section.dry_area * grid.length[cell]);
    let mut bounds = closed(step, cell, if is_isolated { f64::MIN } else { ((1.0 - MOST_LOST) * water).min(water) });
    if regions.of[cell] == Region::NONE {
        return bounds;
    }
    let (position, drift) = ((cell - line.cells.start) as isize, 0.5 * (GRAVITY * section.height).sqrt());
    let nearby = (1 - NOSE_CELLS..NOSE_CELLS).filter_map(|k| crown.share(position + k)).fold(1.0, f64::min);
    let speed = old.velocity[face].abs() + old.velocity[face + 1].abs() + drift;
    let mut arriving = free_gain(speed, bounds.gap / bounds.capacity, nearby);
    if nearby < 2.0 * FREE_GAP {
        arriving += crown.gain(position);
    }
    aired(step, cell, section.full.area, arriving, &mut bounds);
    let nose = step.length / grid.span[cell] * drift * bounds.gap / (NOSE_SUCTION * section.height);
    let sweep = (-bounds.supply).max(0.0) / (section.height + 0.25 * speed * speed / GRAVITY);
    bounds.give = (nose + sweep) / section.full.area;
    bounds.most_suction = unless_boiling(step, cell, crown.most_suction(position));
    bounds
}

/// No limit to the suction of a volume that has a cavity, or would open one first. Whether a void is air or vapour is
/// settled for the whole step, or a pocket's volume would jump with its pressure.
fn unless_boiling(step: &Step, volume: usize, most_suction: f64) -> f64 {
    let is_boiling = step.old.cavity[volume] > 0.0 || step.regions.head_over(volume) - most_suction <= VAPOUR_PRESSURE;
    if is_boiling { f64::INFINITY } else { most_suction }
}

pub(super) fn for_hub(step: &Step, index: usize) -> Bounds {
    let Step { grid, old, .. } = step;
    let (hub, volume) = (&grid.hubs[index], grid.volume_of(index));
    // Flow out of a hub dwindles with its level, so it needs no guard against being overdrawn.
    let mut bounds = closed(step, volume, f64::MIN);
    if hub.role != Role::Sealed || step.regions.of[volume] == Region::NONE {
        return bounds;
    }
    let mouths = hub.mouths.iter().map(|&mouth| grid.mouth(mouth));
    let exposed = mouths.filter(|&(line, end)| hub.exposes(grid.crown(line, end), old.hydrostatic[volume]));
    if hub.is_junction {
        let surface = |(line, end): (&Line, usize)| line.inverts[end] + old.depth[line.end_cell(end)];
        let supply = |level: f64| bounds.held - hub.chamber.at_level(level).0;
        let plugged =
            exposed.clone().filter(|&(line, end)| step.regions.of[line.end_cell(end)] != step.regions.of[volume]);
        // With no room of its own, it has as much air as a body beside it likes, and otherwise no more than its pipes.
        // Nor can that air uncover a pipe whose water keeps it apart from other air.
        let (supply, most_suction) =
            match plugged.map(surface).reduce(f64::max).filter(|_| !step.regions.is_fed[volume]) {
                Some(level) => (supply(level.min(hub.top)), f64::INFINITY),
                None if step.regions.access.is_drowned(index) => (
                    supply(exposed.map(surface).fold(hub.top, f64::min)),
                    step.regions.access.most_suction_in_hub(grid, old, index),
                ),
                None => (f64::INFINITY, f64::INFINITY),
            };
        aired(step, volume, 1.0, 0.0, &mut bounds);
        (bounds.supply, bounds.most_suction) = (supply, most_suction);
        return bounds;
    }
    if exposed.clone().next().is_none()
        && step.regions.of[volume] != Region::OPEN
        && (hub.structures.is_empty() || step.regions.access.reaches(index))
    {
        // Air that is no pipe's has no front to keep, and the gas law alone is its cushion.
        (bounds.softness, bounds.supply) = (f64::INFINITY, f64::INFINITY);
        return bounds;
    }
    // The hub should not hold up a nose that passes through it.
    let brought: f64 = exposed.map(|(line, end)| 2.0 * Crown::new(grid, old, step.regions, line).outflow(end)).sum();
    let share = bounds.gap / bounds.capacity;
    let own = free_gain(3.0 * (GRAVITY * hub.height).sqrt(), share, share);
    aired(step, volume, 1.0, own + brought * grid.span[volume] / bounds.capacity, &mut bounds);
    bounds.most_suction = unless_boiling(step, volume, step.regions.access.most_suction_in_hub(grid, old, index));
    bounds
}
