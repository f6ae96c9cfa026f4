//! A tree as a list, with the spans and head words that every form needs.

use std::borrow::Cow;
use std::ops::Range;

use crate::Tree;

/// A phrase with less confidence than this is shown as doubtful.
const DOUBTFUL: f64 = 0.75;

/// A node, at its place in the order of [`Tree::nodes`].
pub(crate) struct Entry<'a> {
    pub node: &'a Tree,
    pub parent: Option<usize>,
    pub depth: usize,
    pub is_head_child: bool,
    pub is_last_child: bool,
    /// The tokens below it. An empty element covers none.
    pub span: Range<usize>,
    /// The position and the word of the token that heads it.
    pub head: Option<(usize, &'a str)>,
}

impl<'a> Entry<'a> {
    /// The head word, where it says more than the node itself does.
    pub fn phrase_head(&self) -> Option<&'a str> {
        self.head
            .filter(|_| self.node.word.is_none())
            .map(|(_, word)| word)
    }

    /// A doubtful phrase's confidence, such as `62%`.
    pub fn doubt(&self) -> Option<String> {
        let confidence = self
            .node
            .confidence()
            .filter(|&confidence| confidence < DOUBTFUL)?;
        (!self.span.is_empty()).then(|| format!("{:.0}%", 100.0 * confidence))
    }

    /// The label with the marks of the papers: `NP-C`, `VP+gap`.
    pub fn marked_label(&self) -> String {
        let complement = if self.node.complement { "-C" } else { "" };
        let gap = if self.node.gap { "+gap" } else { "" };
        format!("{}{complement}{gap}", self.node.label)
    }
}

/// The nodes, parents first. It does not recurse, since a parse may be deeper than any read tree.
pub(crate) fn outline(tree: &Tree) -> Vec<Entry<'_>> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut stack = vec![(tree, None, 0)];
    let mut position = 0;
    while let Some((node, parent, place)) = stack.pop() {
        let above = parent.map(|parent: usize| &entries[parent]);
        let word = node.word().filter(|_| !node.is_empty_element());
        let entry = Entry {
            node,
            parent,
            depth: above.map_or(0, |above| above.depth + 1),
            is_head_child: above.is_some_and(|above| above.node.head == Some(place)),
            is_last_child: above.is_none_or(|above| above.node.children.len() == place + 1),
            span: position..position + usize::from(word.is_some()),
            head: word.map(|word| (position, word)),
        };
        position = entry.span.end;
        let id = Some(entries.len());
        stack.extend(
            node.children
                .iter()
                .enumerate()
                .rev()
                .map(|(place, child)| (child, id, place)),
        );
        entries.push(entry);
    }
    for id in (0..entries.len()).rev() {
        let Some(parent) = entries[id].parent else {
            continue;
        };
        entries[parent].span.end = entries[parent].span.end.max(entries[id].span.end);
        if entries[id].is_head_child {
            entries[parent].head = entries[id].head;
        }
    }
    entries
}

/// How many phrases end just after the node `id`, itself included if it has no children.
pub(super) fn closed_after(entries: &[Entry], id: usize) -> usize {
    entries[id].depth + 1 - entries.get(id + 1).map_or(0, |next| next.depth)
}

/// The text with a visible stand-in for each character that would steer a terminal, reorder the
/// text around it, break a line, or is not allowed in XML.
pub fn visible(text: &str) -> Cow<'_, str> {
    let steers = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(steers) {
        return text.into();
    }
    let picture = |c: char| {
        char::from_u32(0x2400 + c as u32)
            .filter(|_| c < ' ')
            .unwrap_or('\u{fffd}')
    };
    text.chars()
        .map(|c| if steers(c) { picture(c) } else { c })
        .collect()
}

/// For each empty element with an antecedent: its place, and that of the antecedent's first leaf.
pub(super) fn arrow_ends(entries: &[Entry]) -> Vec<(usize, usize)> {
    let leaf = |first: usize| (first..entries.len()).find(|&id| entries[id].node.word.is_some());
    let ends = |(empty, antecedent)| Some((empty, leaf(antecedent)?));
    entries[0]
        .node
        .links()
        .into_iter()
        .filter_map(ends)
        .collect()
}
