//! Where the air is, how it is connected, and how it leaves.

mod access;
mod gaps;
mod nose;
mod outlets;
mod pocket;
mod regions;
mod release;
mod riser;
mod ways;

pub(crate) use nose::{Crown, NOSE_CELLS, NOSE_SUCTION};
pub(crate) use outlets::{OutletKind, Outlets};
pub(crate) use pocket::Gas;
pub(crate) use regions::{Region, Regions};
pub(crate) use release::Releases;
