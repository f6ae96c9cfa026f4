//! The labels of a treebank, and whether its head rules know them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::Entry;
use crate::Tree;
use crate::heads::{HeadRules, likely_separator};
use crate::tree::category;

/// How many common labels without a rule are listed, and how many rare ones.
const LISTED: usize = 30;
/// A label with no more uses than this may be a slip, so its place is given.
const RARE: usize = 5;

#[derive(Clone)]
struct Uses {
    count: usize,
    /// The number of the first tree that has it, and its `file:line`.
    first: (usize, String),
}

/// How often each phrase label occurs over words, and how many files, trees, tags and words there are.
#[derive(Default)]
pub(super) struct Census {
    pub trees: usize,
    pub files: usize,
    labels: HashMap<String, Uses>,
    pub tags: HashSet<String>,
    pub words: usize,
}

impl Census {
    pub fn add(&mut self, entry: &Entry) {
        self.trees += 1;
        self.files += usize::from(entry.origin.number() == 1);
        for node in entry.tree.nodes().skip(1) {
            if node.word.is_none() && !node.children.iter().all(Tree::is_empty_element) {
                let uses = self.labels.entry_ref(node.label()).or_insert_with(|| Uses {
                    count: 0,
                    first: (
                        self.trees,
                        format!("{}:{}", entry.origin.file(), entry.origin.line()),
                    ),
                });
                uses.count += 1;
            } else if node.word.is_some() && !node.is_empty_element() {
                self.tags.get_or_insert_with(node.label(), str::to_owned);
                self.words += 1;
            }
        }
    }

    pub fn categories(&self) -> usize {
        let categories = self.labels.keys().map(|label| category(label));
        categories.collect::<HashSet<_>>().len()
    }

    /// The share of the phrases that have no rule.
    pub fn missed(&self, rules: &HeadRules) -> f64 {
        let (mut all, mut missed) = (0, 0);
        for (label, uses) in &self.labels {
            all += uses.count;
            missed += if rules.covers(label) { 0 } else { uses.count };
        }
        missed as f64 / all.max(1) as f64
    }

    /// The categories that have no rule, commonest first, if there are any.
    pub fn uncovered(&self, rules: &HeadRules) -> Option<String> {
        let mut categories = BTreeMap::<&str, Uses>::new();
        for (label, uses) in self.labels.iter().filter(|(label, _)| !rules.covers(label)) {
            let add = |sum: &mut Uses| {
                sum.count += uses.count;
                sum.first = sum.first.clone().min(uses.first.clone());
            };
            let entry = categories.entry(category(label));
            entry.and_modify(add).or_insert_with(|| uses.clone());
        }
        let mut sorted = Vec::from_iter(categories);
        sorted.sort_by_key(|(_, uses)| Reverse(uses.count));
        let (common, rare) = sorted.split_at(sorted.partition_point(|(_, uses)| uses.count > RARE));
        let mut listed = Vec::new();
        for (label, uses) in common.iter().take(LISTED) {
            listed.push(format!("{label} ({})", uses.count));
        }
        for (label, uses) in rare.iter().take(LISTED) {
            listed.push(format!("{label} ({}) at {}", uses.count, uses.first.1));
        }
        if listed.len() < sorted.len() {
            listed.push("...".to_owned());
        }
        (!listed.is_empty()).then(|| listed.join(", "))
    }

    /// What to set if labels seem to join their function tags with another sign than a hyphen.
    pub fn separator_advice(&self, rules: &HeadRules) -> Option<String> {
        let counts = self
            .labels
            .iter()
            .map(|(label, uses)| (&**label, uses.count));
        let (sign, example) = likely_separator(counts, |label| rules.covers(label))?;
        Some(format!(
            "labels such as {example} are read whole; if {sign} brings in a function tag, \
             put separator = \"{sign}\" under [reading] in the head rules"
        ))
    }
}
