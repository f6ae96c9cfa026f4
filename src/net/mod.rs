//! The tagger: a small recurrent network that reads a sentence once, and then says how likely each
//! tag is for a word, each span to be a node, and each label for a span.
//!
//! The tags serve every search, the spans prune the fast one, and a larger network of the same
//! design scores trees for the reranker.

mod backward;
mod features;
mod forward;
mod layout;
mod lstm;
mod matrix;
mod pairs;
mod train;
mod vector;

pub(crate) use features::{Features, Vocabulary};
pub(crate) use forward::Reader;
pub(crate) use layout::{Net, Shape, StoredNet};
pub(crate) use matrix::Matrix;
pub(crate) use train::{Example, Learner, Schedule};
pub(crate) use vector::{Vectors, exp, padded, run_with, vectorized};
