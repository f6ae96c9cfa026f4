//! How a treebank writes its labels, words and metadata, and putting its trees in Penn form.

use super::leaves::is_empty_spelling;
use super::lemmas::Lemmas;
use super::spelling::{decode, join_split_words};
use crate::Tree;
use crate::heads::{HeadRules, LabelStyle, Labels, LeafStyle};
use crate::tree::{EMPTY, is_mark, is_wrapper};

/// How many trees are looked at.
pub(super) const SAMPLE: usize = 500;
/// What the Penn historical corpora put among the words: a letter's particulars, and line breaks.
const CORPUS_SEARCH_METADATA: &str = "METADATA LB";
/// Their tags for a mark that may end a sentence or stand inside it.
const ANY_MARK: [&str; 3] = ["PUNC", "PON", ";"];
/// Their tags for a mark that ends one.
const FINAL_MARK: [&str; 2] = ["E_S", "PONFP"];

/// What was decided from a sample of a treebank, and from its head rules.
#[derive(Clone)]
pub(crate) struct Dialect {
    leaves: LeafStyle,
    labels: LabelStyle,
    /// Whether the trees have IDs, as those of the corpora that CorpusSearch reads do.
    has_ids: bool,
    /// Whether they are read as such, with IDs or without.
    is_corpus_search: bool,
    has_metadata: bool,
    metadata: Labels,
    lemmas: Lemmas,
}

impl Default for Dialect {
    /// The Penn Treebank's.
    fn default() -> Self {
        Dialect {
            leaves: LeafStyle::Plain,
            labels: LabelStyle::Penn,
            has_ids: false,
            is_corpus_search: false,
            has_metadata: false,
            metadata: Labels::default(),
            lemmas: Lemmas::None,
        }
    }
}

/// What stands inside a tree's wrappers.
fn roots(tree: &Tree) -> &[Tree] {
    let mut roots = std::slice::from_ref(tree);
    while let [only] = roots
        && is_wrapper(&only.label)
        && only.word.is_none()
    {
        roots = &only.children;
    }
    roots
}

fn has_root(sample: &[&Tree], test: impl Fn(&Tree) -> bool) -> bool {
    sample.iter().flat_map(|tree| roots(tree)).any(test)
}

pub(super) fn has_ids(sample: &[&Tree]) -> bool {
    has_root(sample, |root| root.label == "ID")
}

/// The function and the category of `SUBJ+np`. A hyphen at either end marks a phrase that is
/// interrupted, and what follows a `/` or `[` in the function is another reading.
fn function_and_category(label: &str) -> Option<(&str, &str)> {
    let (function, category) = label.trim_matches('-').rsplit_once('+')?;
    let function = function.split(['/', '[', '+']).next()?;
    (!function.is_empty() && !category.is_empty()).then_some((function, category))
}

fn guess_labels(sample: &[&Tree]) -> LabelStyle {
    let (mut all, mut function_first) = (0, 0);
    let phrases = sample.iter().flat_map(|tree| tree.nodes());
    for node in phrases.filter(|node| !is_wrapper(&node.label) && !is_mark(&node.label)) {
        // A compound tag such as P+N is all in capitals.
        let is_form = |(_, category): (&str, &str)| !category.starts_with(char::is_uppercase);
        all += 1;
        function_first += usize::from(function_and_category(&node.label).is_some_and(is_form));
        // Most treebanks show at once that they have no such labels.
        if all == 100 && function_first == 0 {
            break;
        }
    }
    if function_first * 2 > all {
        LabelStyle::FunctionFirst
    } else {
        LabelStyle::Penn
    }
}

impl Dialect {
    /// Judges by a sample whose leaves were written in that style, except where the rules decide.
    /// `before` is the dialect of the file before this one.
    pub(super) fn new(
        sample: &[&Tree],
        leaves: LeafStyle,
        rules: &HeadRules,
        before: &Dialect,
    ) -> Dialect {
        let reading = &rules.scheme.reading;
        let has_ids = has_ids(sample);
        let is_corpus_search = has_ids || reading.corpus_search;
        let mut found = String::new();
        if has_root(sample, |root| root.label == "META" && root.word.is_some()) {
            found += "META ";
        }
        if is_corpus_search || has_root(sample, |root| root.label == "METADATA") {
            found += CORPUS_SEARCH_METADATA;
        }
        let metadata = (reading.metadata.clone()).unwrap_or_else(|| Labels::new(&found));
        let mut dialect = Dialect {
            leaves,
            labels: reading.labels.unwrap_or_else(|| guess_labels(sample)),
            has_ids,
            is_corpus_search,
            has_metadata: has_root(sample, |root| metadata.matches(&root.label)),
            metadata,
            lemmas: Lemmas::None,
        };
        if is_corpus_search && reading.lemmas && reading.lemma_tags.is_none() {
            let mut words = Vec::new();
            for tree in sample {
                dialect.gather_words(tree, rules, &mut words);
            }
            dialect.lemmas = Lemmas::guess(words.into_iter(), &before.lemmas);
        }
        dialect
    }

