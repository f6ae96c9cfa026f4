//! Which node each empty element is co-indexed with.

use hashbrown::HashMap;

use super::{Tree, index};

impl Tree {
    /// The node of this tree that one of its empty elements is co-indexed with.
    pub fn antecedent(&self, empty: &Tree) -> Option<&Tree> {
        let number = self.nodes().position(|node| std::ptr::eq(node, empty))?;
        let (_, antecedent) = self.links().into_iter().find(|link| link.0 == number)?;
        self.nodes().nth(antecedent)
    }

    /// Each empty element that has an antecedent, with that, as places in [`nodes`](Self::nodes).
    ///
    /// Some treebanks index the phrase above an element. Of the phrases with that index, the
    /// antecedent is then the one with words, or else the first.
    #[doc(hidden)]
    pub fn links(&self) -> Vec<(usize, usize)> {
        let nodes: Vec<&Tree> = self.nodes().collect();
        let has_words = |number: usize| nodes[number].leaves().next().is_some();
        let mut antecedents = HashMap::new();
        for (number, node) in nodes.iter().enumerate() {
            if let Some(index) = index(&node.label) {
                let antecedent = antecedents.entry(index).or_insert(number);
                if !has_words(*antecedent) && has_words(number) {
                    *antecedent = number;
                }
            }
        }
        let mut links = Vec::new();
        for (number, node) in nodes
            .iter()
            .enumerate()
            .skip(1)
            .filter(|(_, node)| node.is_empty_element())
        {
            // An only child follows its parent.
            let above = Some(nodes[number - 1]).filter(|above| above.children.len() == 1);
            let wanted = node.word().and_then(index).or_else(|| index(&above?.label));
            let antecedent = wanted.and_then(|wanted| antecedents.get(&wanted));
            links.extend(
                antecedent
                    .filter(|&&found| found != number - 1)
                    .map(|&found| (number, found)),
            );
        }
        links
    }
}
