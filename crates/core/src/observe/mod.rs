//! What a run reports: samples as it goes, and results at its end.

mod account;
mod audit;
mod entries;
mod envelopes;
mod fronts;
mod gauge;
mod geyser;
mod history;
mod ledger;
mod line_recorder;
mod recorder;
mod register;
mod results;
mod sample;
mod sampler;
mod start;
mod tracker;

pub use account::{Account, Convergence, NodeAccount, PipeAccount, Residual};
pub use fronts::{BorePoint, FEATURE_DEPTHS, Feature, FrontPoint, FrontTracker, Fronts, Track};
pub(crate) use gauge::Gauge;
pub(crate) use line_recorder::{Books, LineRecorder, NodeVolumes};
pub(crate) use recorder::Recorder;
pub use results::*;
pub use sample::*;
pub(crate) use sampler::Sampler;
pub use start::{LeadIn, Settling, Start};
