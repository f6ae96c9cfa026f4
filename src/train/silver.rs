//! How the trees that a parser made are counted.
//!
//! It takes several silver events to make one count. Events that are too rare for that are pooled
//! with others at a coarser level of back-off, so the model stays small and little is lost.

use super::corpus::Corpus;
use crate::events::{Field, NONE, Record, Story};
use crate::smooth::Tally;

const RICHER: [Field; 4] = [
    Field::Earlier1,
    Field::Earlier2,
    Field::Earlier3,
    Field::Grandparent,
];

/// All the silver trees together weigh at most so many times as much as the gold ones. Twice that
/// makes the counts a third larger, and no better.
const MOST_WEIGHT: u64 = 2;

/// How many silver events make one count.
pub(super) fn divisor(corpus: &Corpus) -> u32 {
    let (gold, silver) = (
        corpus.amount(0..corpus.gold),
        corpus.amount(corpus.silver()),
    );
    silver
        .words
        .div_ceil(MOST_WEIGHT * gold.words.max(1))
        .max(2) as u32
}

fn without(record: Record, fields: &[Field]) -> Record {
    fields
        .iter()
        .fold(record, |record, &field| record.with(field, NONE))
}

/// Counts a step's choice of structure and its choice of a word apart, so that each can be pooled
/// by itself. A tree that is not full counts only where there are no frames.
pub(super) fn add(tally: &mut Tally, story: &Story, record: &Record, is_full: bool) {
    let parent = record[Field::Parent];
    let is_frameless = story.settings.model == 1 || parent != NONE && story.is_base(parent);
    let is_mark = record[Field::Modifier] == NONE && parent == NONE;
    let is_trusted = (is_full || is_frameless) && !is_mark;
    if is_trusted {
        tally.add(&record.with(Field::ModifierWord, NONE), 1);
    }
    if record[Field::ModifierWord] == NONE {
        return;
    }
    if is_trusted {
        tally.add(&without(*record, &RICHER).with(Field::WordOnly, 0), 1);
    } else {
        tally.add(&record.only(&[Field::ModifierTag, Field::ModifierWord]), 1);
    }
}

fn without_head_word(record: Record) -> Record {
    record.with(Field::Word, NONE)
}

fn without_details(record: Record) -> Record {
    if record[Field::WordOnly] == NONE {
        return without(record, &RICHER);
    }
    record.only(&[
        Field::Modifier,
        Field::ModifierTag,
        Field::ModifierWord,
        Field::WordOnly,
    ])
}

fn without_label(record: Record) -> Record {
    if record[Field::WordOnly] == NONE {
        return record;
    }
    record.only(&[Field::ModifierTag, Field::ModifierWord])
}

/// Divides the counts. What is left over goes to a coarser record, and is divided again there.
pub(super) fn thin(mut tally: Tally, divisor: u32) -> Tally {
    let mut kept = Tally::default();
    for coarser in [
        without_head_word,
        without_details,
        without_label,
        std::convert::identity,
    ] {
        let mut rest = Tally::default();
        for (record, count) in tally.records() {
            kept.add(&record, count / divisor);
            rest.add(&coarser(record), count % divisor);
        }
        tally = rest;
    }
    kept
}
