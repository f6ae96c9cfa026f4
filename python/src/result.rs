//! A parse, as Python holds it.

use collins::internal::render::{Document, Format, SvgOptions, render, svg};
use collins::{Parse, Tree};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::{CollinsError, raise};

#[pyclass(frozen, module = "collins_parser._native")]
pub struct RawParse(pub Parse);

/// A node's label, word, number of children and head child; whether it is a complement, carries a
/// gap, and is an empty element.
type Node<'a> = (
    &'a str,
    Option<&'a str>,
    usize,
    Option<usize>,
    bool,
    bool,
    bool,
);

impl RawParse {
    /// Tree 0 is the chosen one, and the others are its alternatives.
    pub fn node(&self, tree: usize, node: usize) -> PyResult<&Tree> {
        let root = if tree == 0 {
            self.0.tree()
        } else {
            self.0.alternatives().get(tree).map(|other| other.tree())
        };
        root.and_then(|root| root.nodes().nth(node))
            .ok_or_else(|| CollinsError::new_err("the parse has no such tree"))
    }
}

#[pymethods]
impl RawParse {
    #[new]
    fn new(data: &[u8]) -> PyResult<Self> {
        let decoded = bincode::serde::decode_from_slice(
            data,
            bincode::config::standard().with_limit::<{ 1 << 30 }>(),
        );
        decoded
            .map(|(parse, _)| RawParse(parse))
            .map_err(|error| CollinsError::new_err(format!("not a stored parse: {error}")))
    }

    #[staticmethod]
    fn of_brackets(text: &str) -> PyResult<Self> {
        Ok(RawParse(Parse::of_tree(text.parse().map_err(raise)?)))
    }

    fn to_bytes(&self) -> PyResult<Vec<u8>> {
        bincode::serde::encode_to_vec(&self.0, bincode::config::standard())
            .map_err(|error| CollinsError::new_err(error.to_string()))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, (Vec<u8>,))> {
        Ok((py.get_type::<Self>(), (self.to_bytes()?,)))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn tokens(&self) -> Vec<(&str, Option<usize>, Option<usize>)> {
        self.0
            .tokens()
            .iter()
            .map(|token| {
                (
                    token.text(),
                    token.offsets().map(|at| at.start),
                    token.offsets().map(|at| at.end),
                )
            })
            .collect()
    }

    fn logprob(&self) -> Option<f64> {
        self.0.logprob()
    }

    fn is_fallback(&self) -> bool {
        self.0.is_fallback()
    }

    fn alternatives(&self) -> Vec<f64> {
        self.0
            .alternatives()
            .iter()
            .map(|other| other.logprob())
            .collect()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    /// Parents first, from left to right. A blank sentence has none.
    fn nodes(&self, tree: usize) -> Vec<Node<'_>> {
        let nodes = self.node(tree, 0).into_iter().flat_map(Tree::nodes);
        nodes
            .map(|n| {
                (
                    n.label(),
                    n.word(),
                    n.children().len(),
                    n.head_child(),
                    n.is_complement(),
                    n.has_gap(),
                    n.is_empty_element(),
                )
            })
            .collect()
    }

    fn brackets(&self, tree: usize, node: usize) -> PyResult<String> {
        Ok(self.node(tree, node)?.to_string())
    }

    fn svg(&self, tree: usize, node: usize) -> PyResult<String> {
        Ok(svg(
            self.node(tree, node)?,
            SvgOptions {
                wrong: &[],
                numbered: false,
                caption: None,
            },
        ))
    }

    fn render(&self, form: &str) -> PyResult<String> {
        let format: Format = form.parse().map_err(raise)?;
        let (mut document, mut bytes) = (Document::new(format), Vec::new());
        document.push(&render(format, &self.0, 1, &Default::default()), &mut bytes)?;
        document.finish(&mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}
