//! Files of format 2, and how they become those of today.

use serde::Deserialize;

use super::sections::NetworkSection;
use super::{Confidence, Inventory, Reranker};
use crate::net::{Calibration, Checksums, Identity, Line, Shape, StoredEncoder, StoredNetwork};

#[derive(Deserialize)]
pub(super) struct OldNetwork {
    shape: Shape,
    spans: Line,
    labels: Line,
    /// How much less the network was believed in short sentences.
    _doubt: f32,
    threshold: f32,
    keys: Vec<u32>,
    steps: Vec<f32>,
    #[serde(with = "serde_bytes")]
    values: Vec<u8>,
    encoder: Option<OldEncoder>,
    inventory: Option<Inventory>,
    reranker: Option<Reranker>,
    confidence: Confidence,
}

#[derive(Deserialize)]
struct OldEncoder {
    name: String,
    weights: String,
    tokenizer: String,
    moments: Vec<[f32; 2]>,
}

impl From<OldNetwork> for NetworkSection {
    fn from(old: OldNetwork) -> Self {
        let encoder = old.encoder.map(|old| StoredEncoder {
            identity: Identity {
                name: old.name,
                revision: None,
                checksums: Checksums {
                    weights: old.weights,
                    tokenizer: old.tokenizer,
                    config: None,
                },
            },
            moments: old.moments,
            is_as_format_2: true,
        });
        NetworkSection {
            network: StoredNetwork {
                shape: old.shape,
                calibration: Calibration {
                    spans: old.spans,
                    labels: old.labels,
                    // That release believed the odds less, so its threshold pruned less.
                    threshold: old.threshold - 1.0,
                },
                keys: old.keys,
                steps: old.steps,
                values: old.values,
            },
            encoder,
            inventory: old.inventory,
            reranker: old.reranker,
            confidence: old.confidence,
        }
    }
}
