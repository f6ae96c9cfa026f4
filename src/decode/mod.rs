//! Collins's chart.
//!
//! [`grow`] builds the edges of the [`chart`], each in one of the [`states`] of the story, and
//! [`forest`] reads the best trees back.

mod chart;
mod fallback;
mod forest;
mod grow;
mod states;

pub(crate) use chart::{Chart, Limits, Outcome};
pub(crate) use fallback::{best_pieces, cut, join};
pub(crate) use forest::Forest;

/// The longest sentence that is parsed whole.
pub(crate) const MAX_TOKENS: usize = 500;
