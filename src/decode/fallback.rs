//! A tree for a sentence that has no parse, or is too long for one.

use std::ops::Range;

use super::chart::Chart;
use super::forest::Forest;
use crate::heads::{Gap, HeadRules, Node};
use crate::model::Trained;
use crate::prune::{Guide, Kind, Words};
use crate::tree::TOP;
use crate::{Token, Tree};

/// What each piece costs, as a logarithm, so that few long pieces beat many short ones.
const PIECE_COST: f64 = 5.0;
/// The most tokens in a part of an over-long sentence.
const PART: usize = 80;

/// The likeliest row of stopped edges that covers the sentence, under one phrase.
pub(crate) fn best_pieces(chart: &Chart, model: &Trained, guide: &Guide, words: &Words) -> Node {
    let length = words.kept.len();
    let mut ending: Vec<Vec<_>> = vec![Vec::new(); length + 1];
    for cell in &chart.cells {
        let pieces = chart.items[cell.items[Kind::Stopped as usize].clone()]
            .iter()
            .filter_map(|item| {
                let edge = &chart.edges[item.edge as usize];
                let is_whole =
                    chart.states.stopped[edge.state as usize].headed.label.gap() != Gap::Carried;
                is_whole.then(|| (cell.start, edge.score + f64::from(edge.prior), item.edge))
            });
        ending[cell.end].extend(pieces.max_by(|a, b| a.1.total_cmp(&b.1)));
    }
    // For each position: the best score up to it, and its last piece. A word that has no edge
    // stands alone.
    let mut best = vec![(0.0, 0, None)];
    for (end, pieces) in ending.iter().enumerate().skip(1) {
        let alone = (best[end - 1].0 - 100.0, end - 1, None);
        let ways = pieces
            .iter()
            .map(|&(start, score, edge)| (best[start].0 + score - PIECE_COST, start, Some(edge)));
        best.push(ways.fold(alone, |a, b| if b.0 > a.0 { b } else { a }));
    }
    let (mut forest, mut pieces, mut end) = (Forest::new(chart, model, guide), Vec::new(), length);
    while end > 0 {
        let (_, start, edge) = best[end];
        let word = || {
            Node::word(
                &model.story.symbols[words.best_tags[words.kept[start]]].name,
                words.kept[start],
            )
        };
        pieces.push(
            edge.and_then(|edge| forest.tree(edge, 0))
                .map_or_else(word, |(node, _)| Node {
                    complement: false,
                    ..node
                }),
        );
        end = start;
    }
    pieces.reverse();
    Node::phrase(&model.rules.scheme.fragment, pieces)
}

/// Cuts an over-long sentence into parts, each after the strongest mark in reach.
pub(crate) fn cut(tokens: &[Token]) -> Vec<Range<usize>> {
    let strength = |token: &Token| match token.text.chars().next_back() {
        _ if token.text.chars().any(char::is_alphanumeric) => 0,
        Some('.' | '!' | '?' | '。' | '！' | '？' | '…') => 3,
        Some(';' | ':' | '；' | '：') => 2,
        Some(',' | '、' | '，' | '-' | '–' | '—') => 1,
        _ => 0,
    };
    let (mut parts, mut start) = (Vec::new(), 0);
    while tokens.len() - start > PART {
        let end = (start + PART / 8..=start + PART)
            .max_by_key(|&end| strength(&tokens[end - 1]))
            .unwrap_or(start + PART);
        parts.push(start..end);
        start = end;
    }
    parts.push(start..tokens.len());
    parts
}

/// One tree of the parts' trees, with their traces numbered anew.
pub(crate) fn join(rules: &HeadRules, parts: Vec<Tree>) -> Tree {
    /// Adds `offset` to each index, and returns the highest.
    fn renumber(tree: &mut Tree, offset: u32) -> u32 {
        let is_empty = tree.is_empty_element();
        let text = match &mut tree.word {
            Some(word) if is_empty => word,
            Some(_) => return offset,
            None => &mut tree.label,
        };
        let own = crate::tree::index(text)
            .zip(text.rfind('-'))
            .map_or(offset, |(index, at)| {
                text.replace_range(at + 1.., &index.saturating_add(offset).to_string());
                index.saturating_add(offset)
            });
        tree.children
            .iter_mut()
            .map(|child| renumber(child, offset))
            .fold(own, u32::max)
    }
    let (mut used, mut pieces) = (0, Vec::new());
    for mut part in parts {
        used = renumber(&mut part, used);
        pieces.append(&mut part.children);
    }
    let headed = |label: &str, children| Tree {
        head: Some(0),
        ..Tree::phrase(label, children)
    };
    headed(TOP, vec![headed(&rules.scheme.fragment, pieces)])
}
