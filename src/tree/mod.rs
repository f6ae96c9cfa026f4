//! Phrase-structure trees, and their bracketed form.

mod binarize;
mod bracket;
mod label;
mod lex;
mod links;
mod location;
mod outline;
mod pattern;
mod read;
#[cfg(test)]
mod tests;
mod write;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

pub(crate) use bracket::{Bracket, Place, Word, shorten};
pub use label::{category, function_tags, index, is_mark, is_wrapper, without_index};
pub(crate) use location::Typing;
pub(crate) use outline::{Entry, closed_after, outline, phrases_bottom_up};
pub use pattern::{Match, Pattern};
pub(crate) use pattern::{PatternList, Searched};
pub use read::MAX_DEPTH;
pub(crate) use read::{BracketReader, Located, plain_trees};
pub use write::{escape, write_word};

/// The tag of an empty element.
pub const EMPTY: &str = "-NONE-";
/// The label of the root of every parse.
pub const TOP: &str = "TOP";

/// A node and all below it: a phrase with children, or a leaf with a tag and a word.
///
/// It prints as one line of brackets, and [`str::parse`] reads that form.
///
/// ```
/// let tree: collins::Tree = "(S (NP (PRP It)) (VP (VBZ works)))".parse()?;
/// assert_eq!(tree.children()[1].label(), "VP");
/// assert_eq!(tree.words().collect::<Vec<_>>(), ["It", "works"]);
/// # Ok::<(), collins::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Tree {
    pub(crate) label: CompactString,
    pub(crate) word: Option<CompactString>,
    pub(crate) children: Vec<Tree>,
    pub(crate) head: Option<usize>,
    pub(crate) complement: bool,
    pub(crate) gap: bool,
    /// In ten-thousandths.
    #[serde(default)]
    pub(crate) confidence: Option<u16>,
    #[serde(default)]
    pub(crate) location: location::Location,
}

impl Tree {
    pub(crate) fn leaf(tag: impl Into<CompactString>, word: impl Into<CompactString>) -> Self {
        Tree {
            label: tag.into(),
            word: Some(word.into()),
            ..Tree::default()
        }
    }

    pub(crate) fn phrase(label: impl Into<CompactString>, children: Vec<Tree>) -> Self {
        Tree {
            label: label.into(),
            children,
            ..Tree::default()
        }
    }

    /// A phrase's label or a leaf's tag, with any function tags and index.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The label without function tags and index: `NP` for `NP-SBJ-1`. A leaf's tag is whole.
    pub fn category(&self) -> &str {
        if self.word.is_some() {
            &self.label
        } else {
            category(&self.label)
        }
    }

    /// A phrase's function tags: `LOC` and `CLR` for `PP-LOC-CLR-2`.
    pub fn function_tags(&self) -> impl Iterator<Item = &str> {
        function_tags(if self.word.is_some() { "" } else { &self.label })
    }

    /// The probability that a phrase's bracket is right, if the parser was asked for its
    /// [confidence](crate::Parser::confidence).
    pub fn confidence(&self) -> Option<f64> {
        self.confidence
            .map(|confidence| f64::from(confidence) / 1e4)
    }

    pub(crate) fn set_confidence(&mut self, confidence: f64) {
        self.confidence = Some((confidence * 1e4).round() as u16);
    }

    /// A leaf's word. A phrase has none.
    pub fn word(&self) -> Option<&str> {
        self.word.as_deref()
    }

    /// A phrase's children. A leaf has none.
    pub fn children(&self) -> &[Tree] {
        &self.children
    }

    /// Which of the children is the head. Trees read from brackets do not say.
    pub fn head_child(&self) -> Option<usize> {
        self.head
    }

    /// The leaf that head children lead down to.
    pub fn head_leaf(&self) -> Option<&Tree> {
        let mut node = self;
        while node.word.is_none() {
            node = node.children.get(node.head?)?;
        }
        Some(node)
    }

    /// Whether it holds nothing but empty elements.
    pub(crate) fn is_wordless(&self) -> bool {
        match self.word() {
            Some(_) => self.is_empty_element(),
            None => self.children.iter().all(Tree::is_wordless),
        }
    }

    /// Whether the node is a complement of its parent's head: `-C` in the papers.
    pub fn is_complement(&self) -> bool {
        self.complement
    }

    /// Whether the node carries a gap: `+gap` in the papers.
    pub fn has_gap(&self) -> bool {
        self.gap
    }

    /// Whether this is a leaf that stands for no token, such as a trace.
    pub fn is_empty_element(&self) -> bool {
        self.word.is_some() && self.label == EMPTY
    }

    /// This node and all below it, parents first, from left to right.
    pub fn nodes(&self) -> impl Iterator<Item = &Tree> {
        let mut stack = vec![self];
        std::iter::from_fn(move || {
            let node = stack.pop()?;
            stack.extend(node.children.iter().rev());
            Some(node)
        })
    }

    /// Visits the nodes in the order of [`nodes`](Self::nodes).
    pub(crate) fn for_each_mut(&mut self, mut visit: impl FnMut(&mut Tree)) {
        let mut stack = vec![self];
        while let Some(node) = stack.pop() {
            visit(node);
            stack.extend(node.children.iter_mut().rev());
        }
    }

    /// The leaves that are tokens, in order: all but the empty elements.
    pub fn leaves(&self) -> impl Iterator<Item = &Tree> {
        self.nodes()
            .filter(|node| node.word.is_some() && !node.is_empty_element())
    }

    /// The words of [`leaves`](Self::leaves).
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.leaves().filter_map(Tree::word)
    }
}
