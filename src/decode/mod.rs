//! Finding the likeliest trees of a sentence.
//!
//! [`words`] tags it. For the fast search, [`guide`] picks the spans worth a look, and [`coarse`]
//! the labels. [`grow`] builds the edges of the [`chart`], each in one of the [`states`] of the
//! story, and [`forest`] reads the best trees back. [`search`] sets the limits, and widens them.

mod chart;
mod coarse;
mod coarse_grammar;
mod fallback;
mod forest;
mod grow;
mod guide;
mod search;
mod states;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use coarse_grammar::CoarseGrammar;
pub(crate) use fallback::{cut, join};
pub(crate) use guide::{Bonuses, SUREST};
pub use search::Search;
pub(crate) use search::{Decoder, Found, Request};
pub(crate) use words::Words;

/// The longest sentence that is parsed whole.
pub(crate) const MAX_TOKENS: usize = 500;
