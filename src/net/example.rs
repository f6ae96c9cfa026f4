//! What the network reads, and what it learns from.

use super::{Features, Question};

/// A sentence as the network reads it.
#[derive(Debug, Default)]
pub(crate) struct Input {
    pub tokens: Vec<Features>,
    pub caseless: bool,
    /// For each token, the encoder's states, if the network has an encoder.
    pub states: Vec<i8>,
}

/// The spans that a derivation passes through.
#[derive(Debug, Default)]
pub(crate) struct Path {
    /// The positions of the tokens that the parser sees. Spans count only these.
    pub kept: Vec<usize>,
    /// In sorted order, each span once with no label or once for each of its labels.
    pub spans: Vec<Labelled>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Labelled {
    pub start: usize,
    pub end: usize,
    pub label: Option<usize>,
}

impl Path {
    pub fn add(&mut self, start: usize, end: usize, label: Option<usize>) {
        self.spans.push(Labelled { start, end, label });
    }

    /// The spans, with those that differ only in their labels together.
    pub fn nodes(&self) -> impl Iterator<Item = &[Labelled]> {
        self.spans
            .chunk_by(|a, b| (a.start, a.end) == (b.start, b.end))
    }
}

/// A sentence with its right answers.
#[derive(Debug, Default)]
pub(crate) struct Example {
    pub input: Input,
    pub tags: Vec<u32>,
    pub path: Path,
    pub questions: Vec<Question>,
}
