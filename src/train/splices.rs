//! New trees from the parts of old ones, for a network that would learn a small treebank by heart.
//!
//! A phrase or a word gives way to another of its kind (Shi, Livescu and Gimpel 2021). The sentence
//! may then make no sense, but its structure holds, so the network has to go by that.

use fastrand::Rng;
use hashbrown::{HashMap, HashSet};

use super::corpus::Corpus;
use crate::Tree;
use crate::tree::without_index;

/// The shares of phrases and of words that are replaced.
const PHRASES: f32 = 0.2;
const WORDS: f32 = 0.1;
/// Longer phrases stay, though their parts may be replaced.
const MOST_WORDS: usize = 15;
/// A word that makes up one in so many of all is taken for a function word.
const FUNCTION_WORD: usize = 2_000;

pub(super) struct Splices {
    function_words: HashSet<String>,
    kinds: HashMap<String, Vec<Tree>>,
}

impl Splices {
    /// Takes them from these trees.
    pub fn new(corpus: &Corpus, sentences: &[usize]) -> Self {
        let mut trees: Vec<Tree> = sentences.iter().map(|&at| corpus.tree(at)).collect();
        let mut counts = HashMap::<String, usize>::new();
        for tree in &mut trees {
            corpus.rules.mark_heads(tree);
            for word in tree.words() {
                *counts.entry_ref(word).or_default() += 1;
            }
        }
        let least = counts.values().sum::<usize>() / FUNCTION_WORD;
        counts.retain(|_, count| *count >= least.max(2));
        let mut splices = Splices {
            function_words: counts.into_keys().collect(),
            kinds: HashMap::new(),
        };
        for node in trees.iter().flat_map(|tree| tree.nodes().skip(1)) {
            if let Some(kind) = splices.kind(node) {
                splices.kinds.entry(kind).or_default().push(node.clone());
            }
        }
        splices
    }

    /// The label, the head's tag, the head word if it is a function word, and the last tag.
    fn kind(&self, node: &Tree) -> Option<String> {
        if !(1..=MOST_WORDS).contains(&node.words().count()) {
            return None;
        }
        let (head, last) = (node.head_leaf()?, node.leaves().last()?);
        let word = head
            .word()
            .filter(|word| self.function_words.contains(*word));
        let label = without_index(node.label());
        Some([label, head.label(), word.unwrap_or(""), last.label()].join(" "))
    }

    /// Replaces some parts of a tree whose heads are marked. Its indices may then lack their partners.
    pub fn splice(&self, node: &mut Tree, rng: &mut Rng) {
        for child in &mut node.children {
            let share = if child.word().is_some() {
                WORDS
            } else {
                PHRASES
            };
            if rng.f32() < share
                && let Some(others) = self.kind(child).and_then(|kind| self.kinds.get(&kind))
                && let Some(other) = rng.choice(others)
            {
                *child = other.clone();
            } else {
                self.splice(child, rng);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::heads::HeadRules;
    use crate::testing::cleaned;

    #[test]
    fn a_part_is_replaced_only_by_one_of_its_kind() {
        let rules = HeadRules::default();
        let mut corpus = Corpus::new(&rules);
        let host = "(S (NP-SBJ (NNS dogs)) (VP (VBP bark)))";
        corpus.add(&cleaned(host), false);
        for subject in ["(JJ old) (NNS cats)", "(NN rain)"] {
            let tree = format!("(S (NP-SBJ {subject}) (VP (VBD fell)))");
            corpus.add(&cleaned(&tree), false);
        }
        let (splices, rng) = (Splices::new(&corpus, &[0, 1, 2]), &mut Rng::with_seed(1));
        let spliced = |_| {
            let mut tree = cleaned(host);
            rules.mark_heads(&mut tree);
            splices.splice(&mut tree, rng);
            tree.words().collect::<Vec<_>>().join(" ")
        };
        let sentences: BTreeSet<String> = (0..300).map(spliced).collect();
        assert!(
            sentences
                .iter()
                .eq(["cats bark", "dogs bark", "old cats bark"])
        );
    }
}
