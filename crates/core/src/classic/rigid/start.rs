//! The columns and pockets at time zero.

use super::air::density;
use super::{Air, Column, News, Profile, Rigid};
use crate::classic::line::{Leg, Line, Station};
use crate::classic::scope::ROUNDING;
use crate::classic::tank::Tank;
use crate::model::{Model, Place};
use crate::observe::NodeVolumes;
use crate::physics::{ATMOSPHERE, GRAVITY, VAPOUR_PRESSURE};
use crate::section::Hint;

/// The slices in which a pipe's water is added up.
const SLICES: usize = 1000;
/// Equation 4.2 gives no step at all for a full line, so the empty share is taken as at least this.
const LEAST_EMPTY_SHARE: f64 = 0.01;

/// The time step once a column spans the line, or the initial pocket that has no water around it.
pub(in crate::classic) fn longest_step(model: &Model, line: &Line) -> Result<f64, usize> {
    Rigid::new(model, line).map(|rigid| rigid.pace * rigid.profile.ends[1].distance)
}

/// The stretch of a leg that its water would fill if it were pushed up against its deeper end.
fn wet_stretch(model: &Model, leg: &Leg) -> Option<[f64; 2]> {
    let heads = [0.0, leg.length].map(|x| leg.initial_head(model, x));
    if model.pipes[leg.pipe].initial_full || heads[0].min(heads[1]) >= leg.section.height - ROUNDING {
        return Some([0.0, leg.length]);
    }
    let (slice, hint) = (leg.length / SLICES as f64, &mut Hint::default());
    let areas =
        (0..SLICES).map(|k| leg.section.at_depth(leg.initial_head(model, (k as f64 + 0.5) * slice), hint).0.area);
    let length = areas.sum::<f64>() * slice / leg.section.full.area;
    let stretch = if heads[0] >= heads[1] { [0.0, length] } else { [leg.length - length, leg.length] };
    (length > ROUNDING).then_some(stretch)
}

impl Rigid {
    /// Fails with the index of an initial pocket that does not lie within a column.
    pub(in crate::classic) fn new(model: &Model, line: &Line) -> Result<Self, usize> {
        let profile = Profile::new(model, line);
        let mut rigid = Self {
            columns: columns(model, line, &profile),
            gaps: Vec::new(),
            tanks: Tank::at_ends(model, line),
            vents: model.vents.iter().map(|vent| profile.at(line.station(vent.place)).volume).collect(),
            exponent: model.run.polytropic_exponent,
            air_mode: model.run.air,
            pace: 0.0,
            news: News::default(),
            profile,
        };
        let gaps = (0..=rigid.columns.len()).map(|gap| Air { amount: rigid.gap_volume(gap), ..Air::default() });
        rigid.gaps = gaps.collect();
        (0..model.pockets.len()).try_for_each(|index| rigid.place_pocket(model, line, index).ok_or(index))?;
        rigid.rearrange(model, line);
        // The first water of a new column is part of the initial state, and has not compressed the air.
        for gap in 0..rigid.gaps.len() {
            rigid.gaps[gap].amount = rigid.gap_volume(gap) * density(rigid.gaps[gap].head, rigid.exponent);
        }
        rigid.tanks.iter_mut().for_each(|tank| tank.account = NodeVolumes::default());
        // Equation 4.2: dT = 0.001 L sqrt((1 - L_init / L_pipe) / (g H_atm)).
        let lengths =
            rigid.columns.iter().map(|column| column.forces.marks[1].distance - column.forces.marks[0].distance);
        let empty = 1.0 - lengths.sum::<f64>() / rigid.profile.ends[1].distance;
        rigid.pace = 0.001 * (empty.max(LEAST_EMPTY_SHARE) / (GRAVITY * ATMOSPHERE)).sqrt();
        Ok(rigid)
    }

    /// Parts a column in two.
    fn place_pocket(&mut self, model: &Model, line: &Line, index: usize) -> Option<()> {
        let pocket = &model.pockets[index];
        let station = line.station(Place::Pipe { pipe: pocket.pipe, x: pocket.x });
        let (leg, middle) = (&line.legs[station.leg], self.profile.at(station).volume);
        let [from, to] = [middle - 0.5 * pocket.volume, middle + 0.5 * pocket.volume];
        let k = self.columns.iter().position(|column| column.faces[0] < from && to < column.faces[1])?;
        let ahead = Column { faces: [to, self.columns[k].faces[1]], ..self.columns[k].clone() };
        self.columns[k].faces[1] = from;
        self.columns.insert(k + 1, ahead);
        let head = pocket.pressure.unwrap_or(leg.initial_head(model, station.x) - 0.5 * leg.section.height);
        let head = head.max(VAPOUR_PRESSURE);
        self.gaps.insert(k + 1, Air { amount: pocket.volume * density(head, self.exponent), head, ..Air::default() });
        Some(())
    }
}

/// Water that meets at a joint is one column, with the flow that keeps its momentum.
fn columns(model: &Model, line: &Line, profile: &Profile) -> Vec<Column> {
    let (mut columns, mut inertia) = (Vec::<Column>::new(), 0.0);
    for (index, leg) in line.legs.iter().enumerate() {
        let Some(stretch) = wet_stretch(model, leg) else { continue };
        let [tail, front] = stretch.map(|x| profile.at(Station { leg: index, x }));
        let (flow, own) = (leg.sign() * model.pipes[leg.pipe].initial_flow, front.inertia - tail.inertia);
        match columns.last_mut().filter(|column| column.faces[1] >= tail.volume) {
            Some(column) => {
                inertia += own;
                column.flow += (flow - column.flow) * own / inertia;
                column.faces[1] = front.volume;
            }
            None => {
                inertia = own;
                columns.push(Column { faces: [tail.volume, front.volume], flow, ..Column::default() });
            }
        }
    }
    columns
}
