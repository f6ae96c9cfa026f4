//! Scoring function tags (after Blaheta and Charniak 2000) and empty elements (after Johnson 2002).

use std::collections::{BTreeMap, BTreeSet};
use std::ops::AddAssign;

use serde::Serialize;

use super::brackets::{Counts, Gold};
use crate::Tree;
use crate::tree::{index, is_wrapper, without_index};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct FullCounts {
    /// Pairs of a bracket and a tag, over the brackets with words that both trees have.
    pub function_tags: Counts,
    /// Empty elements: right if their kind, the label above them and their position are.
    pub empty: Counts,
    /// The same, and the label and span of the node with their index must agree as well.
    pub antecedents: Counts,
}

impl AddAssign for FullCounts {
    fn add_assign(&mut self, other: FullCounts) {
        self.function_tags += other.function_tags;
        self.empty += other.empty;
        self.antecedents += other.antecedents;
    }
}

/// A category, and a start and an end among the scored words.
type Phrase<'a> = (&'a str, usize, usize);
/// A kind, the category above it, and a position.
type Element<'a> = (&'a str, &'a str, usize);

#[derive(Default)]
struct Annotations<'a> {
    tags: BTreeMap<Phrase<'a>, BTreeSet<&'a str>>,
    indexed: BTreeMap<u32, Phrase<'a>>,
    elements: Vec<(Element<'a>, Option<u32>)>,
}

impl<'a> Annotations<'a> {
    fn of(tree: &'a Tree, gold: &Gold) -> Self {
        let mut found = Annotations::default();
        found.add(tree, "", 0, &mut gold.scored.iter());
        found
    }

    /// Returns where the node ends.
    fn add(
        &mut self,
        node: &'a Tree,
        above: &'a str,
        start: usize,
        scored: &mut std::slice::Iter<bool>,
    ) -> usize {
        if let Some(word) = node.word() {
            if !node.is_empty_element() {
                return start + usize::from(scored.next() == Some(&true));
            }
            self.elements
                .push(((without_index(word), above, start), index(word)));
            return start;
        }
        let category = if is_wrapper(node.label()) {
            ""
        } else {
            node.category()
        };
        let mut end = start;
        for child in node.children() {
            end = self.add(child, category, end, scored);
        }
        if end > start {
            self.tags
                .entry((category, start, end))
                .or_default()
                .extend(node.function_tags());
        }
        self.indexed
            .extend(index(node.label()).map(|index| (index, (category, start, end))));
        end
    }

    fn with_antecedents(&self) -> Vec<(Element<'a>, Option<Phrase<'a>>)> {
        let antecedent = |index: Option<u32>| self.indexed.get(&index?).copied();
        self.elements
            .iter()
            .map(|&(element, index)| (element, antecedent(index)))
            .collect()
    }
}

impl FullCounts {
    /// `gold` was made of `tree`. A parse that failed is none.
    pub(super) fn of(gold: &Gold, tree: &Tree, parse: Option<&Tree>) -> Self {
        let wanted = Annotations::of(tree, gold);
        let given = parse
            .map(|parse| Annotations::of(parse, gold))
            .unwrap_or_default();
        let mut function_tags = Counts::default();
        for (phrase, wanted) in &wanted.tags {
            if let Some(given) = given.tags.get(phrase) {
                function_tags += Counts::of(wanted, given);
            }
        }
        let [wanted, given] = [wanted.with_antecedents(), given.with_antecedents()];
        FullCounts {
            function_tags,
            empty: Counts::of(
                wanted.iter().map(|both| both.0),
                given.iter().map(|both| both.0),
            ),
            antecedents: Counts::of(wanted, given),
        }
    }
}
