//! Putting what the walk chose into the tree.

use std::fmt::Write;

use compact_str::CompactString;

use super::empty::{Element, EmptySubtree};
use super::skeleton::{ROOT, Skeleton, SkeletonNode, tag_set};
use super::walk::Run;
use crate::Tree;
use crate::model::Inventory;
use crate::tree::without_index;

struct Writer<'a> {
    nodes: Vec<SkeletonNode>,
    runs: Vec<Run>,
    inventory: &'a Inventory,
}

pub(super) fn write(tree: &mut Tree, skeleton: Skeleton, runs: Vec<Run>, inventory: &Inventory) {
    let mut writer = Writer {
        nodes: skeleton.nodes,
        runs,
        inventory,
    };
    if !writer.nodes.is_empty() {
        writer.number_antecedents();
        writer.write_phrase(tree, ROOT);
    }
}

impl Writer<'_> {
    /// The antecedents with no index get the next ones, from left to right.
    fn number_antecedents(&mut self) {
        let members = self.runs.iter().flat_map(|run| &run.members);
        let elements = members.flat_map(|member| &member.elements);
        let mut antecedents: Vec<usize> =
            elements.filter_map(|element| element.antecedent).collect();
        antecedents.sort_by_key(|&id| (self.nodes[id].first_token, self.nodes[id].depth));
        let mut last = self
            .nodes
            .iter()
            .filter_map(|node| node.index)
            .max()
            .unwrap_or(0);
        for id in antecedents {
            self.nodes[id].index.get_or_insert_with(|| {
                last = last.saturating_add(1);
                last
            });
        }
    }

    fn write_label(&self, label: &mut CompactString, node: &SkeletonNode) {
        let added = node.tags & !tag_set(label, self.inventory);
        label.truncate(without_index(label).len());
        for (place, tag) in self.inventory.function_tags.iter().enumerate() {
            if added >> place & 1 != 0 {
                label.extend(["-", tag]);
            }
        }
        push_index(label, node.index);
    }

    fn write_phrase(&self, phrase: &mut Tree, id: usize) {
        let node = &self.nodes[id];
        if node.tags != 0 || node.index.is_some() {
            self.write_label(&mut phrase.label, node);
        }
        for &child in node
            .children
            .iter()
            .filter(|&&child| !self.nodes[child].is_word())
        {
            self.write_phrase(&mut phrase.children[self.nodes[child].place], child);
        }
        let mut runs = self
            .runs
            .iter()
            .filter(|run| run.slot.host == id)
            .peekable();
        if runs.peek().is_none() {
            return;
        }
        let head = phrase.head;
        let children = std::mem::take(&mut phrase.children)
            .into_iter()
            .map(Some)
            .chain([None]);
        for (place, child) in children.enumerate() {
            while let Some(run) = runs.next_if(|run| self.place_of(run) <= place) {
                phrase
                    .children
                    .extend(run.members.iter().map(|member| self.subtree(member)));
            }
            if head == Some(place) {
                phrase.head = Some(phrase.children.len());
            }
            phrase
                .children
                .extend(child.filter(|child| !child.is_wordless()));
        }
    }

    /// Where a run goes among its host's children: on the head's side of any punctuation.
    fn place_of(&self, run: &Run) -> usize {
        let (host, before) = (&self.nodes[run.slot.host], run.slot.before);
        if before <= host.head {
            self.nodes[host.children[before]].place
        } else {
            self.nodes[host.children[before - 1]].place + 1
        }
    }

    fn subtree(&self, member: &EmptySubtree) -> Tree {
        let mut tree = member.tree.clone();
        if let Some(node) = member.node.map(|node| &self.nodes[node])
            && node.shares_index.is_none()
        {
            push_index(&mut tree.label, node.index);
        }
        self.index_elements(&mut tree, &mut member.elements.iter());
        tree
    }

    /// Returns the index that the phrase above must have.
    fn index_elements(
        &self,
        phrase: &mut Tree,
        elements: &mut std::slice::Iter<Element>,
    ) -> Option<u32> {
        let Some(spelling) = &mut phrase.word else {
            for child in &mut phrase.children {
                push_index(&mut phrase.label, self.index_elements(child, elements));
            }
            return None;
        };
        let element = elements.next()?;
        let index = self.nodes[element.antecedent?].index;
        if element.is_indexed_above {
            return index;
        }
        push_index(spelling, index);
        None
    }
}

fn push_index(text: &mut CompactString, index: Option<u32>) {
    if let Some(index) = index {
        let _ = write!(text, "-{index}");
    }
}
