//! A tree as the models see it.

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

use super::HeadRules;

use crate::Tree;
use crate::tree::{EMPTY, without_index};

/// What sets a node apart from others with the same treebank label.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
pub(crate) enum Variant {
    #[default]
    Phrase,
    /// A base NP: NPB.
    Base,
    /// A clause with no subject: SG.
    Subjectless,
    /// A word with its tag.
    Tag,
    /// The trace that ends a gap. It spans no word.
    Trace,
}

/// A node's part in a gap.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
pub(crate) enum Gap {
    #[default]
    None,
    /// The gap comes from the parent, and ends somewhere below.
    Carried,
    /// The gap starts here, in the clause of its filler. The parent knows nothing of it.
    Opened,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Node {
    pub label: CompactString,
    pub variant: Variant,
    pub complement: bool,
    pub gap: Gap,
    /// Whether it is in the clause of a filler whose gap is not threaded. Its events are not counted,
    /// since they would teach that a filler needs no gap, and a preposition no object.
    pub has_lost_gap: bool,
    /// A word's place in the sentence, counting the tokens that are set aside.
    pub token: usize,
    pub head: usize,
    pub children: Vec<Node>,
    /// Until empty elements are removed: how this one is spelled.
    pub empty: Option<String>,
}

impl Node {
    pub fn word(tag: &str, token: usize) -> Self {
        Node {
            label: tag.into(),
            variant: Variant::Tag,
            token,
            ..Node::default()
        }
    }

    pub fn phrase(label: &str, children: Vec<Node>) -> Self {
        Node {
            label: label.into(),
            children,
            ..Node::default()
        }
    }

    /// The tree with its words numbered.
    pub fn of(tree: &Tree) -> Self {
        fn convert(tree: &Tree, next: &mut usize) -> Node {
            match &tree.word {
                Some(word) if tree.label == EMPTY => Node {
                    empty: Some(word.to_string()),
                    ..Node::phrase(EMPTY, vec![])
                },
                Some(_) => {
                    *next += 1;
                    Node::word(without_index(&tree.label), *next - 1)
                }
                None => Node::phrase(
                    &tree.label,
                    tree.children
                        .iter()
                        .map(|child| convert(child, next))
                        .collect(),
                ),
            }
        }
        convert(tree, &mut 0)
    }

    pub fn is_word(&self) -> bool {
        self.variant == Variant::Tag
    }

    pub fn first_token(&self) -> Option<usize> {
        if self.is_word() {
            Some(self.token)
        } else {
            self.children.iter().find_map(Node::first_token)
        }
    }

    pub fn last_token(&self) -> Option<usize> {
        if self.is_word() {
            Some(self.token)
        } else {
            self.children.iter().rev().find_map(Node::last_token)
        }
    }

    /// Calls `visit` on this node and all below it, parents first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Node)) {
        visit(self);
        self.children.iter().for_each(|child| child.walk(visit));
    }

    /// Inserts a child, and keeps the same one as head.
    pub fn insert(&mut self, place: usize, child: Node) {
        self.head += usize::from(place <= self.head && !self.children.is_empty());
        self.children.insert(place, child);
    }

    /// The same tree with only its labels and words: no heads, complements or subjectless clauses.
    pub fn outline(self) -> Node {
        let variant = if self.variant == Variant::Subjectless {
            Variant::Phrase
        } else {
            self.variant
        };
        Node {
            variant,
            complement: false,
            has_lost_gap: false,
            head: 0,
            children: self.children.into_iter().map(Node::outline).collect(),
            ..self
        }
    }

    /// The same tree with no traces, and no gaps leading to them.
    pub fn without_gaps(mut self) -> Node {
        let is_spoken = |child: &Node| child.variant != Variant::Trace;
        self.head = self.children[..self.head]
            .iter()
            .filter(|child| is_spoken(child))
            .count();
        self.children = self
            .children
            .into_iter()
            .filter(is_spoken)
            .map(Node::without_gaps)
            .collect();
        Node {
            gap: Gap::None,
            ..self
        }
    }

    /// The tree with the models' own labels, such as NPB and SG, for showing.
    pub fn into_tree(self, rules: &HeadRules, words: &[&str]) -> Tree {
        let label = match self.variant {
            Variant::Base | Variant::Subjectless => {
                rules.variant_name(&self.label, self.variant).into()
            }
            _ => self.label,
        };
        let tree = match (self.variant, &rules.scheme.gaps, self.empty) {
            (Variant::Tag, ..) => Tree::leaf(label, words[self.token]),
            (Variant::Trace, Some(gaps), _) => {
                Tree::phrase(label, vec![Tree::leaf(EMPTY, &*gaps.trace)])
            }
            (.., Some(spelling)) => Tree::leaf(EMPTY, spelling),
            _ => {
                let mut children = Vec::with_capacity(self.children.len());
                for child in self.children {
                    children.push(child.into_tree(rules, words));
                }
                Tree::phrase(label, children)
            }
        };
        let head = tree.word.is_none().then_some(self.head);
        Tree {
            head,
            complement: self.complement,
            gap: self.gap != Gap::None,
            ..tree
        }
    }
}

impl HeadRules {
    /// The name that the papers give to this variant of a label.
    pub(crate) fn variant_name<'a>(&'a self, label: &'a str, variant: Variant) -> &'a str {
        match (variant, &self.scheme.base, &self.scheme.subjectless) {
            (Variant::Base, Some(base), _) => &base.name,
            (Variant::Subjectless, _, Some(subjectless)) => &subjectless.name,
            _ => label,
        }
    }
}
