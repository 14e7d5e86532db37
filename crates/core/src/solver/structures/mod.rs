//! Flow through the links that have no length, and the switches and rules that set them.

mod formula;
mod pump;
mod rules;
mod switches;
mod throttle;

pub(super) use switches::{advance, limit_step, operate};
pub(super) use throttle::{Throttle, normal_area};

use super::Step;
use super::hubs::Surface;
use crate::dual::Dual;
use crate::grid::Grid;
use crate::model::{Curve, Model, NodeKind, Opening, Rating, RatingLaw, Shape, Structure, StructureKind, Valve};
use crate::physics::discharge::{torricelli, weir_flow};
use crate::section::{Hint, Section};

/// A flow that is given by a table dwindles to nothing over this last depth or difference of head, m.
const LAST_HEAD: f64 = 0.01;

/// Slopes against the head and the air's head at the `from` hub, then at the `to` hub.
type Local = Dual<4>;

#[derive(Debug, Clone)]
pub(super) struct Passage {
    index: usize,
    /// The hole of a valve or orifice.
    bore: Option<Section>,
    hint: Hint,
    /// Whether water may leave the hub at each end by this way.
    may_leave: [bool; 2],
    /// The level that an ideal pump holds.
    held_level: f64,
    /// Its opening or speed in this step.
    setting: f64,
    previous_drive: Option<f64>,
    chords: [Chord; 2],
    /// The difference of head across it, and its flow, at the iterate before.
    last: [f64; 2],
    /// The latest iterate, m3/s.
    pub flow: f64,
}

/// The water on the two sides of a structure, in the direction of its flow.
#[derive(Clone, Copy)]
struct Heads {
    /// Depths over the sill.
    upstream: Local,
    downstream: Local,
    /// The excess of air pressure on the upstream side.
    pressure: Local,
}

impl Heads {
    fn drive(self) -> Local {
        self.upstream - self.downstream + self.pressure
    }

    /// The speed through a hole of some height. A free jet is at the outside pressure at its centre.
    fn jet_speed(self, height: f64) -> Local {
        torricelli(self.upstream - self.downstream.max(self.upstream.min(height) * 0.5) + self.pressure)
    }
}

/// The last iterate of a function that has flat stretches. Their tangents would send Newton's method back and forth
/// across the steep stretch between, so the chord from that iterate is used where it is steeper.
#[derive(Debug, Clone, Copy, Default)]
struct Chord(Option<[f64; 2]>);

impl Chord {
    fn follow(&mut self, x: Local, value: f64, slope: f64) -> Local {
        let chord = self.0.replace([x.value, value]).map_or(0.0, |[x0, y0]| (value - y0) / (x.value - x0));
        x.chain(value, if chord.is_finite() && chord.abs() > 1.01 * slope.abs() { chord } else { slope })
    }

    fn table(&mut self, x: Local, table: &Curve) -> Local {
        self.follow(x, table.at(x.value), table.slope(x.value))
    }

    /// `x`, kept between 0 and 1.
    fn share(&mut self, x: Local) -> Local {
        self.follow(x, x.value.clamp(0.0, 1.0), f64::from((0.0..1.0).contains(&x.value)))
    }
}

impl Passage {
    pub fn for_structures(model: &Model) -> Vec<Self> {
        model.structures.iter().enumerate().map(|(index, structure)| Self::new(model, index, structure)).collect()
    }

    fn new(model: &Model, index: usize, structure: &Structure) -> Self {
        let bore = match &structure.kind {
            StructureKind::Valve(valve) => Some(Section::new(&Shape::Circle { diameter: valve.diameter })),
            StructureKind::Orifice(hole) => Some(Section::new(&hole.shape)),
            _ => None,
        };
        let inlet = &model.nodes[structure.ends[0]];
        let start = if let NodeKind::Shaft(shaft) = &inlet.kind { shaft.initial_level } else { None };
        Self {
            index,
            bore,
            hint: Hint::default(),
            may_leave: [true; 2],
            held_level: start.unwrap_or(inlet.invert),
            setting: 1.0,
            previous_drive: None,
            chords: Default::default(),
            last: [0.0; 2],
            flow: 0.0,
        }
    }

    pub fn prepare(&mut self, step: &Step) {
        let (structure, actuator) = (&step.model.structures[self.index], &step.old.controls.actuators[self.index]);
        let (from, to) = (step.old.time, step.old.time + step.length);
        let scheduled = structure.schedule().map_or(1.0, |curve| (curve.integral(from, to) / (to - from)).max(0.0));
        self.setting = pump::coasting_speed(structure, actuator, 0.5 * (from + to))
            .unwrap_or_else(|| scheduled * actuator.after(0.5 * step.length, structure.ramp_times));
        let is_flapped = |node: usize| matches!(step.model.nodes[node].kind, NodeKind::Outfall { gated: true, .. });
        self.may_leave = [!is_flapped(structure.ends[0]), !is_flapped(structure.ends[1]) && !structure.gated];
        (self.previous_drive, self.chords) = Default::default();
        let [from, to] = structure.ends.map(|hub| step.old.potential[step.grid.volume_of(hub)]);
        self.last = [from - to, step.old.structure_flow[self.index]];
    }

