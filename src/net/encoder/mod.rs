//! A pretrained transformer, whose states the network reads beside its own embeddings.
//!
//! A model file has only a [`StoredEncoder`]: the transformer's name and checksums, and how its
//! states are scaled. Without the cargo feature `encoder`, opening one is an error.

#[cfg(not(feature = "encoder"))]
mod absent;
#[cfg(feature = "encoder")]
mod attention;
#[cfg(feature = "encoder")]
mod checksum;
#[cfg(feature = "encoder")]
mod config;
#[cfg(feature = "encoder")]
mod dense;
#[cfg(feature = "encoder")]
mod environment;
#[cfg(feature = "encoder")]
mod files;
#[cfg(feature = "encoder")]
mod hub;
mod identity;
#[cfg(feature = "encoder")]
mod layer;
#[cfg(feature = "encoder")]
mod pieces;
#[cfg(feature = "encoder")]
mod pretrained;
#[cfg(feature = "encoder")]
mod rounded;
#[cfg(all(test, feature = "encoder"))]
mod tests;
#[cfg(feature = "encoder")]
mod transformer;
#[cfg(feature = "encoder")]
mod weights;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::vector::{ROUND, vectorized};
use crate::{Error, ErrorKind, Result};
#[cfg(not(feature = "encoder"))]
pub(crate) use absent::{Pretrained, lacks_feature};
pub(crate) use identity::{Checksums, Identity};
#[cfg(feature = "encoder")]
pub(crate) use pretrained::Pretrained;

/// A state is a signed byte, in steps of this much of its standard deviation.
pub(super) const STATE_STEP: f32 = 1.0 / 24.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StoredEncoder {
    pub identity: Identity,
    /// The mean and standard deviation of each state. A few states are far larger than the rest.
    pub moments: Vec<[f32; 2]>,
    /// Whether each word is cut into pieces by itself, and its pieces are never merged.
    pub is_as_format_2: bool,
}

#[derive(Clone)]
pub(crate) struct Encoder {
    pub stored: StoredEncoder,
    pretrained: Arc<Pretrained>,
}

impl Encoder {
    /// An encoder whose states are scaled as they vary in `sample`, which has some words.
    pub fn fit(pretrained: Arc<Pretrained>, sample: &[Vec<&str>]) -> Self {
        let width = pretrained.width();
        let (mut sums, mut count) = (vec![[0.0; 2]; width], 0.0);
        for sentence in pretrained.states(sample, false) {
            for states in sentence.chunks(width) {
                count += 1.0;
                for ([sum, squares], &state) in sums.iter_mut().zip(states) {
                    *sum += f64::from(state);
                    *squares += f64::from(state * state);
                }
            }
        }
        let moments = |[sum, squares]: [f64; 2]| {
            let mean = sum / count;
            [
                mean as f32,
                (squares / count - mean * mean).max(1e-4).sqrt() as f32,
            ]
        };
        let stored = StoredEncoder {
            identity: pretrained.identity().clone(),
            moments: sums.into_iter().map(moments).collect(),
            is_as_format_2: false,
        };
        Encoder { stored, pretrained }
    }

    /// The encoder that a model file names, downloaded if need be.
    pub fn open(stored: &StoredEncoder) -> Result<Self> {
        let pretrained = Pretrained::reopen(&stored.identity)?;
        if pretrained.width() != stored.moments.len() {
            return Err(Error::new(
                ErrorKind::Model,
                "the encoder has another size than the model was trained with",
            ));
        }
        Ok(Encoder {
            stored: stored.clone(),
            pretrained,
        })
    }

    /// For each sentence of folded words, the states of each word in turn.
    pub fn states(&self, sentences: &[Vec<&str>]) -> Vec<Vec<i8>> {
        let moments = &self.stored.moments;
        let rounded = |states: Vec<f32>| {
            let mut bytes = vec![0; states.len()];
            let words = bytes
                .chunks_mut(moments.len())
                .zip(states.chunks(moments.len()));
            vectorized!(|_simd| for (bytes, states) in words {
                for (byte, (state, [mean, spread])) in
                    bytes.iter_mut().zip(states.iter().zip(moments))
                {
                    let steps = ((state - mean) / (spread * STATE_STEP)).clamp(-128.0, 127.0);
                    *byte = (steps + ROUND).to_bits() as i8;
                }
            });
            bytes
        };
        self.pretrained
            .states(sentences, self.stored.is_as_format_2)
            .into_iter()
            .map(rounded)
            .collect()
    }
}
