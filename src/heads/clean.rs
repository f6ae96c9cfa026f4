//! From a tree in Penn form to one that holds only what the head rules take for syntax.

use super::HeadRules;
use super::rules::Scheme;
use crate::Tree;
use crate::tree::{EMPTY, TOP, category, is_mark, is_wrapper};

#[doc(hidden)]
impl HeadRules {
    /// Roots a tree in Penn form in `TOP`, and drops and respells what the rules say to. Function
    /// tags and empty elements stay. There is no tree if no word is left.
    pub fn clean(&self, tree: Tree) -> Option<Tree> {
        let mut top = Tree::phrase(TOP, vec![tree]);
        while let [only] = &mut top.children[..]
            && is_wrapper(&only.label)
            && only.word.is_none()
        {
            top.children = std::mem::take(&mut only.children);
        }
        let mut cleaner = Cleaner {
            scheme: &self.scheme,
            quote_is_open: false,
            has_word: false,
        };
        top.children.retain_mut(|child| cleaner.keep(child));
        cleaner.has_word.then_some(top)
    }

    /// A cleaned tree without its empty elements, function tags and indices, with heads marked.
    pub fn bare(&self, tree: &Tree) -> Tree {
        fn strip(mut tree: Tree) -> Option<Tree> {
            if tree.word.is_some() {
                return (!tree.is_empty_element()).then_some(tree);
            }
            let head = tree.head.take();
            for (place, child) in std::mem::take(&mut tree.children).into_iter().enumerate() {
                let Some(child) = strip(child) else { continue };
                if head == Some(place) {
                    tree.head = Some(tree.children.len());
                }
                tree.children.push(child);
            }
            tree.label.truncate(category(&tree.label).len());
            (!tree.children.is_empty()).then_some(tree)
        }
        let mut headed = tree.clone();
        self.mark_heads(&mut headed);
        strip(headed).unwrap_or_else(|| tree.clone())
    }
}

struct Cleaner<'a> {
    scheme: &'a Scheme,
    quote_is_open: bool,
    has_word: bool,
}

impl Cleaner<'_> {
    /// Cleans the node, and says whether anything of it is left.
    fn keep(&mut self, node: &mut Tree) -> bool {
        let reading = &self.scheme.reading;
        // Features follow `##`, an annotation a semicolon, and a second choice of label a bar.
        let features = node.label.find("##").filter(|&end| end > 0);
        if let Some(end) = features.or(node.label.find([';', '|']).filter(|&end| end > 0)) {
            node.label.truncate(end);
        }
        if let Some(sign) = reading.separator
            && !is_mark(&node.label)
            && node.label.contains(sign)
        {
            node.label = node.label.replace(sign, "-").into();
        }
        if reading.ignore.matches(&node.label) {
            let tag = node
                .word
                .as_ref()
                .and_then(|word| reading.rescue.get(word.as_str()));
            self.has_word |= tag.is_some();
            return tag.inspect(|tag| node.label = tag[..].into()).is_some();
        }
        let Some(word) = &mut node.word else {
            if node.label.is_empty() {
                node.label = (*self.scheme.fragment).into();
            }
            node.children.retain_mut(|child| self.keep(child));
            node.children.shrink_to_fit();
            return !node.children.is_empty();
        };
        if node.label == EMPTY {
            return true;
        }
        self.has_word = true;
        if !reading.drop_from_tags.is_empty() {
            let plain = category(&node.label);
            let parts = node.label[plain.len()..].split_inclusive('-');
            let kept = |part: &&str| !reading.drop_from_tags.contains(part.trim_end_matches('-'));
            let suffixes: String = parts.filter(kept).collect();
            node.label = format!("{plain}{}", suffixes.trim_end_matches('-')).into();
        }
        for (written, meant) in &reading.respell {
            // A tag that is part of the spelling, as $ is of $$, shows that it is meant as written.
            if !written.is_empty() && word.contains(written) && !written.contains(&*node.label) {
                *word = word.replace(written, meant).into();
            }
        }
        if let Some([opening, closing]) = &self.scheme.punctuation.quotes {
            if reading.plain_quote.as_deref() == Some(&node.label) {
                node.label = if self.quote_is_open { closing } else { opening }[..].into();
            }
            self.quote_is_open =
                node.label == **opening || self.quote_is_open && node.label != **closing;
        }
        true
    }
}
