//! The network: a small recurrent one that reads a sentence once, and then says how likely each
//! tag is for a word, each span to be a node, each label for a span, and each answer to a
//! [`Question`] about a finished tree.
//!
//! The tags serve every search. The spans and labels prune the fast one, and score trees for the
//! reranker. The network may read through a pretrained [`Encoder`].

mod answerer;
mod backward;
mod bytes;
mod calibration;
mod eigenbasis;
mod encoder;
mod example;
mod features;
mod forward;
mod integers;
mod layout;
mod learner;
mod linear;
mod lstm;
mod matrix;
mod optimizer;
mod pairs;
mod predictor;
mod question;
mod schedule;
mod stored;
#[cfg(test)]
mod tests;
mod vector;
mod weights;
mod x86;

pub(crate) use answerer::Answerer;
pub(crate) use calibration::{Calibration, Line};
#[cfg(not(feature = "encoder"))]
pub(crate) use encoder::lacks_feature;
pub(crate) use encoder::{Checksums, Encoder, Identity, Pretrained, StoredEncoder};
pub(crate) use example::{Example, Input, Path};
pub(crate) use features::{Features, Vocabulary, fnv};
pub(crate) use layout::Shape;
pub(crate) use learner::{Learner, Lesson};
pub(crate) use matrix::Matrix;
pub(crate) use predictor::{Predictions, Predictor};
pub(crate) use question::{Question, Topic, cue};
pub(crate) use schedule::Schedule;
pub(crate) use stored::StoredNetwork;
pub(crate) use vector::{
    Vectors, exp, instructions, padded, rough_exp, rough_log, run_with, vectorized,
};
pub(crate) use weights::Network;
