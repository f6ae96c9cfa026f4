//! What a treebank's phrases are made of, and how its tags are used.

use std::collections::BTreeMap;

use crate::Tree;
use crate::heads::is_head_mark;
use crate::text::fold;
use crate::tree::without_index;
use crate::tree::{category, function_tags, is_mark, is_wrapper};

/// A child of a phrase, other than punctuation and empty elements.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Child<'a> {
    pub category: &'a str,
    /// Its head mark if it has one, and else its last function tag.
    pub function: Option<&'a str>,
    pub is_word: bool,
}

/// Counts, in the order of their keys, so that the same trees always give the same rules.
pub(super) type Tally<K> = BTreeMap<K, usize>;

pub(super) fn tally<K: Ord>(counts: &mut Tally<K>, key: K, count: usize) {
    *counts.entry(key).or_default() += count;
}

/// The key with the highest count. Of equals, the first.
pub(super) fn commonest<K: Copy>(counts: &Tally<K>) -> Option<K> {
    let best = counts.iter().rev().max_by_key(|(_, count)| **count);
    best.map(|(key, _)| *key)
}

pub(super) fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}

/// The phrases of one category.
#[derive(Default)]
pub(super) struct Phrases<'a> {
    pub count: usize,
    pub expansions: Tally<Vec<Child<'a>>>,
    pub functions: Tally<&'a str>,
    pub with_function: usize,
    /// How many end in each tag of punctuation.
    pub last_marks: Tally<&'a str>,
}

impl<'a> Phrases<'a> {
    /// The share of them whose children pass the test.
    pub fn share(&self, test: impl Fn(&[Child<'a>]) -> bool) -> f64 {
        let passed = self
            .expansions
            .iter()
            .filter(|(children, _)| test(children));
        share(passed.map(|(_, count)| count).sum(), self.count)
    }
}

/// The words under one tag.
#[derive(Default)]
pub(super) struct Words {
    pub count: usize,
    pub marks: usize,
    /// Marks that part or quote phrases, unlike `$` or a hyphen.
    pub stops: usize,
    pub opening: usize,
    pub closing: usize,
}

impl Words {
    fn add(&mut self, word: &str) {
        let word = fold(word);
        let is_stop = |c: char| ".,;:!?\"'«»()[]{}、。，；：！？「」『』（）،؛؟।".contains(c);
        self.count += 1;
        self.marks += usize::from(is_mark(&word));
        self.stops += usize::from(word == "--" || word.chars().all(is_stop));
        self.opening += usize::from(matches!(&*word, "(" | "[" | "{" | "（" | "「"));
        self.closing += usize::from(matches!(&*word, ")" | "]" | "}" | "）" | "」"));
    }

    pub fn are_marks(&self) -> bool {
        share(self.marks, self.count) >= 0.9
    }
}

#[derive(Default)]
pub(super) struct Survey<'a> {
    pub phrases: BTreeMap<&'a str, Phrases<'a>>,
    pub tags: BTreeMap<&'a str, Words>,
    /// How often each category is a child, and how often a sentence's root.
    pub children: Tally<&'a str>,
    pub roots: Tally<&'a str>,
}

fn function(label: &str) -> Option<&str> {
    let mark = function_tags(label).find(|tag| is_head_mark(tag));
    mark.or_else(|| function_tags(label).last())
}

impl<'a> Survey<'a> {
    pub fn of(trees: &'a [Tree]) -> Self {
        let mut survey = Survey::default();
        for leaf in trees.iter().flat_map(Tree::leaves) {
            let words = survey.tags.entry(without_index(&leaf.label)).or_default();
            words.add(leaf.word().unwrap_or_default());
        }
        for tree in trees {
            survey.add(tree);
        }
        survey
    }

    fn is_mark(&self, node: &Tree) -> bool {
        node.word.is_some() && self.tags.get(&*node.label).is_some_and(Words::are_marks)
    }

    /// Counts the node's phrases, and says whether it holds a word.
    fn add(&mut self, node: &'a Tree) -> bool {
        if node.word.is_some() {
            return !node.is_empty_element() && !self.is_mark(node);
        }
        let mut children = Vec::new();
        for child in &node.children {
            if self.add(child) {
                children.push(Child {
                    category: category(&child.label),
                    function: function(&child.label),
                    is_word: child.word.is_some(),
                });
            }
        }
        if is_wrapper(&node.label) || children.is_empty() {
            for root in children.iter().filter(|root| !root.is_word) {
                tally(&mut self.roots, root.category, 1);
            }
            return false;
        }
        for child in &children {
            tally(&mut self.children, child.category, 1);
        }
        let last_mark = node.children.last().filter(|last| self.is_mark(last));
        let phrases = self.phrases.entry(category(&node.label)).or_default();
        phrases.count += 1;
        tally(&mut phrases.expansions, children, 1);
        if let Some(mark) = last_mark {
            tally(&mut phrases.last_marks, &mark.label, 1);
        }
        phrases.with_function += usize::from(function(&node.label).is_some());
        for tag in function_tags(&node.label) {
            tally(&mut phrases.functions, tag, 1);
        }
        true
    }

    pub fn phrase_count(&self) -> usize {
        self.phrases.values().map(|phrases| phrases.count).sum()
    }

    /// Each different run of children, with how many phrases have it.
    pub fn expansions(&self) -> impl Iterator<Item = (&[Child<'a>], usize)> {
        let all = self.phrases.values().flat_map(|each| &each.expansions);
        all.map(|(children, count)| (&children[..], *count))
    }

    /// The function tag that marks heads, if a fifth of the phrases with a choice have one.
    pub fn head_mark(&self) -> Option<&'a str> {
        let (mut marks, mut branching) = (Tally::new(), 0);
        for (children, count) in self.expansions().filter(|(children, _)| children.len() > 1) {
            branching += count;
            let mut functions = children.iter().filter_map(|child| child.function);
            if let Some(mark) = functions.find(|function| is_head_mark(function)) {
                tally(&mut marks, mark, count);
            }
        }
        commonest(&marks).filter(|mark| share(marks[mark], branching) >= 0.2)
    }

    /// The categories that mostly stand between two sisters of one category, and not always of the
    /// same one, as a verb may between its subject and its object.
    pub fn conjunctions(&self) -> Vec<&'a str> {
        let mut between = BTreeMap::<&str, Tally<&str>>::new();
        for (children, count) in self.expansions() {
            for three in children.windows(3) {
                let [left, middle, right] = [0, 1, 2].map(|at| three[at].category);
                if left == right && left != middle {
                    tally(between.entry(middle).or_default(), left, count);
                }
            }
        }
        between.retain(|category, conjuncts| {
            let all = conjuncts.values().sum();
            let is_varied = conjuncts.values().all(|count| share(*count, all) <= 0.75);
            conjuncts.len() > 2 && is_varied && share(all, self.children[category]) >= 0.5
        });
        between.into_keys().collect()
    }
}
