//! The steps from a cleaned treebank tree to the tree that a model generates.

use super::percolate::Child;
use super::rules::Scheme;
use super::{Gap, HeadRules, Node, Variant};
use crate::Tree;
use crate::tree::{category, function_tags};

/// The most complements of one phrase, since a frame counts each kind in four bits.
const MAX_COMPLEMENTS: usize = 15;

/// Which of `count` tokens a model sees: not those set aside, nor raised commas at either end.
pub(crate) fn kept_positions(
    count: usize,
    is_set_aside: impl Fn(usize) -> bool,
    is_raised: impl Fn(usize) -> bool,
) -> Vec<usize> {
    let mut kept: Vec<usize> = (0..count)
        .filter(|&at| !is_set_aside(at))
        .skip_while(|&at| is_raised(at))
        .collect();
    while kept.pop_if(|at| is_raised(*at)).is_some() {}
    kept
}

impl HeadRules {
    /// The tree below `TOP` as Model `model` generates it. There is none if it is all punctuation.
    /// If `TOP` has several children, the result is a phrase with that label.
    pub(crate) fn prepare(&self, tree: &Tree, model: u8) -> Option<Node> {
        let scheme = &*self.scheme;
        let mut root = Node::of(tree);
        if model >= 3 {
            scheme.thread_gaps(&mut root);
        }
        if model >= 2 {
            scheme.mark_subjectless(&mut root);
        }
        scheme.remove_unseen(&mut root);
        scheme.raise_commas(&mut root);
        if root.children.len() <= 1 {
            root = root.children.pop()?;
        }
        scheme.mark_base(&mut root);
        if root.variant == Variant::Base {
            wrap(&mut root);
        }
        scheme.finish(&mut root, model >= 2);
        Some(root)
    }

    /// A cleaned tree with the heads, complements and gaps that Model `model` is trained on, and
    /// all its tokens. `as_model` keeps the models' own labels, such as NPB and SG.
    #[doc(hidden)]
    pub fn training_view(&self, tree: &Tree, model: u8, as_model: bool) -> Tree {
        let Some(mut node) = self.prepare(tree, model) else {
            return self.bare(tree);
        };
        let (tags, words): (Vec<&str>, Vec<&str>) = (
            tree.leaves().map(Tree::label).collect(),
            tree.words().collect(),
        );
        if !as_model {
            return self.restore(node, &words, &tags);
        }
        node = self.scheme.put_back_marks(node, &tags);
        self.scheme.index_gaps(&mut node, 0, &mut 0);
        node.into_tree(self, &words)
    }
}

/// Puts an ordinary phrase above a base phrase. The upper one keeps the function tags.
fn wrap(node: &mut Node) {
    let outer = Node::phrase(&node.label, Vec::new());
    let mut inner = std::mem::replace(node, outer);
    inner.label.truncate(category(&inner.label).len());
    node.children.push(inner);
}

impl Scheme {
    fn mark_subjectless(&self, node: &mut Node) {
        let Some(rule) = &self.subjectless else {
            return;
        };
        node.children
            .iter_mut()
            .for_each(|child| self.mark_subjectless(child));
        let is_empty_subject = |child: &Node| {
            function_tags(&child.label).any(|tag| tag == rule.subject)
                && child.variant != Variant::Trace
                && child.first_token().is_none()
        };
        if category(&node.label) == &*rule.label && node.children.iter().any(is_empty_subject) {
            let head = self.head(&node.label, &node.child_views(), false);
            if rule.head.matches(&node.children[head].label) {
                node.variant = Variant::Subjectless;
            }
        }
    }

    /// Removes the marks that are set aside, empty elements, and phrases that held nothing else.
    fn remove_unseen(&self, node: &mut Node) {
        node.children.retain_mut(|child| match child.variant {
            Variant::Tag => !self.punctuation.is_set_aside(&child.label),
            Variant::Trace => true,
            _ => {
                self.remove_unseen(child);
                !child.children.is_empty()
            }
        });
    }

