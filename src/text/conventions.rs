//! How a treebank cuts its text into tokens.

use serde::{Deserialize, Serialize};

use crate::Tree;

/// How a treebank cuts its text into tokens. The default is the Wall Street Journal's way.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Conventions {
    pub(super) splits_hyphens: bool,
}

impl Conventions {
    /// Finds the conventions from the words of a treebank.
    pub fn learn(trees: &[Tree]) -> Conventions {
        let count = |test: fn(&&str) -> bool| trees.iter().flat_map(Tree::words).filter(test).count();
        Conventions { splits_hyphens: count(|word| *word == "-") * 2 > count(|word| word.contains('-')) }
    }
}
