//! From counts to probabilities: relative frequencies at each level of back-off, interpolated.

mod counts;
mod deleted;
mod slots;
mod table;
#[cfg(test)]
mod tests;
mod weights;

pub(crate) use counts::{Counts, Totals};
pub(crate) use deleted::{HeldOut, fit};
pub(crate) use table::{Resolved, Table};
pub use weights::Smoothing;
pub(crate) use weights::{BUCKETS, Weights};
