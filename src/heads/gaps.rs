//! Model 3: finding the traces of wh-movement, and threading a gap from each filler to its trace.

use super::rules::{Gaps, Scheme};
use super::{Gap, HeadRules, Node, Variant};
use crate::Tree;
use crate::tree::{category, function_tags, index};

/// A trace, by what Collins's evaluation asks of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Trace {
    /// The position of the word that it is an argument of.
    pub head: usize,
    /// Whether it stands to the right of that word.
    pub on_right: bool,
    /// The label above it.
    pub parent: String,
}

/// A way down a tree, as the place of each child taken.
type Path = Vec<usize>;

/// A filler's clause, and the ways from there to its traces.
struct Binding {
    clause: Path,
    is_question: bool,
    traces: Vec<Path>,
}

fn follow<'a>(node: &'a Node, path: &[usize]) -> &'a Node {
    path.iter().fold(node, |node, &place| &node.children[place])
}

/// The index of a trace. Most treebanks put it on the empty element, CRAFT on the phrase.
fn trace_index(node: &Node, gaps: &Gaps) -> Option<u32> {
    let [only] = &node.children[..] else {
        return None;
    };
    let spelling = only.empty.as_deref()?;
    if category(&node.label) != &*gaps.label || category(spelling) != &*gaps.trace {
        return None;
    }
    index(spelling).or(index(&node.label))
}

impl Gaps {
    fn binds(&self, label: &str) -> bool {
        self.clause.matches(label) || self.questions.matches(label)
    }

    /// Marks the clauses that have a spoken filler and a sister for its gap, but open none.
    fn mark_lost(&self, node: &mut Node, is_in_one: bool) {
        let is_filler =
            |child: &Node| category(&child.label) == &*self.filler && child.first_token().is_some();
        let has_host = || {
            node.children
                .iter()
                .filter(|child| !child.is_word())
                .count()
                > 1
        };
        node.has_lost_gap = is_in_one
            || node.gap != Gap::Opened
                && self.binds(&node.label)
                && node.children.iter().any(is_filler)
                && has_host();
        for child in &mut node.children {
            self.mark_lost(child, node.has_lost_gap);
        }
    }
}

impl Scheme {
    fn bindings(&self, root: &Node) -> Vec<Binding> {
        let mut found = Vec::new();
        if let Some(gaps) = &self.gaps {
            self.find_bindings(root, gaps, &mut Path::new(), &mut Vec::new(), &mut found);
        }
        found
    }

    /// `open` has the index of each filler whose clause we are in, with its place in `found`.
    fn find_bindings(
        &self,
        node: &Node,
        gaps: &Gaps,
        path: &mut Path,
        open: &mut Vec<(u32, usize)>,
        found: &mut Vec<Binding>,
    ) {
        let outer = open.len();
        if gaps.binds(&node.label) {
            let fillers = node
                .children
                .iter()
                .filter(|child| category(&child.label) == &*gaps.filler);
            for index in fillers.filter_map(|filler| index(&filler.label)) {
                open.push((index, found.len()));
                found.push(Binding {
                    clause: path.clone(),
                    is_question: gaps.questions.matches(&node.label),
                    traces: Vec::new(),
                });
            }
        }
        for (place, child) in node.children.iter().enumerate() {
            path.push(place);
            let binder = trace_index(child, gaps)
                .and_then(|index| open.iter().rfind(|(known, _)| *known == index));
            if let Some(&(_, binding)) = binder {
                let children = node.child_views();
                let head = self.head(&node.label, &children, false);
                let has_word = self.head_token(node).is_some();
                let Binding {
                    clause,
                    is_question,
                    traces,
                } = &mut found[binding];
                let below = &path[clause.len()..];
                // An inverted clause marks no complements, but its subject and predicate are arguments.
                let is_inverted_argument = *is_question
                    && below.len() == 2
                    && !function_tags(&child.label)
                        .any(|tag| self.complements.unless.contains(tag));
                if has_word
                    && (is_inverted_argument
                        || self.is_complement(&node.label, &children, head, place))
                {
                    traces.push(below.to_vec());
                }
            }
            self.find_bindings(child, gaps, path, open, found);
            path.pop();
        }
        open.truncate(outer);
    }

    /// The position of a phrase's head word, unless it has only punctuation or nothing.
    fn head_token(&self, mut node: &Node) -> Option<usize> {
        while !node.children.is_empty() {
            node = &node.children[self.head(&node.label, &node.child_views(), false)];
        }
        (node.is_word() && !self.punctuation.is_mark(&node.label)).then_some(node.token)
    }

    /// Marks the nodes from each filler's clause down to its trace. A filler with several traces,
    /// and a gap that would share a node with another, are left unmarked.
    pub(super) fn thread_gaps(&self, root: &mut Node) {
        for Binding { clause, traces, .. } in self.bindings(root) {
            let [trace] = &traces[..] else { continue };
            let top = follow(root, &clause);
            if (0..trace.len()).any(|depth| follow(top, &trace[..depth]).gap != Gap::None) {
                continue;
            }
            let mut node = clause
                .iter()
                .fold(&mut *root, |node, &place| &mut node.children[place]);
            for (depth, &place) in trace.iter().enumerate() {
                node.gap = if depth == 0 {
                    Gap::Opened
                } else {
                    Gap::Carried
                };
                node = &mut node.children[place];
            }
            node.variant = Variant::Trace;
            node.children.clear();
        }
        if let Some(gaps) = &self.gaps {
            gaps.mark_lost(root, false);
        }
    }

    /// The inverse: co-indexes each trace with its filler, which is put back if it was empty.
    pub(super) fn index_gaps(&self, node: &mut Node, mut index: usize, used: &mut usize) {
        let Some(gaps) = &self.gaps else { return };
        let empty = |spelling: String| Node {
            empty: Some(spelling),
            ..Node::default()
        };
        if node.gap == Gap::Opened {
            *used += 1;
            index = *used;
            let label = format!("{}-{index}", &*gaps.filler);
            match node
                .children
                .iter_mut()
                .find(|child| !child.is_word() && child.label == *gaps.filler)
            {
                Some(filler) => filler.label = label.into(),
                None => node.insert(
                    0,
                    Node::phrase(&label, vec![empty(gaps.empty_filler.to_string())]),
                ),
            }
        }
        if node.variant == Variant::Trace {
            node.variant = Variant::Phrase;
            node.children = vec![empty(format!("{}-{index}", &*gaps.trace))];
        }
        node.children
            .iter_mut()
            .for_each(|child| self.index_gaps(child, index, used));
    }
}

#[doc(hidden)]
impl HeadRules {
    /// The traces of a cleaned tree that are complements bound by a filler, whether or not their
    /// gaps can be threaded.
    pub fn traces(&self, tree: &Tree) -> Vec<Trace> {
        let (scheme, root) = (&self.scheme, Node::of(tree));
        let describe = |clause: &[usize], trace: &[usize]| {
            let (&place, above) = trace.split_last()?;
            let parent = follow(follow(&root, clause), above);
            let on_right = place > scheme.head(&parent.label, &parent.child_views(), false);
            Some(Trace {
                head: scheme.head_token(parent)?,
                on_right,
                parent: category(&parent.label).to_owned(),
            })
        };
        let bindings = scheme.bindings(&root);
        bindings
            .iter()
            .flat_map(|b| {
                b.traces
                    .iter()
                    .filter_map(|trace| describe(&b.clause, trace))
            })
            .collect()
    }
}
