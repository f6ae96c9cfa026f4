//! The classes into which a coarse grammar sorts phrases: by label, or by label and head tag. In the
//! latter, phrases whose head child repeats their label, as in a coordination, are set apart too.

use super::Grammar;
use crate::events::{Field, Story, Subcat};
use crate::net::padded;

/// A label and head tag make a class of their own if one phrase in this many has them.
const RAREST_CLASS: u64 = 300;
/// Repeating phrases differ so much from the rest that they may be this many times rarer.
const REPEATS_RARER_BY: u64 = 100;
const NO_CLASS: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct Partition {
    /// For each symbol, the class that it has with each head tag.
    ids: Vec<u32>,
    tags: usize,
    /// For each class, that of its label among the model's [`Classes`](super::Classes).
    pub labels: Vec<usize>,
    /// For each label, its classes.
    pub of_labels: Vec<Vec<usize>>,
    pub is_base: Vec<bool>,
    /// For each class, the kinds of complement that its phrases would be.
    pub kinds: Vec<Subcat>,
    /// For each class, the one that counts its modifiers. In a base phrase a step has the tag of the
    /// modifier before and not the head's, so all base phrases of a label count as one.
    pub pools: Vec<usize>,
    /// For each class but the repeating ones, that of its phrases that repeat.
    repeating: Vec<usize>,
    /// For each class, the one that it was set apart from for repeating, or itself.
    originals: Vec<usize>,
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
            if count >= least {
                partition.labels.push(class);
                partition.is_base.push(story.is_base(symbol));
                class = totals.len();
                totals.push(0);
            }
            partition.ids[place] = class as u32;
            totals[class] += count;
        }
        partition.set_repeats_apart(grammar, (least / REPEATS_RARER_BY).max(10));
        let log_rate = |&class: &usize| (totals[class] as f32 + 0.1).ln() - grammar.log_tokens;
        partition.log_rates = partition.originals.iter().map(log_rate).collect();
        let pool = |class| {
            if partition.is_base[class] {
                partition.labels[class]
            } else {
                class
            }
        };
        partition.pools = (0..partition.count()).map(pool).collect();
        let mut kinds = vec![Subcat(0); labels];
        for (id, symbol) in story.symbols.iter() {
            if let Some(label) = grammar.classes.of(id) {
                kinds[label] = kinds[label].or(symbol.kind);
            }
        }
        partition.kinds = partition.labels.iter().map(|&label| kinds[label]).collect();
        partition.of_labels = vec![Vec::new(); labels];
        for (class, &label) in partition.labels.iter().enumerate() {
            partition.of_labels[label].push(class);
        }
        partition.width = padded(partition.count().max(1));
        partition
    }

    fn set_repeats_apart(&mut self, grammar: &Grammar, least: u64) {
        let mut counts = vec![0; self.count()];
        for (shape, count) in grammar.expansions() {
            let class = self.by_tag(shape[Field::Parent], shape[Field::Tag]);
            if let Some(class) = class.filter(|_| shape[Field::Head] == shape[Field::Parent]) {
                counts[class] += count;
            }
        }
        self.originals = (0..self.count()).collect();
        self.repeating = self.originals.clone();
        for class in (0..counts.len()).filter(|&class| counts[class] >= least) {
            self.repeating[class] = self.count();
            self.originals.push(class);
            self.labels.push(self.labels[class]);
            self.is_base.push(self.is_base[class]);
        }
    }

    pub fn count(&self) -> usize {
        self.labels.len()
    }

    /// That of a phrase with this head child and tag. None for a tag, a trace, and what is no symbol.
    #[inline]
    pub fn of(&self, symbol: u32, head: u32, tag: u32) -> Option<usize> {
        let class = self.by_tag(symbol, tag)?;
        Some(if head == symbol {
            self.repeating[class]
        } else {
            class
        })
    }

    /// The column in which a child of this class or tag is counted. A parent does not see its head child.
    pub fn counted_as(&self, child: usize) -> usize {
        self.originals.get(child).copied().unwrap_or(child)
    }

    #[inline]
    fn by_tag(&self, symbol: u32, tag: u32) -> Option<usize> {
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
        self.by_tag(symbol, tag)
    }
}
