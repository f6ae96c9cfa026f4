//! Everything that depends on a treebank's scheme: heads, complements and gaps; preparing a tree
//! for the models, and undoing that.

mod clean;
mod gaps;
mod marks;
mod node;
mod pattern;
mod percolate;
mod prepare;
mod reading;
mod restore;
mod rules;
mod suggest;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use marks::{is_head_mark, likely_separator};
pub(crate) use node::{Gap, Node, Variant};
pub(crate) use pattern::Labels;
pub(crate) use percolate::Child;
pub(crate) use prepare::kept_positions;
pub(crate) use reading::{LabelStyle, LeafStyle};
pub use rules::HeadRules;
pub(crate) use rules::Scheme;
