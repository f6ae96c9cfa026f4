//! A tree as patterns see it: a list in which words are nodes too, and each node knows its kin.

use std::borrow::Cow;
use std::ops::{Index, Range};

use crate::Tree;
use crate::tree::escape;

/// A node's place in the list, which has parents first and runs from left to right.
pub(super) type NodeId = u32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Side {
    Left,
    Right,
}

impl Side {
    pub fn opposite(self) -> Side {
        match self {
            Side::Left => Side::Right,
            Side::Right => Side::Left,
        }
    }
}

pub(super) struct Node<'a> {
    /// For a word, the leaf that holds it.
    pub tree: &'a Tree,
    pub is_word: bool,
    pub label: Cow<'a, str>,
    pub parent: Option<NodeId>,
    /// The first node that is neither this one nor below it.
    pub end: NodeId,
    /// The tokens below it. An empty element covers none.
    pub span: Range<u32>,
    /// Its place in the order of [`Tree::nodes`], where a word shares that of its leaf.
    pub number: u32,
    left_sister: Option<NodeId>,
    last_child: Option<NodeId>,
}

pub(super) struct Nodes<'a> {
    list: Vec<Node<'a>>,
    /// The words in order, those of empty elements included.
    words: Vec<NodeId>,
}

impl<'a> Nodes<'a> {
    /// It does not recurse, since a parse may be deeper than any tree that is read.
    pub fn new(root: &'a Tree) -> Self {
        let mut nodes = Nodes {
            list: Vec::with_capacity(128),
            words: Vec::with_capacity(64),
        };
        let mut open = Vec::with_capacity(32);
        let mut next = Some(root);
        let mut tokens = 0;
        loop {
            if let Some(tree) = next {
                let parent = open.last().map(|(id, _)| *id);
                let id = nodes.push(tree, false, parent, tokens);
                if tree.word.is_some() {
                    let word = nodes.push(tree, true, Some(id), tokens);
                    nodes.words.push(word);
                    tokens += u32::from(!tree.is_empty_element());
                    nodes.close(word, tokens);
                }
                open.push((id, tree.children.iter()));
            }
            let Some((id, children)) = open.last_mut() else {
                return nodes;
            };
            next = children.next();
            if next.is_none() {
                nodes.close(*id, tokens);
                open.pop();
            }
        }
    }

    fn push(
        &mut self,
        tree: &'a Tree,
        is_word: bool,
        parent: Option<NodeId>,
        start: u32,
    ) -> NodeId {
        let id = self.len();
        let label = match tree.word() {
            // A parse must match as it would once written and read again.
            Some(word) if is_word && word.bytes().any(|byte| matches!(byte, b'(' | b')')) => {
                escape(word)
            }
            Some(word) if is_word => word.into(),
            _ => tree.label().into(),
        };
        let left_sister =
            parent.and_then(|parent| self.list[parent as usize].last_child.replace(id));
        self.list.push(Node {
            tree,
            is_word,
            label,
            parent,
            end: id,
            span: start..start,
            number: id - self.words.len() as u32 - u32::from(is_word),
            left_sister,
            last_child: None,
        });
        id
    }

    fn close(&mut self, id: NodeId, tokens: u32) {
        let end = self.len();
        let node = &mut self.list[id as usize];
        node.end = end;
        node.span.end = tokens;
    }

    pub fn len(&self) -> NodeId {
        self.list.len() as NodeId
    }

    /// The node and all below it.
    pub fn subtree(&self, id: NodeId) -> Range<NodeId> {
        id..self[id].end
    }

    /// The words of the subtree.
    pub fn words(&self, id: NodeId) -> &[NodeId] {
        let place = |bound| self.words.partition_point(|&word| word < bound);
        &self.words[place(id)..place(self[id].end)]
    }

    /// The first or the last child.
    pub fn outer_child(&self, id: NodeId, side: Side) -> Option<NodeId> {
        let last = self[id].last_child?;
        Some(if side == Side::Left { id + 1 } else { last })
    }

    /// The nearest sister on that side.
    pub fn sister(&self, id: NodeId, side: Side) -> Option<NodeId> {
        let node = &self[id];
        match side {
            Side::Left => node.left_sister,
            Side::Right => (node.end < self[node.parent?].end).then_some(node.end),
        }
    }

    /// The children, starting from that side.
    pub fn children(&self, id: NodeId, side: Side) -> impl Iterator<Item = NodeId> {
        chain(self.outer_child(id, side), move |child| {
            self.sister(child, side.opposite())
        })
    }

    /// The node, its parent, and so on up to the root.
    pub fn upward(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        chain(Some(id), |id| self[id].parent)
    }

    /// The highest node that touches this one on that side.
    pub fn neighbour(&self, id: NodeId, side: Side) -> Option<NodeId> {
        self.upward(id).find_map(|id| self.sister(id, side))
    }

    /// Whether each phrase that has a choice of children says which is its head.
    pub fn have_heads(&self) -> bool {
        let has_head = |node: &Node| node.tree.children.len() < 2 || node.tree.head.is_some();
        self.list.iter().all(has_head)
    }
}

/// `first`, and all that `next` leads to from there.
pub(super) fn chain(
    first: Option<NodeId>,
    next: impl Fn(NodeId) -> Option<NodeId>,
) -> impl Iterator<Item = NodeId> {
    std::iter::successors(first, move |&id| next(id))
}

impl<'a> Index<NodeId> for Nodes<'a> {
    type Output = Node<'a>;

    fn index(&self, id: NodeId) -> &Node<'a> {
        &self.list[id as usize]
    }
}
