//! What a parser gives: trees with probabilities.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Token, Tree};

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
    #[serde(default)]
    pub(crate) expected_f1: Option<f64>,
    /// Whether its trees have been given their function tags and empty elements.
    #[serde(default)]
    pub(crate) is_full: bool,
}

impl Parse {
    /// A treebank's tree as if it were a parse, for showing. It is given a probability of 1.
    #[doc(hidden)]
    pub fn of_tree(tree: Tree) -> Parse {
        let tokens = tree.words().map(Token::new).collect();
        Parse {
            tokens,
            tree: Some(tree),
            logprob: Some(0.0),
            ..Parse::default()
        }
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

    /// The F1 that the tree can be expected to have, from 0 to 1, if
    /// [confidence](crate::Parser::confidence) was asked for.
    pub fn expected_f1(&self) -> Option<f64> {
        self.expected_f1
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
