//! The classes into which a coarse grammar sorts phrases: by label, or by label and head tag.

use super::Grammar;
use crate::events::{Field, Story};
use crate::net::padded;

/// A label and head tag make a class of their own if one phrase in this many has them.
const RAREST_CLASS: u64 = 150;
const NO_CLASS: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct Partition {
    /// For each symbol, the class that it has with each head tag.
    ids: Vec<u32>,
    tags: usize,
    /// For each class, that of its label among the model's [`Classes`](super::Classes).
    pub labels: Vec<usize>,
    pub is_base: Vec<bool>,
    /// For each class, the log of how many of its phrases there are for each token.
    pub log_rates: Vec<f32>,
    /// The number of classes, padded to whole vectors.
    pub width: usize,
}

impl Partition {
    /// The classes are those of the network.
    pub fn by_label(story: &Story, grammar: &Grammar) -> Self {
        Partition::new(story, grammar, u64::MAX)
    }

    pub fn by_label_and_tag(story: &Story, grammar: &Grammar) -> Self {
        let phrases: u64 = grammar.expansions().map(|(_, count)| count).sum();
        Partition::new(story, grammar, (phrases / RAREST_CLASS).max(20))
    }

    /// The first classes are the labels'. A label and tag with a count of `least` leave theirs.
    fn new(story: &Story, grammar: &Grammar, least: u64) -> Self {
        let (tags, labels) = (story.symbols.tags, grammar.classes.count);
        let mut counts = vec![0; story.symbols.len() * tags];
        for (shape, count) in grammar.expansions() {
            counts[shape[Field::Parent] as usize * tags + shape[Field::Tag] as usize] += count;
        }
        let mut partition = Partition {
            ids: vec![NO_CLASS; counts.len()],
            labels: (0..labels).collect(),
            is_base: vec![false; labels],
            tags,
            ..Partition::default()
        };
        let mut totals = vec![0; labels];
        for (place, &count) in counts.iter().enumerate() {
            let symbol = (place / tags) as u32;
            let Some(mut class) = grammar.classes.of(symbol) else {
                continue;
            };
            partition.is_base[class] = story.is_base(symbol);
            // Within a base phrase, a step has the tag of the modifier before and not the head's.
            if count >= least && !story.is_base(symbol) {
                partition.labels.push(class);
                partition.is_base.push(false);
                class = totals.len();
                totals.push(0);
            }
            partition.ids[place] = class as u32;
            totals[class] += count;
        }
        let log_rate = |&count: &u64| (count as f32 + 0.1).ln() - grammar.log_tokens;
        partition.log_rates = totals.iter().map(log_rate).collect();
        partition.width = padded(totals.len().max(1));
        partition
    }

    pub fn count(&self) -> usize {
        self.labels.len()
    }

    /// None for a tag, a trace, and what is no symbol.
    #[inline]
    pub fn of(&self, symbol: u32, tag: u32) -> Option<usize> {
        let place = (symbol as usize)
            .checked_mul(self.tags)?
            .checked_add(tag as usize)?;
        let class = self
            .ids
            .get(place)
            .filter(|&&class| class != NO_CLASS && (tag as usize) < self.tags);
        class.map(|&class| class as usize)
    }

    /// The place of a child among the classes and then the tags.
    pub fn column(&self, symbol: u32, tag: u32) -> Option<usize> {
        if (symbol as usize) < self.tags {
            return (symbol == tag).then_some(self.width + symbol as usize);
        }
        self.of(symbol, tag)
    }
}
