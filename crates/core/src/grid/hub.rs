//! Nodes as the solver sees them.

use std::f64::consts::PI;

use super::Chamber;
use crate::model::{Curve, Model, NodeKind, Place, Top};
use crate::physics::WATER_DENSITY;

/// A junction is a sealed chamber whose plan area is this share of its tallest link's height squared. That is far
/// too small to matter as storage, and lets one set of rules carry air and water through both.
const JUNCTION_AREA: f64 = 1e-6;
/// A crown this close below a lid counts as level with it, m.
const FLUSH: f64 = 1e-3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// A reservoir or outfall, whose level is given.
    Boundary,
    /// A shaft that is open to the air.
    Open,
    /// A junction, or a shaft with a lid.
    Sealed,
    /// A plain junction that a line runs straight through, at this face. It has no state of its own.
    Inline { line: usize, face: usize },
}

/// How water leaves by the top of a hub.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Overflow {
    None,
    /// Over a rim, once the head passes `level`.
    Rim {
        level: f64,
        perimeter: f64,
    },
    /// Under a loose cover, once the pressure on it passes `lifting_head`.
    Cover {
        lifting_head: f64,
        diameter: f64,
    },
}

#[derive(Debug, Clone)]
pub(crate) struct Hub {
    pub role: Role,
    pub invert: f64,
    /// The rim, or the lid, which is raised if need be to take in the crowns of its links.
    pub top: f64,
    pub chamber: Chamber,
    pub overflow: Overflow,
    /// The height of its tallest link, m: the scale of its depths.
    pub height: f64,
    /// The highest crown or crest among its links.
    pub crown: f64,
    /// The lowest crown among its pipes, and their mean Manning's n, which its own wall is taken to have.
    pub foot: f64,
    pub manning: f64,
    /// The ends of lines that meet here, each as twice the line's index plus the end.
    pub mouths: Vec<usize>,
    pub is_junction: bool,
    /// A junction on one pipe, with no other way in or out.
    pub is_dead_end: bool,
    /// The structures that meet it.
    pub structures: Vec<usize>,
}

/// What meets at a node.
#[derive(Debug, Clone)]
struct Links {
    height: f64,
    crown: f64,
    pipe_crown: f64,
    foot: f64,
    pipes: usize,
    manning_sum: f64,
    structures: Vec<usize>,
}

impl Links {
    fn new(invert: f64) -> Self {
        Self {
            height: 0.0,
            crown: invert,
            pipe_crown: invert,
            foot: f64::MAX,
            pipes: 0,
            manning_sum: 0.0,
            structures: Vec::new(),
        }
    }

    fn include(&mut self, bottom: f64, height: f64) {
        (self.height, self.crown) = (self.height.max(height), self.crown.max(bottom + height));
    }
}

impl Hub {
    /// One hub for each node, with no lines yet.
    pub fn for_nodes(model: &Model) -> Vec<Self> {
        let mut links: Vec<_> = model.nodes.iter().map(|node| Links::new(node.invert)).collect();
        for pipe in &model.pipes {
            for (node, invert) in pipe.ends.into_iter().zip(pipe.inverts) {
                links[node].include(invert, pipe.shape.height());
                (links[node].pipes, links[node].pipe_crown) = (links[node].pipes + 1, links[node].crown);
                links[node].foot =
                    links[node].foot.min(if pipe.shape.is_open() { f64::MAX } else { invert + pipe.shape.height() });
                links[node].manning_sum += pipe.manning;
            }
        }
        for (index, structure) in model.structures.iter().enumerate() {
            for node in structure.ends {
                if let Some((bottom, height)) = structure.sill_and_height() {
                    links[node].include(bottom, height);
                }
                links[node].structures.push(index);
            }
        }
        let mut vented = vec![false; model.nodes.len()];
        for vent in &model.vents {
            if let Place::Node(node) = vent.place {
                vented[node] = true;
            }
        }
        links.into_iter().enumerate().map(|(k, links)| Self::new(model, k, links, vented[k])).collect()
    }

    fn new(model: &Model, index: usize, links: Links, has_vent: bool) -> Self {
        let node = &model.nodes[index];
        let (height, crown) = (if links.height > 0.0 { links.height } else { 1.0 }, links.crown);
        let mut hub = Self {
            role: Role::Boundary,
            invert: node.invert,
            top: node.invert,
            chamber: Chamber::new(node.invert, &Curve::from(JUNCTION_AREA * height * height)),
            overflow: Overflow::None,
            height,
            crown,
            foot: links.foot,
            manning: links.manning_sum / links.pipes.max(1) as f64,
            mouths: Vec::new(),
            is_junction: node.kind == NodeKind::Junction,
            is_dead_end: node.kind == NodeKind::Junction
                && links.pipes == 1
                && links.structures.is_empty()
                && node.inflow.at(0.0) == 0.0,
            structures: links.structures,
        };
        match &node.kind {
            NodeKind::Reservoir { .. } | NodeKind::Outfall { .. } => {}
            NodeKind::Junction => {
                hub.role = Role::Sealed;
                hub.top = if links.pipes > 0 { links.pipe_crown } else { crown.max(node.invert + height) };
            }
            NodeKind::Shaft(shaft) => {
                hub.chamber = Chamber::new(node.invert, &shaft.area);
                let is_open = shaft.top == Top::Open && !has_vent;
                (hub.role, hub.top) =
                    if is_open { (Role::Open, shaft.rim) } else { (Role::Sealed, shaft.rim.max(crown)) };
                let perimeter = (4.0 * PI * hub.chamber.at_level(shaft.rim).1).sqrt();
                if let Some(area) = shaft.ponded_area {
                    hub.chamber = hub.chamber.ponded(shaft.rim, area);
                }
                hub.overflow = match &shaft.top {
                    Top::Open if is_open && shaft.ponded_area.is_some() => Overflow::None,
                    Top::Open => Overflow::Rim { level: hub.top, perimeter },
                    Top::Sealed { flood_level: Some(level) } => Overflow::Rim { level: level.max(hub.top), perimeter },
                    Top::Covered(cover) if !cover.bolted => Overflow::Cover {
                        lifting_head: cover.mass / (WATER_DENSITY * PI / 4.0 * cover.diameter.powi(2)),
                        diameter: cover.diameter,
                    },
                    Top::Sealed { flood_level: None } | Top::Covered(_) => Overflow::None,
                };
            }
        }
        hub
    }

    /// Whether the solver finds this hub's head.
    pub fn is_solved(&self) -> bool {
        matches!(self.role, Role::Open | Role::Sealed)
    }

    /// Whether air can pass an opening whose top is at `crown` while the water here stands at `level`.
    pub fn exposes(&self, crown: f64, level: f64) -> bool {
        level < crown || (self.role == Role::Sealed && crown >= self.top - FLUSH)
    }
}
