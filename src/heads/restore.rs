//! The inverse of preparation: from a model's tree to one in the treebank's own terms.

use super::rules::Scheme;
use super::{HeadRules, Node, Variant};
use crate::Tree;
use crate::tree::{TOP, category};

impl HeadRules {
    /// The whole sentence's tree, rooted in `TOP`. `tags` is read only for tokens that `node` lacks.
    pub(crate) fn restore(&self, mut node: Node, words: &[&str], tags: &[&str]) -> Tree {
        self.scheme.undo_variants(&mut node);
        let mut top = self.scheme.put_back_marks(node, tags);
        self.scheme.index_gaps(&mut top, 0, &mut 0);
        top.into_tree(self, words)
    }
}

impl Scheme {
    fn undo_variants(&self, node: &mut Node) {
        let is_wrapped = matches!(&node.children[..], [only] if only.variant == Variant::Base);
        if node.variant == Variant::Phrase
            && (is_wrapped || self.looks_lifted(&node.children))
            && category(&node.label) == category(&node.children[0].label)
        {
            let inner = node.children.remove(0);
            node.head = if node.head == 0 {
                inner.head
            } else {
                inner.children.len()
            };
            node.children.splice(0..0, inner.children);
        }
        if matches!(node.variant, Variant::Base | Variant::Subjectless) {
            node.variant = Variant::Phrase;
        }
        node.children
            .iter_mut()
            .for_each(|child| self.undo_variants(child));
    }

    /// Roots the node in `TOP`, and adds the tokens that it lacks. Quotation marks come last, so
    /// that a closing one follows the final mark to where that went.
    pub(super) fn put_back_marks(&self, node: Node, tags: &[&str]) -> Node {
        let mut missing = vec![true; tags.len()];
        node.walk(&mut |node| missing[node.token] &= !node.is_word());
        let is_top = node.label == TOP && !node.is_word();
        let mut top = if is_top {
            node
        } else {
            Node::phrase(TOP, vec![node])
        };
        let root = match &top.children[..] {
            [only] if !only.is_word() => &mut top.children[0],
            _ => &mut top,
        };
        let quotes = self.punctuation.quotes.as_ref();
        let (mut open, mut quoted) = (Vec::new(), Vec::new());
        for token in (0..tags.len()).filter(|&token| missing[token]) {
            let mark = Node::word(tags[token], token);
            match quotes.and_then(|quotes| quotes.iter().position(|quote| **quote == *tags[token]))
            {
                Some(0) => open.push(mark),
                Some(_) => quoted.push((open.pop(), mark)),
                None => self.attach(root, mark, None),
            }
        }
        for (opening, closing) in quoted {
            let Some(opening) = opening else {
                self.attach(root, closing, None);
                continue;
            };
            let (first, last) = (opening.token, closing.token);
            self.attach(root, opening, Some(last));
            self.attach(root, closing, Some(first));
        }
        open.into_iter()
            .for_each(|mark| self.attach(root, mark, None));
        top
    }

    /// Attaches a mark between two sisters, as high as it can go. It goes lower only to end a
    /// clause, if it is a final mark, or to be near its `partner`, if it is one of a pair.
    fn attach(&self, node: &mut Node, mark: Node, partner: Option<usize>) {
        let holds = |child: &Node, token: usize| {
            !child.is_word()
                && child.first_token().is_some_and(|first| first <= token)
                && child.last_token().is_some_and(|last| token <= last)
        };
        let after = |child: &Node| child.first_token().is_some_and(|first| first > mark.token);
        let mut place = node
            .children
            .iter()
            .position(after)
            .unwrap_or(node.children.len());
        let ends_clause = |child: &Node| {
            place < node.children.len()
                && self.punctuation.finals.contains(&mark.label)
                && !child.is_word()
                && self.punctuation.clauses.matches(&child.label)
        };
        let wants = |child: &Node| partner.is_some_and(|partner| holds(child, partner));
        let left = node.children[..place]
            .iter()
            .rposition(|child| child.first_token().is_some())
            .filter(|&at| {
                let child = &node.children[at];
                holds(child, mark.token) || wants(child) || ends_clause(child)
            });
        if let Some(at) = left.or(node
            .children
            .get(place)
            .filter(|child| wants(child))
            .map(|_| place))
        {
            return self.attach(&mut node.children[at], mark, partner);
        }
        // An opening mark goes before a trace, not after it.
        while partner > Some(mark.token)
            && place > 0
            && node.children[place - 1].variant == Variant::Trace
        {
            place -= 1;
        }
        node.insert(place, mark);
    }
}
