//! The spans that a tree's derivation passes through, as the network knows them.

use super::classes::Classes;
use crate::heads::{Node, Variant};
use crate::net::Example;

/// Gives an empty example the kept words and spans of a tree. The spans are those that the
/// decoder passes through: the head child, then the right modifiers one by one, then the left ones.
/// A span has a label for each phrase that ends there, and one for the phrase that grows from there.
pub(crate) fn add_spans(root: &Node, classes: &Classes, example: &mut Example) {
    add_node(root, classes, example);
    example.spans.sort_unstable();
    example.spans.dedup();
}

/// Returns the node's start and end.
fn add_node(node: &Node, classes: &Classes, example: &mut Example) -> (u16, u16) {
    if node.is_word() {
        let at = example.kept.len() as u16;
        example.kept.push(node.token);
        example.spans.push((at, at + 1, None));
        return (at, at + 1);
    }
    let is_spoken = |child: &&Node| child.variant != Variant::Trace;
    let children: Vec<_> = node
        .children
        .iter()
        .filter(is_spoken)
        .map(|c| add_node(c, classes, example))
        .collect();
    let place = node.children[..node.head].iter().filter(is_spoken).count();
    let class = classes.of_phrase(node);
    let (mut start, mut end) = children[place];
    for modifier in children[place + 1..]
        .iter()
        .chain(children[..place].iter().rev())
    {
        example.spans.push((
            start,
            end,
            class.map(|class| (classes.width + class) as u32),
        ));
        (start, end) = (start.min(modifier.0), end.max(modifier.1));
    }
    example
        .spans
        .push((start, end, class.map(|class| class as u32)));
    (start, end)
}
