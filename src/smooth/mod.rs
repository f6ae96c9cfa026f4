//! From counts to probabilities: relative frequencies at each level of back-off, interpolated.

mod counts;
mod deleted;
mod generations;
mod rows;
mod slots;
mod tables;
#[cfg(test)]
mod tests;
mod totals;
mod weights;

pub(crate) use counts::Counts;
pub(crate) use deleted::{HeldOut, fit};
pub(crate) use rows::{Row, Rows, Subset, Tally};
pub(crate) use slots::prefetch;
pub(crate) use tables::Tables;
pub(crate) use totals::Totals;
pub use weights::Smoothing;
pub(crate) use weights::{BUCKETS, Weights};
