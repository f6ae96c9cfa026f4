//! Checking the records of a model file, which may hold anything, before they are used as indices.

use crate::events::{BOUNDARY, Field, Label, NONE, Record, Story, Subcat};
use crate::heads::Gap;

/// Whether every field holds a value that this model could have written.
pub(super) fn is_valid(story: &Story, record: &Record) -> bool {
    use Field::*;
    let (symbols, tags) = (story.symbols.len() as u32, story.symbols.tags as u32);
    let is_phrase =
        |symbol: u32| (tags..symbols).contains(&symbol) && Some(symbol) != story.symbols.trace;
    let is_label = |label: u32| Label(label).symbol() < symbols && Label(label).marks() < 6;
    let is_frame = |frame: u32| frame == NONE || frame < self::Subcat::GAP.0;
    let has_head = is_phrase(record[Parent]) && record[Head] < symbols && record[Tag] < tags;
    let is_word = record[ModifierTag] < tags
        && (record[ModifierWord] < story.lexicon.frequent || record[ModifierWord] == BOUNDARY);
    let common = [Earlier1, Earlier2, Earlier3]
        .iter()
        .all(|&field| record[field] >= BOUNDARY || is_label(record[field]))
        && (record[Grandparent] >= BOUNDARY || is_phrase(record[Grandparent]))
        && (record[Word] == NONE || (record[Word] as usize) < story.lexicon.words.len())
        && is_frame(record[LeftFrame])
        && is_frame(record[RightFrame]);
    common
        && if record[Parent] == NONE && record[Modifier] == NONE {
            is_word
                && *record
                    == Record::EMPTY
                        .with(ModifierTag, record[ModifierTag])
                        .with(ModifierWord, record[ModifierWord])
        } else if record.is_expansion() {
            let has_gap = Label(record[ParentMarks]).gap() != Gap::None;
            has_head
                && record[ParentMarks] < 6
                && [0, 4].contains(&record[HeadMarks])
                && record[ModifierWord] == NONE
                && if has_gap {
                    record[GapGoes] < 3 && story.has_frames(record[Parent])
                } else {
                    record[GapGoes] == NONE
                }
        } else if record[Parent] == NONE {
            is_label(record[Modifier]) && is_word
        } else {
            has_head
                && record[Side] < 2
                && record[Distance] < 8
                && record[Subcat] < 2 * self::Subcat::GAP.0
                && (record[Modifier] == BOUNDARY || is_label(record[Modifier]))
                && (is_word || record[ModifierTag] == BOUNDARY && record[ModifierWord] == NONE)
        }
}
