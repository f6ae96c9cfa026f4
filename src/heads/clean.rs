//! From a tree as a treebank distributes it to one that holds only syntax.

use super::HeadRules;
use super::rules::Scheme;
use crate::Tree;
use crate::tree::{EMPTY, TOP, category, is_wrapper};

#[doc(hidden)]
impl HeadRules {
    /// Roots the tree in `TOP`, drops comments, IDs and lemmas, and writes every empty element as
    /// a `-NONE-` leaf. Function tags stay. There is no tree if no word is left.
    pub fn clean(&self, tree: Tree) -> Option<Tree> {
        let reading = &self.scheme.reading;
        let mut top = Tree::phrase(TOP, vec![tree]);
        while let [only] = &mut top.children[..]
            && is_wrapper(&only.label)
            && only.word.is_none()
        {
            top.children = std::mem::take(&mut only.children);
        }
        let corpus_search =
            reading.corpus_search || top.children.iter().any(|child| child.label == "ID");
        let mut cleaner = Cleaner {
            scheme: &self.scheme,
            corpus_search,
            quote_is_open: false,
        };
        top.children.retain_mut(|child| cleaner.keep(child));
        let (words, hyphenated) = top.words().fold((0, 0), |(all, some), word| {
            (all + 1, some + usize::from(lemma_start(word).is_some()))
        });
        if corpus_search && reading.lemmas && hyphenated * 4 >= words * 3 {
            drop_lemmas(&mut top);
        }
        (words > 0).then_some(top)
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
    corpus_search: bool,
    quote_is_open: bool,
}

impl Cleaner<'_> {
    /// Cleans the node, and says whether anything of it is left.
    fn keep(&mut self, node: &mut Tree) -> bool {
        let reading = &self.scheme.reading;
        // An annotation follows a semicolon, and a second choice of label follows a bar.
        if let Some(end) = node.label.find([';', '|']).filter(|&end| end > 0) {
            node.label.truncate(end);
        }
        if reading.ignore.matches(&node.label) {
            let tag = node.word.as_ref().and_then(|word| reading.rescue.get(word));
            return tag.inspect(|tag| node.label = tag.to_string()).is_some();
        }
        let Some(word) = &mut node.word else {
            if node.label.is_empty() {
                node.label = self.scheme.fragment.to_string();
            }
            node.children.retain_mut(|child| self.keep(child));
            node.children.shrink_to_fit();
            return !node.children.is_empty();
        };
        if node.label == EMPTY {
            return true;
        }
        if self.corpus_search
            && (word.starts_with('*') || word == "0")
            && !reading.never_empty.matches(&node.label)
        {
            node.children = vec![Tree::leaf(EMPTY, std::mem::take(word))];
            node.word = None;
            return true;
        }
        for (written, meant) in &reading.respell {
            // A tag that is part of the spelling, as $ is of $$, shows that it is meant as written.
            if !written.is_empty() && word.contains(written) && !written.contains(&node.label) {
                *word = word.replace(written, meant);
            }
        }
        if let Some([opening, closing]) = &self.scheme.punctuation.quotes {
            if reading.plain_quote.as_ref() == Some(&node.label) {
                node.label = if self.quote_is_open { closing } else { opening }.to_string();
            }
            self.quote_is_open =
                node.label == **opening || self.quote_is_open && node.label != **closing;
        }
        true
    }
}

/// Where the hyphen of `word-lemma` stands. If there are several, word and lemma share the rest.
fn lemma_start(leaf: &str) -> Option<usize> {
    let hyphens = leaf.matches('-').count();
    let (at, _) = leaf.match_indices('-').nth(hyphens / 2)?;
    (at > 0 && at + 1 < leaf.len()).then_some(at)
}

fn drop_lemmas(tree: &mut Tree) {
    if tree.label != EMPTY
        && let Some(word) = &mut tree.word
        && let Some(end) = lemma_start(word)
    {
        word.truncate(end);
    }
    tree.children.iter_mut().for_each(drop_lemmas);
}
