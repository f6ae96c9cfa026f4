//! The ways of writing a word with its tag: telling which a file has, and making it `(TAG word)`.

use super::lemmas::start_alike;
use crate::heads::{Labels, LeafStyle};
use crate::tree::{Bracket, EMPTY, is_mark, is_wrapper};

/// Whether the bracket is a remark on a word, such as its lemma.
fn is_attribute(bracket: &Bracket) -> bool {
    bracket.children.is_empty() && bracket.label.starts_with(char::is_lowercase)
}

fn is_bare(bracket: &Bracket) -> bool {
    bracket.words.is_empty() && bracket.children.is_empty() && !bracket.label.is_empty()
}

/// How many leaves of a sample have each shape.
#[derive(Default)]
struct Shapes {
    leaves: usize,
    tagged_marks: usize,
    bare_marks: usize,
    two_words: usize,
    two_like_words: usize,
    with_attributes: usize,
    bracketed: usize,
}

impl Shapes {
    fn count(&mut self, bracket: &Bracket) {
        match (&bracket.words[..], &bracket.children[..]) {
            ([], []) => self.bare_marks += usize::from(is_mark(&bracket.label)),
            ([], [only]) if is_bare(only) && !is_wrapper(&bracket.label) => self.bracketed += 1,
            ([], children) => return children.iter().for_each(|child| self.count(child)),
            ([word], []) => self.tagged_marks += usize::from(is_mark(&word.text)),
            ([word, lemma], []) => {
                self.two_words += 1;
                self.two_like_words += usize::from(start_alike(&word.text, &lemma.text));
            }
            (_, []) => {}
            (_, children) => {
                let is_lemma = |child: &Bracket| child.label == "lemma";
                self.with_attributes += usize::from(children.iter().any(is_lemma));
            }
        }
        self.leaves += 1;
    }
}

/// The style that the sample shows. A few odd leaves are mistakes, and no style.
pub(super) fn guess<'a>(sample: impl Iterator<Item = &'a Bracket>) -> LeafStyle {
    let mut shapes = Shapes::default();
    sample.for_each(|root| shapes.count(root));
    let all = shapes.leaves;
    if shapes.with_attributes * 4 > all {
        LeafStyle::LemmaNodes
    } else if shapes.bracketed * 2 > all {
        LeafStyle::Bracketed
    } else if shapes.two_words * 2 > all && shapes.two_like_words * 2 > shapes.two_words {
        LeafStyle::WordLemma
    } else if shapes.bare_marks > shapes.tagged_marks {
        LeafStyle::BareMarks
    } else {
        LeafStyle::Plain
    }
}

/// Makes one leaf of each block of metadata beside the sentence, since it may hold any text.
pub(super) fn fold_metadata(root: &mut Bracket, named: Option<&Labels>) {
    if !is_wrapper(&root.label) {
        return;
    }
    for child in &mut root.children {
        // META is a phrase label too, in OntoNotes.
        let has_id = child.children.iter().any(|id| id.label.starts_with("ID"));
        let is_metadata = match named {
            Some(labels) => labels.matches(&child.label),
            None => child.label == "METADATA" || child.label == "META" && has_id,
        };
        if is_metadata {
            child.set_word("_".to_owned());
        }
    }
}

/// Rewrites the leaves that are in that style. Any other shape is left to be reported.
pub(super) fn make_plain(bracket: &mut Bracket, style: LeafStyle) {
    match style {
        LeafStyle::Plain => return,
        LeafStyle::BareMarks => {
            if is_bare(bracket) && is_mark(&bracket.label) {
                bracket.set_word(bracket.label.clone());
            }
        }
        LeafStyle::WordLemma => match &bracket.words[..] {
            [_, _] => bracket.words.truncate(1),
            // An empty element has no lemma, and no tag either.
            [word] if word.text.starts_with('*') && bracket.label != EMPTY => {
                let mut empty = Bracket::new(EMPTY, word.place);
                empty.words = std::mem::take(&mut bracket.words);
                bracket.children.push(empty);
            }
            _ => {}
        },
        LeafStyle::LemmaNodes => {
            if !bracket.words.is_empty() && bracket.children.iter().all(is_attribute) {
                bracket.set_word(bracket.text());
            }
        }
        LeafStyle::Bracketed => {
            if let [only] = &bracket.children[..]
                && only.children.is_empty()
                && !only.label.is_empty()
                && bracket.words.is_empty()
                && !bracket.label.is_empty()
            {
                let word = format!("{} {}", only.label, only.text());
                bracket.set_word(word.trim_end().to_owned());
            } else if is_bare(bracket) && is_empty_spelling(&bracket.label) {
                let spelling = std::mem::replace(&mut bracket.label, EMPTY.to_owned());
                bracket.set_word(spelling);
            }
        }
    }
    for child in &mut bracket.children {
        make_plain(child, style);
    }
}

/// Whether a word is spelled as empty elements are: `*pro*`, `*T*-1` or `0`.
pub(super) fn is_empty_spelling(word: &str) -> bool {
    word.starts_with('*') || word == "0"
}
