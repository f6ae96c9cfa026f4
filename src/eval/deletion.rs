//! What EVALB leaves of a gold tree and its parse, before it compares them.

use super::Parameters;
use super::brackets::{Bracket, brackets};
use super::files::SEVERAL_ROOTS;
use crate::Tree;

/// The words that parsers take for quotation marks in one place and for words in another.
const QUOTES: [&str; 3] = ["'", "\"", "/"];

/// The leaves of a tree, and the phrases over them in the order in which they open.
pub(super) struct Kept<'a> {
    pub leaves: Vec<&'a Tree>,
    pub brackets: Vec<Bracket<'a>>,
}

/// One of the `QUOTES` under a `QUOTE_LABEL`.
struct Quote {
    leaf: usize,
    /// How many scored words stand before it. Once it has been put back, it counts itself too.
    position: usize,
    is_deleted: bool,
}

/// Which leaves of a tree are scored.
struct Deletion<'a> {
    tree: &'a Tree,
    leaves: Vec<&'a Tree>,
    /// How many times each leaf counts. Of two quotes in a row, EVALB may put the first back twice.
    copies: Vec<usize>,
    quotes: Vec<Quote>,
}

impl<'a> Deletion<'a> {
    fn by_tags(tree: &'a Tree, parameters: &Parameters) -> Self {
        let leaves: Vec<&Tree> = tree.nodes().filter(|node| node.word.is_some()).collect();
        let (mut copies, mut quotes, mut position) = (Vec::new(), Vec::new(), 0);
        for (leaf, node) in leaves.iter().enumerate() {
            let is_deleted = parameters.deleted.contains(&node.label);
            let is_quote = node.word().is_some_and(|word| QUOTES.contains(&word));
            if is_quote && parameters.quote_labels.contains(&node.label) {
                quotes.push(Quote {
                    leaf,
                    position,
                    is_deleted,
                });
            }
            copies.push(usize::from(!is_deleted));
            position += usize::from(!is_deleted);
        }
        Deletion {
            tree,
            leaves,
            copies,
            quotes,
        }
    }

    fn words(&self) -> usize {
        self.copies.iter().sum()
    }

    fn put_back(&mut self, quote: usize) {
        self.copies[self.quotes[quote].leaf] += 1;
        for later in &mut self.quotes[quote..] {
            later.position += 1;
        }
    }

    fn kept(&self, parameters: &Parameters) -> Kept<'a> {
        let (mut leaves, mut positions) = (Vec::new(), vec![0]);
        for (&leaf, &copies) in self.leaves.iter().zip(&self.copies) {
            leaves.extend(std::iter::repeat_n(leaf, copies));
            positions.push(leaves.len());
        }
        let name = |phrase: &'a Tree| {
            let name = phrase.label.split(['-', '=']).next()?;
            (phrase.label != SEVERAL_ROOTS && !parameters.deletes_phrase(name)).then_some(name)
        };
        let mut brackets = brackets(self.tree, |_| true, name);
        for bracket in &mut brackets {
            (bracket.start, bracket.end) = (positions[bracket.start], positions[bracket.end]);
        }
        brackets.retain(|bracket| bracket.start < bracket.end);
        brackets.sort_by_key(|bracket| bracket.node);
        Kept { leaves, brackets }
    }
}

/// Each tree's own tags decide what is deleted. If that leaves the two of different lengths, a quote
/// that only one of them has lost is put back.
pub(super) fn kept<'a>(gold: &'a Tree, parse: &'a Tree, parameters: &Parameters) -> [Kept<'a>; 2] {
    let mut gold = Deletion::by_tags(gold, parameters);
    let mut parse = Deletion::by_tags(parse, parameters);
    if parse.words() > 0 && parse.words() != gold.words() {
        for given in 0..parse.quotes.len() {
            let Quote {
                position,
                is_deleted,
                ..
            } = parse.quotes[given];
            let differs =
                |other: &Quote| other.position == position && other.is_deleted != is_deleted;
            let Some(wanted) = gold.quotes.iter().position(differs) else {
                continue;
            };
            if is_deleted {
                parse.put_back(given);
            } else {
                gold.put_back(wanted);
            }
        }
    }
    [gold.kept(parameters), parse.kept(parameters)]
}
