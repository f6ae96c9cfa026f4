//! The `conllu` form: each word depends on the head word of the lowest phrase that it does not head.

use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

use super::Shown;
use super::outline::{Entry, outline, visible};
use crate::Token;
use crate::text::unescape;
use crate::tree::{category, escape};

fn is_punctuation(word: &str) -> bool {
    let is_mark = |c: char| {
        ".,:;!?'\"`()[]{}-¡¿«»،؛؟।॥・！（），．：；？［］".contains(c)
            || matches!(c, '\u{2010}'..='\u{2027}' | '、' | '。' | '\u{3008}'..='\u{3011}')
    };
    unescape(word).chars().all(is_mark)
}

/// For each node with words, the leaf that heads it and the child that this leaf is under. Where no
/// head is marked, or the head is empty, the first child that is not punctuation stands in.
fn heads(entries: &[Entry]) -> Vec<(usize, usize)> {
    let mut heads: Vec<_> = (0..entries.len()).map(|id| (id, id)).collect();
    let mut claims = vec![0; entries.len()];
    for (id, entry) in entries.iter().enumerate().rev() {
        let Some(parent) = entry.parent.filter(|_| !entry.span.is_empty()) else {
            continue;
        };
        let leaf = heads[id].0;
        let is_mark = entries[leaf].node.word().is_some_and(is_punctuation);
        let claim = if entry.is_head_child {
            3
        } else {
            2 - u8::from(is_mark)
        };
        if claim >= claims[parent] {
            (claims[parent], heads[parent]) = (claim, (leaf, id));
        }
    }
    heads
}

/// A relation names the first of `tags`, or else the category. CoNLL-U allows only lower-case
/// letters in it.
fn relation(dependent: &Entry, tags: &[&str], word: &str) -> String {
    if dependent.span.len() == 1 && is_punctuation(word) {
        return "punct".to_owned();
    }
    let kind = if dependent.node.complement {
        "comp"
    } else {
        "mod"
    };
    let name = tags
        .first()
        .copied()
        .unwrap_or(category(dependent.node.label()));
    let name = name.replace(|c: char| !c.is_ascii_alphabetic(), "");
    if name.is_empty() {
        kind.to_owned()
    } else {
        format!("{kind}:{}", name.to_ascii_lowercase())
    }
}

fn form(word: &str) -> String {
    let form = visible(&unescape(word))
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    if form.is_empty() {
        "_".to_owned()
    } else {
        form
    }
}

pub(super) fn sentence(shown: &Shown, tokens: &[Token]) -> String {
    let entries = outline(shown.tree);
    let heads = heads(&entries);
    let offsets = |position: usize| tokens.get(position).and_then(Token::offsets);
    let (mut text, mut rows) = (String::new(), String::new());
    for (id, leaf) in entries.iter().enumerate() {
        let Some(word) = leaf.node.word().filter(|_| !leaf.span.is_empty()) else {
            continue;
        };
        let mut top = id;
        while let Some(parent) = entries[top].parent.filter(|&parent| heads[parent].0 == id) {
            top = parent;
        }
        let mut notes = Vec::new();
        let tags: Vec<&str> = entries[top]
            .node
            .function_tags()
            .filter(|_| shown.is_full)
            .collect();
        if !tags.is_empty() {
            notes.push(format!(
                "Function={}",
                escape(&tags.join(",")).replace('|', "_")
            ));
        }
        let (head, relation) = entries[top]
            .parent
            .map_or((0, "root".to_owned()), |parent| {
                let (head_leaf, head_child) = heads[parent];
                let name = |id: usize| escape(category(entries[id].node.label())).replace('|', "_");
                notes.push(format!(
                    "Rule={}/{}/{}",
                    name(parent),
                    name(head_child),
                    name(top)
                ));
                (
                    entries[head_leaf].span.end,
                    relation(&entries[top], &tags, word),
                )
            });
        let (here, next) = (offsets(leaf.span.start), offsets(leaf.span.end));
        let is_joined = here
            .zip(next)
            .is_some_and(|(here, next)| here.end == next.start);
        if is_joined {
            notes.push("SpaceAfter=No".to_owned());
        }
        let (position, form, tag) = (leaf.span.end, form(word), escape(leaf.node.label()));
        let notes = if notes.is_empty() {
            "_".to_owned()
        } else {
            notes.join("|")
        };
        let _ = writeln!(
            rows,
            "{position}\t{form}\t_\t_\t{tag}\t_\t{head}\t{relation}\t_\t{notes}"
        );
        text.extend([form.as_str(), if is_joined { "" } else { " " }]);
    }
    if rows.is_empty() {
        return rows;
    }
    let rank = shown
        .rank
        .map(|rank| format!("-{rank}"))
        .unwrap_or_default();
    let mut out = format!(
        "# sent_id = {}{rank}\n# text = {}\n",
        shown.number,
        text.trim_end()
    );
    if let Some(logprob) = shown.logprob {
        let _ = writeln!(out, "# logprob = {logprob:.6}");
    }
    if let Some(expected) = shown.expected_f1 {
        let _ = writeln!(out, "# expected_f1 = {expected:.4}");
    }
    if shown.fallback {
        out.push_str("# status = fallback\n");
    }
    // The format allows only composed accents.
    (out + &rows + "\n").nfc().collect()
}
