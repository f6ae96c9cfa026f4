//! The spans that a tree's derivation passes through, as the network knows them.

use smallvec::SmallVec;

use super::classes::Classes;
use crate::heads::{Node, Variant};
use crate::net::Path;

impl Classes {
    /// The spans are those that the chart builds: the head child, then the right modifiers one by
    /// one, then the left ones. A span has a label for each phrase that ends there, and one for the
    /// phrase that grows from there.
    pub fn path(&self, root: &Node) -> Path {
        let mut path = Path::default();
        self.add_node(root, &mut path);
        path.spans.sort_unstable();
        path.spans.dedup();
        path
    }

    /// Returns the node's start and end.
    fn add_node(&self, node: &Node, path: &mut Path) -> (usize, usize) {
        if node.is_word() {
            let at = path.kept.len();
            path.kept.push(node.token);
            path.add(at, at + 1, None);
            return (at, at + 1);
        }
        let is_spoken = |child: &&Node| child.variant != Variant::Trace;
        let spoken = node.children.iter().filter(is_spoken);
        let children: SmallVec<[_; 8]> = spoken.map(|child| self.add_node(child, path)).collect();
        let place = node.children[..node.head].iter().filter(is_spoken).count();
        let class = self.of_phrase(node);
        let (mut start, mut end) = children[place];
        for modifier in children[place + 1..]
            .iter()
            .chain(children[..place].iter().rev())
        {
            path.add(start, end, class.map(|class| self.width + class));
            (start, end) = (start.min(modifier.0), end.max(modifier.1));
        }
        path.add(start, end, class);
        (start, end)
    }
}
