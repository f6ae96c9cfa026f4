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
#[cfg(test)]
pub(crate) mod tests;

pub use gaps::Trace;
pub(crate) use node::{Gap, Node, Variant, plain_tag};
pub(crate) use prepare::kept_positions;
pub use rules::HeadRules;