    pub fn evaluate(&mut self, grid: &Grid, structure: &Structure, surfaces: [&Surface; 2]) -> Local {
        let (flow, drive) = match &structure.kind {
            StructureKind::Pump(pump) => self.pump(grid, structure, pump, surfaces),
            _ => self.gravity_flow(grid, structure, surfaces),
        };
        self.flow = flow.value;
        let Some(drive) = drive else { return flow };
        let [from, to] = surfaces.map(|surface| (surface.level + surface.pressure).value);
        let [last_fall, last_flow] = std::mem::replace(&mut self.last, [from - to, flow.value]);
        if flow.value == 0.0 && drive < 0.0 && last_flow > 0.0 && last_fall > from - to {
            // A check valve that has just shut has no slope, without which the next iterate could land anywhere.
            let chord = last_flow / (last_fall - (from - to));
            return Local { value: 0.0, slopes: [chord, 0.0, -chord, 0.0] };
        }
        let by_drive = flow.slopes[0].max(-flow.slopes[2]);
        flow.steadied(by_drive, drive, self.previous_drive.replace(drive).unwrap_or(drive))
    }

    /// The flow, and the head that drives it if it rises from zero like a root of that.
    fn gravity_flow(&mut self, grid: &Grid, structure: &Structure, surfaces: [&Surface; 2]) -> (Local, Option<f64>) {
        let (sill, height) = structure.sill_and_height().unwrap_or_default();
        let is_weir = matches!(structure.kind, StructureKind::Weir(_));
        let raised = if is_weir { (1.0 - self.setting) * height } else { 0.0 };
        // A floor above the sill, as at a high outfall, is itself the sill: a dry hub has no water to give.
        let sill = structure.ends.iter().fold(sill + raised, |sill, &hub| sill.max(grid.hubs[hub].invert));
        let depths: [Local; 2] = [0, 1].map(|end| (surfaces[end].level - sill).max(0.0).widen(2 * end));
        let pressure = surfaces[0].pressure.widen(0) - surfaces[1].pressure.widen(2);
        let drive = (depths[0] - depths[1] + pressure).value;
        let (from, sign) = if drive >= 0.0 { (0, 1.0) } else { (1, -1.0) };
        let heads = Heads { upstream: depths[from], downstream: depths[1 - from], pressure: pressure * sign };
        let flow = match &structure.kind {
            _ if !self.may_leave[from] || self.setting <= 0.0 => Dual::ZERO,
            StructureKind::Weir(weir) => {
                weir_flow(weir, raised, from == 0, heads.upstream, heads.downstream, heads.pressure)
            }
            StructureKind::Valve(valve) => self.valve(valve, heads),
            StructureKind::Orifice(hole) => self.orifice(hole, heads),
            StructureKind::Outlet(rating) => self.outlet(rating, heads),
            StructureKind::Pump(_) => Dual::ZERO,
        };
        (flow * sign, Some(drive))
    }

    fn wetted_area(&mut self, depth: Local) -> Local {
        let Some(bore) = &self.bore else { return Dual::ZERO };
        let (wetted, width, _) = bore.at_depth(depth.value, &mut self.hint);
        depth.chain(wetted.area, width)
    }

    fn valve(&mut self, valve: &Valve, heads: Heads) -> Local {
        let mut opening = Local::constant(self.setting.min(1.0));
        if let Some([cracking, full]) = valve.relief {
            opening = opening * self.chords[0].share((heads.drive() - cracking) / (full - cracking));
        }
        if let Some(table) = &valve.characteristic {
            opening = opening.chain(table.at(opening.value), table.slope(opening.value));
        }
        self.wetted_area(heads.upstream) * heads.jet_speed(valve.diameter) * opening / valve.loss.sqrt()
    }

    fn orifice(&mut self, hole: &Opening, heads: Heads) -> Local {
        let height = self.setting.min(1.0) * hole.shape.height();
        let (covering, speed) = if hole.in_floor {
            (hole.drowning_depth(self.setting), torricelli(heads.drive()))
        } else {
            (height, heads.jet_speed(height))
        };
        self.wetted_area(height.into()) * (heads.upstream / covering).min(1.0) * speed * hole.coefficient
    }

    fn outlet(&mut self, rating: &Rating, heads: Heads) -> Local {
        let head = if rating.by_head { heads.drive() } else { heads.upstream + heads.pressure }.max(0.0);
        let flow = match &rating.law {
            RatingLaw::Table(table) => self.chords[0].table(head, table),
            RatingLaw::Power { coefficient, exponent } => head.powf(*exponent) * *coefficient,
        };
        flow * self.chords[1].share(heads.drive().min(heads.upstream) / LAST_HEAD) * self.setting
    }
}
