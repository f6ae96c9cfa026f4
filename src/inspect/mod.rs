//! Looking inside: what a model holds, and why it gives a tree its probability.

mod derivation;
mod event;
mod explain;
mod notation;
mod page;
mod query;
mod reranking;
mod summary;

pub use derivation::{Derivation, Difference};
pub use event::Event;
pub use explain::{Explanation, Verdict};
pub use page::explanation_page;
pub use query::{dump, frames, modifiers, probability, tags};
pub use summary::{Report, summary, weights};
