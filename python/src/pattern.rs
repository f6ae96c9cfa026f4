//! Tregex patterns.

use std::borrow::Cow;

use collins::{HeadRules, Match, Pattern};
use pyo3::prelude::*;

use crate::result::RawParse;
use crate::{interruptible, raise};

#[pyclass(frozen, module = "collins_parser._native")]
pub struct RawPattern {
    pattern: Pattern,
    rules: HeadRules,
}

#[derive(IntoPyObject)]
struct Found {
    /// The node's place among those of the tree that was searched, parents first.
    number: usize,
    is_word: bool,
    names: Vec<(String, Found)>,
    variables: Vec<(String, String)>,
}

impl Found {
    fn of(found: &Match) -> Found {
        let (names, variables) = (found.names(), found.variables());
        Found {
            number: found.number(),
            is_word: found.is_word(),
            names: names
                .map(|(name, node)| (name.into(), Found::of(node)))
                .collect(),
            variables: variables
                .map(|(name, string)| (name.into(), string.into()))
                .collect(),
        }
    }
}

#[pymethods]
impl RawPattern {
    #[new]
    fn new(text: &str, head_rules: &str) -> PyResult<Self> {
        Ok(RawPattern {
            pattern: text.parse().map_err(raise)?,
            rules: HeadRules::load(head_rules).map_err(raise)?,
        })
    }

    fn warnings(&self) -> Vec<String> {
        self.pattern.warnings().to_vec()
    }

    /// The matches in one node of one tree of the parse.
    fn find(
        this: Py<Self>,
        py: Python,
        parse: Py<RawParse>,
        tree: usize,
        node: usize,
    ) -> PyResult<Vec<Found>> {
        interruptible(py, move |_| {
            let RawPattern { pattern, rules } = this.get();
            let mut tree = Cow::Borrowed(parse.get().node(tree, node)?);
            if pattern.uses_heads() {
                rules.mark_heads(tree.to_mut());
            }
            let matches = pattern.find(&tree).map_err(raise)?;
            Ok(matches.iter().map(Found::of).collect())
        })?
    }
}
