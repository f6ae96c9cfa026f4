//! Everything that depends on a treebank's scheme: heads, complements and gaps; preparing a tree
//! for the models, and undoing that.

mod clean;
mod gaps;
mod node;
mod pattern;
mod percolate;
mod prepare;
mod restore;
mod rules;

pub use gaps::Trace;
pub(crate) use node::{Gap, Node, Variant};
pub(crate) use prepare::kept_positions;
pub use rules::HeadRules;