    /// Takes the rules' word for which leaves have lemmas. That is only for a treebank's own files:
    /// trees that have been read already would lose the ends of their hyphenated words.
    pub(super) fn obey_lemma_tags(&mut self, rules: &HeadRules) {
        if let Some(tags) = &rules.scheme.reading.lemma_tags {
            self.lemmas = Lemmas::Named(tags.clone());
        }
    }

    fn holds_words(&self, label: &str, rules: &HeadRules) -> bool {
        label != EMPTY && !rules.scheme.reading.ignore.matches(label)
    }

    fn gather_words<'a>(
        &self,
        node: &'a Tree,
        rules: &HeadRules,
        words: &mut Vec<(&'a str, &'a str)>,
    ) {
        if !self.holds_words(&node.label, rules) || self.metadata.matches(&node.label) {
            return;
        }
        if let Some(word) = node.word().filter(|word| !is_empty_spelling(word)) {
            words.push((&node.label, word));
        }
        for child in &node.children {
            self.gather_words(child, rules, words);
        }
    }

    /// How the treebank differs from the Penn Treebank, in a few words for each way.
    pub(super) fn description(&self) -> Vec<&'static str> {
        let leaves = match self.leaves {
            LeafStyle::Plain => None,
            LeafStyle::BareMarks => Some("marks without tags"),
            LeafStyle::WordLemma => Some("(tag word lemma) leaves"),
            LeafStyle::LemmaNodes => Some("(tag word (lemma ...)) leaves"),
            LeafStyle::Bracketed => Some("(tag (word)) leaves"),
        };
        let parts = [
            self.has_ids.then_some("CorpusSearch's form"),
            leaves,
            self.lemmas.description(),
            (self.labels == LabelStyle::FunctionFirst).then_some("FUNCTION+category labels"),
            self.has_metadata.then_some("metadata (dropped)"),
        ];
        parts.into_iter().flatten().collect()
    }

    fn is_penn(&self) -> bool {
        !self.is_corpus_search && self.metadata.0.is_empty() && self.description().is_empty()
    }

    /// The tree in Penn form, rooted in `TOP`, with nothing but syntax. None if no word is left.
    pub fn clean(&self, mut tree: Tree, rules: &HeadRules) -> Option<Tree> {
        if !self.is_penn() && !self.rewrite(&mut tree, rules) {
            return None;
        }
        if self.is_corpus_search && rules.scheme.reading.join_words {
            join_split_words(&mut tree, |label| self.holds_words(label, rules));
        }
        rules.clean(tree)
    }

    /// Rewrites the node, and says whether it stays.
    fn rewrite(&self, node: &mut Tree, rules: &HeadRules) -> bool {
        if self.metadata.matches(&node.label) {
            return false;
        }
        if self.labels == LabelStyle::FunctionFirst
            && let Some((function, category)) = function_and_category(&node.label)
        {
            node.label = format!("{category}-{function}").into();
        }
        if !self.holds_words(&node.label, rules) {
            return true;
        }
        let Some(word) = &mut node.word else {
            node.children.retain_mut(|child| self.rewrite(child, rules));
            return true;
        };
        let has_untagged_empties = self.is_corpus_search || self.leaves == LeafStyle::Bracketed;
        if has_untagged_empties
            && is_empty_spelling(word)
            && !rules.scheme.reading.never_empty.matches(&node.label)
        {
            node.children = vec![Tree::leaf(EMPTY, std::mem::take(word))];
            node.word = None;
            return true;
        }
        self.lemmas.remove(&node.label, word);
        let is_own_tag = node.label == *word && is_mark(word);
        decode(word);
        if is_own_tag {
            node.label.clone_from(word);
        }
        if self.is_corpus_search
            && !rules.scheme.punctuation.is_mark(&node.label)
            && let Some(tag) = penn_tag_of_mark(&node.label, word)
        {
            node.label = tag.into();
        }
        true
    }
}

/// Scorers know punctuation only by the Penn Treebank's tags.
fn penn_tag_of_mark(tag: &str, word: &str) -> Option<&'static str> {
    if FINAL_MARK.contains(&tag) {
        Some(".")
    } else if !ANY_MARK.contains(&tag) {
        None
    } else if word.ends_with(['.', '?', '!']) {
        Some(".")
    } else {
        Some(",")
    }
}

/// Cleans trees that are in memory, as they were written or as they have been read. A tree with no
/// word gives none.
pub fn clean_trees(
    trees: impl IntoIterator<Item = Tree>,
    rules: &HeadRules,
) -> impl Iterator<Item = Option<Tree>> {
    let mut trees = trees.into_iter().fuse();
    let first: Vec<Tree> = trees.by_ref().take(SAMPLE).collect();
    let sample: Vec<&Tree> = first.iter().collect();
    let dialect = Dialect::new(&sample, LeafStyle::Plain, rules, &Dialect::default());
    let all = first.into_iter().chain(trees);
    all.map(move |tree| dialect.clean(tree, rules))
}
