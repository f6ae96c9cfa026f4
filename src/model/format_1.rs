//! Files of format 1, and how they become those of today.

use serde::Deserialize;
use serde_bytes::ByteBuf;

use super::damage::damaged;
use super::packed::{PackedRecords, PackedRows, take};
use super::sections::{Amount, CountsSection, NetworkSection, Provenance};
use super::{Confidence, Reranker};
use crate::Result;
use crate::events::{Field, NONE, Settings};
use crate::heads::Variant;
use crate::net::{Calibration, Shape, StoredNetwork};
use crate::smooth::{Smoothing, Tally, Weights};

/// The body of the file. Bincode writes a struct's fields in order and nothing more, so those of
/// the inner structs stand here side by side.
#[derive(Deserialize)]
pub(super) struct Contents {
    source: String,
    gold: Amount,
    smoothing: Smoothing,
    folds: u64,
    model: u8,
    history: u8,
    grandparent: bool,
    rules: (String, String),
    conventions: String,
    symbols: Vec<(String, Variant)>,
    words: String,
    frequent: u32,
    first_changes: ByteBuf,
    counts: ByteBuf,
    fields: Vec<[ByteBuf; 2]>,
    /// Each with the sizes of its levels.
    weights: Vec<(Weights, Vec<(usize, usize)>)>,
    shape: [usize; 6],
    keys: Vec<u32>,
    steps: Vec<f32>,
    values: ByteBuf,
    reranker: Option<Reranker>,
}

/// These files have no calibration. This is about what held-out trees give a network of their kind:
/// the fewer words it learnt from, the more it overstates its odds.
fn guessed_slope(words: u64) -> f32 {
    (words as f32 / 400_000.0).powf(0.3).clamp(0.3, 1.0)
}

pub(super) fn migrate(old: Contents) -> Result<(CountsSection, NetworkSection)> {
    let (mut tally, mut counts) = (Tally::default(), &old.counts[..]);
    let records = PackedRecords {
        first_changes: old.first_changes,
        fields: old.fields,
    };
    let unpacked = records.unpack(|record| {
        let has_word = record[Field::ModifierWord] != NONE;
        tally.add(record, take(&mut counts)?);
        (has_word == record.may_generate_word()).then_some(())
    });
    unpacked.ok_or_else(|| damaged("its counts do not read"))?;
    let counts = CountsSection {
        settings: Settings {
            model: old.model,
            history: old.history,
            grandparent: old.grandparent,
            ..Settings::default()
        },
        provenance: Provenance {
            source: old.source,
            gold: old.gold,
            silver: Amount::default(),
            silver_divisor: 1,
            smoothing: old.smoothing,
            folds: old.folds,
        },
        rules: old.rules,
        conventions: old.conventions,
        symbols: old.symbols,
        words: old.words,
        frequent: old.frequent,
        rows: PackedRows::new(&tally.to_rows()),
        weights: old
            .weights
            .into_iter()
            .map(|(weights, _)| weights)
            .collect(),
    };
    let [embedding, state, layers, span, tags, labels] = old.shape;
    let mut steps = old.steps;
    // The table of cues has no weights, but it has a step.
    steps.insert(steps.len().min(1), 0.0);
    let mut calibration = Calibration::NONE;
    if old.reranker.is_some() {
        // Its weights were fitted to the odds as they are, and to a wide search.
        calibration.set_threshold(-7.0);
    } else {
        let slope = guessed_slope(old.gold.words);
        calibration = Calibration::uniform(slope);
        // That release searched far more widely with a network that had little to learn from.
        calibration.threshold = (-6.0 / slope.powf(1.5)).max(-11.0);
    }
    let network = NetworkSection {
        network: StoredNetwork {
            shape: Shape {
                embedding,
                state,
                layers,
                span,
                tags,
                labels,
                ..Shape::default()
            },
            calibration,
            keys: old.keys,
            steps,
            values: old.values.into_vec(),
        },
        encoder: None,
        inventory: None,
        reranker: old.reranker,
        confidence: Confidence::PRIOR,
    };
    Ok((counts, network))
}
