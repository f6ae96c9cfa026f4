//! How sure the parser is of each phrase of a tree.

use crate::Tree;
use crate::decode::Posteriors;
use crate::model::{Signs, Trained};
use crate::net::{Matrix, Reading};
use crate::prune::Words;

/// No log-odds are believed beyond this.
const SUREST: f32 = 7.0;

/// A phrase, over positions among the kept tokens.
struct Phrase<'a> {
    label: &'a str,
    start: usize,
    end: usize,
}

/// Lists the phrases with words, children first. Returns the token after the node.
fn list<'a>(node: &'a Tree, first: usize, words: &Words, phrases: &mut Vec<Phrase<'a>>) -> usize {
    if node.word.is_some() {
        return first + usize::from(!node.is_empty_element());
    }
    let last = node
        .children
        .iter()
        .fold(first, |next, child| list(child, next, words, phrases));
    if last > first {
        // A filler's label has an index by now.
        let label = crate::tree::without_index(&node.label);
        phrases.push(Phrase {
            label,
            start: words.position(first),
            end: words.position(last),
        });
    }
    last
}

/// The signs of each phrase with words below TOP, children first. A fallback has no `posteriors`.
pub(super) fn signs(
    model: &Trained,
    reading: Reading,
    words: &Words,
    posteriors: Option<&Posteriors>,
    tree: &Tree,
) -> Vec<Signs> {
    let mut phrases = Vec::new();
    tree.children
        .iter()
        .fold(0, |next, child| list(child, next, words, &mut phrases));
    let length = (words.kept.len().max(1) as f32).ln();
    let mut signs = vec![[1.0, 0.0, 0.0, 0.0, 0.0, length]; phrases.len()];
    let seen: Vec<usize> = (0..phrases.len())
        .filter(|&at| phrases[at].start < phrases[at].end)
        .collect();
    let spans = || seen.iter().map(|&at| (phrases[at].start, phrases[at].end));
    let (mut of_spans, mut hidden, mut of_labels) =
        (Vec::new(), Matrix::default(), Matrix::default());
    reading.spans(&words.kept, spans(), |_, _, odds| of_spans.push(odds));
    reading.labels(&words.kept, spans(), &mut hidden, &mut of_labels);
    for (row, &at) in seen.iter().enumerate() {
        let Phrase { label, start, end } = phrases[at];
        let symbol = model.story.symbols.written(label);
        let posterior = posteriors
            .zip(symbol)
            .map_or(0.5, |(all, symbol)| all.of(start, end, symbol));
        let classes = model.grammar.classes.written(label);
        let of_label = classes
            .map(|class| of_labels.row(row)[class])
            .fold(-SUREST, f32::max);
        let odds = [
            (posterior / (1.0 - posterior)).ln() as f32,
            of_spans[row],
            of_label,
        ];
        signs[at][1..4].copy_from_slice(&odds.map(|odds| odds.clamp(-SUREST, SUREST)));
        signs[at][4] = f32::from(end == start + 1);
    }
    signs
}

/// Gives the phrases their confidences, in the order of [`signs`]. TOP is certain.
pub(super) fn mark(tree: &mut Tree, confidences: &mut impl Iterator<Item = f64>) {
    /// Returns whether the node has words.
    fn mark_below(node: &mut Tree, confidences: &mut impl Iterator<Item = f64>) -> bool {
        if node.word.is_some() {
            return !node.is_empty_element();
        }
        let mut has_words = false;
        for child in &mut node.children {
            has_words |= mark_below(child, confidences);
        }
        if has_words {
            node.set_confidence(confidences.next().unwrap_or(1.0));
        }
        has_words
    }
    mark_below(tree, confidences);
}

/// Gives each phrase that has no confidence that of its parent.
pub(super) fn inherit(node: &mut Tree) {
    for child in node
        .children
        .iter_mut()
        .filter(|child| child.word.is_none())
    {
        child.confidence = child.confidence.or(node.confidence);
        inherit(child);
    }
}

/// The mean confidence of the brackets. That is the expected precision, and the expected F1 if the
/// right tree has as many brackets.
pub(super) fn expected_f1(tree: &Tree) -> f64 {
    let confidences: Vec<f64> = tree.nodes().skip(1).filter_map(Tree::confidence).collect();
    if confidences.is_empty() {
        return 1.0;
    }
    confidences.iter().sum::<f64>() / confidences.len() as f64
}