    /// Takes out the commas at the start and the end of `node`, for its parent to hold.
    fn raise_commas(&self, node: &mut Node) -> [Vec<Node>; 2] {
        if !self.punctuation.raise_commas || node.children.is_empty() {
            return Default::default();
        }
        let (children, mut at) = (&mut node.children, 0);
        while let Some(child) = children.get_mut(at) {
            let [before, after] = self.raise_commas(child);
            if before.is_empty() && after.is_empty() {
                at += 1;
                continue;
            }
            let child = Some(children.remove(at)).filter(|it| !it.children.is_empty());
            let sisters: Vec<Node> = before.into_iter().chain(child).chain(after).collect();
            let count = sisters.len();
            children.splice(at..at, sisters);
            at += count;
        }
        let is_comma = |child: &Node| child.is_word() && self.punctuation.is_raised(&child.label);
        let is_solid = |child: &Node| !is_comma(child) && child.variant != Variant::Trace;
        let end = children
            .iter()
            .rposition(is_solid)
            .map_or(0, |last| last + 1);
        let after = children
            .extract_if(end.., |child| is_comma(child))
            .collect();
        let start = children.iter().position(is_solid).unwrap_or(0);
        let before = children
            .extract_if(..start, |child| is_comma(child))
            .collect();
        [before, after]
    }

    /// Whether a phrase has the base label and no child with it, a possessive one aside.
    /// `last_label` gives the label of a child's last child.
    pub(super) fn is_base<'a>(
        &self,
        label: &str,
        children: &[Child],
        last_label: impl Fn(usize) -> Option<&'a str>,
    ) -> bool {
        let Some(base) = self
            .base
            .as_ref()
            .filter(|base| category(label) == &*base.label)
        else {
            return false;
        };
        children.iter().enumerate().all(|(at, child)| {
            child.is_word
                || category(child.label) != &*base.label
                || last_label(at).is_some_and(|last| base.possessive.matches(last))
        })
    }

    /// Whether the children are a base phrase and a clause, as lifting a final clause leaves them.
    pub(super) fn looks_lifted(&self, children: &[Node]) -> bool {
        matches!((children, &self.base), ([first, last], Some(base))
            if first.variant == Variant::Base && !last.is_word() && base.lift_final.matches(&last.label))
    }

    fn mark_base(&self, node: &mut Node) {
        let Some(base) = self.base.as_ref().filter(|_| !node.children.is_empty()) else {
            return;
        };
        let last_label = |at: usize| {
            node.children[at]
                .children
                .last()
                .map(|last| last.label.as_str())
        };
        let is_base = self.is_base(&node.label, &node.child_views(), last_label);
        node.children
            .iter_mut()
            .for_each(|child| self.mark_base(child));
        let lifts = matches!(&node.children[..], [.., before, last]
            if !last.is_word() && base.lift_final.matches(&last.label)
                && before.variant != Variant::Trace && !self.punctuation.is_raised(&before.label));
        // A base phrase has no frame, so no gap can pass through it.
        let inner = &node.children[..node.children.len() - usize::from(lifts)];
        let passes_gap = inner
            .iter()
            .any(|child| child.gap == Gap::Carried || child.variant == Variant::Trace);
        if is_base && !passes_gap && node.gap != Gap::Opened {
            let (clause, gap) = (
                node.children.pop_if(|_| lifts),
                std::mem::take(&mut node.gap),
            );
            node.variant = Variant::Base;
            if let Some(clause) = clause {
                wrap(node);
                node.children.push(clause);
                node.gap = gap;
            }
            return;
        }
        let children = node.child_views();
        // Where the bare base phrase would be taken for the result of wrapping or lifting, it is
        // wrapped too, so that both can be undone.
        let keeps_head = category(&node.label) == &*base.label
            && children.len() > 1
            && !self.is_coordination(&children)
            && !self.looks_lifted(&node.children);
        let head = keeps_head.then(|| self.head(&node.label, &children, false));
        drop(children);
        for (place, child) in node.children.iter_mut().enumerate() {
            if child.variant == Variant::Base && head != Some(place) {
                wrap(child);
            }
        }
    }

    /// Finds the heads and the complements, and then drops function tags and indices.
    fn finish(&self, node: &mut Node, complements: bool) {
        if node.is_word() {
            return;
        }
        if !node.children.is_empty() {
            let is_base = node.variant == Variant::Base;
            let children = node.child_views();
            let head = self.head(&node.label, &children, is_base);
            let marked = (0..children.len())
                .filter(|&place| {
                    complements
                        && !is_base
                        && self.is_complement(&node.label, &children, head, place)
                })
                .take(MAX_COMPLEMENTS - 1)
                .collect::<smallvec::SmallVec<[usize; 4]>>();
            drop(children);
            node.head = head;
            for (place, child) in node.children.iter_mut().enumerate() {
                child.complement = marked.contains(&place) || child.variant == Variant::Trace;
                self.finish(child, complements);
            }
        }
        let plain = category(&node.label);
        if plain.len() < node.label.len() {
            let kept =
                function_tags(&node.label).filter(|tag| self.keep_function_tags.contains(tag));
            node.label = kept.fold(plain.into(), |label, tag| label + "-" + tag);
        }
    }
}
