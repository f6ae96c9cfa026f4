//! Scoring parses against a treebank, and comparing two parsers.

mod align;
mod brackets;
mod compare;
mod deletion;
mod evalb;
mod files;
mod full;
mod page;
mod parameters;
mod plot;
mod report;
mod score;
mod significance;

pub use brackets::{Counts, Gold};
pub use compare::{Comparison, Contender};
pub use evalb::evalb;
pub use files::Parses;
pub use parameters::Parameters;
pub use score::{Figures, Score, score};
