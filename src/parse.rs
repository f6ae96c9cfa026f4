//! What a parser takes and gives: tokens in, trees with probabilities out.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::Tree;

/// A word or mark of the input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Token {
    pub(crate) text: String,
    pub(crate) tag: Option<String>,
    pub(crate) offsets: Option<Range<usize>>,
}

impl Token {
    /// A token with no tag.
    pub fn new(text: impl Into<String>) -> Self {
        Token { text: text.into(), tag: None, offsets: None }
    }

    /// The same token with a part-of-speech tag, as an outside tagger would give it.
    pub fn with_tag(mut self, tag: impl Into<String>) -> Self {
        self.tag = Some(tag.into());
        self
    }

    /// The token as the user spelled it.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The tag that came with the input. The parser's own choice is in the tree.
    pub fn tag(&self) -> Option<&str> {
        self.tag.as_deref()
    }

    /// Where the token stands in raw text, in characters (Unicode scalar values, not bytes).
    pub fn offsets(&self) -> Option<Range<usize>> {
        self.offsets.clone()
    }
}

impl From<&str> for Token {
    fn from(text: &str) -> Self {
        Token::new(text)
    }
}

impl From<String> for Token {
    fn from(text: String) -> Self {
        Token::new(text)
    }
}

/// One of the k best trees of a sentence.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Alternative {
    pub(crate) tree: Tree,
    pub(crate) logprob: f64,
}

impl Alternative {
    /// The tree.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The natural logarithm of the tree's probability.
    pub fn logprob(&self) -> f64 {
        self.logprob
    }
}

/// A parsed sentence. It prints as one line of Penn Treebank brackets.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Parse {
    pub(crate) tokens: Vec<Token>,
    pub(crate) tree: Option<Tree>,
    pub(crate) logprob: Option<f64>,
    pub(crate) alternatives: Vec<Alternative>,
    pub(crate) warnings: Vec<String>,
}

impl Parse {
    /// A treebank's tree as if it were a parse, for showing. It is given a probability of 1.
    #[doc(hidden)]
    pub fn of_tree(tree: Tree) -> Parse {
        let tokens = tree.words().map(Token::new).collect();
        Parse { tokens, tree: Some(tree), logprob: Some(0.0), ..Parse::default() }
    }

    /// The tokens, which are the tree's leaves in order, traces aside.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// The chosen tree. Only a sentence with no tokens has none.
    pub fn tree(&self) -> Option<&Tree> {
        self.tree.as_ref()
    }

    /// The natural logarithm of the tree's probability. A fallback has none.
    pub fn logprob(&self) -> Option<f64> {
        self.logprob
    }

    /// Whether the tree was joined from pieces, because no whole parse was found.
    pub fn is_fallback(&self) -> bool {
        self.tree.is_some() && self.logprob.is_none()
    }

    /// The k best distinct trees, the chosen one first. Empty unless they were asked for, and for
    /// a fallback.
    pub fn alternatives(&self) -> &[Alternative] {
        &self.alternatives
    }

    /// What the user should be told: that a given tag was ignored, or a limit was passed.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Display for Parse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tree.as_ref().map_or(Ok(()), |tree| tree.fmt(f))
    }
}
