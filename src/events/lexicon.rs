//! A model's words, as numbers.

use std::borrow::Cow;
use std::cmp::Reverse;

use hashbrown::HashMap;

use super::{BOUNDARY, NONE};

/// A word seen fewer times than this is rare.
pub(crate) const FREQUENT: u32 = 6;

/// The form under which a folded token is looked up. Case is left to the tagger, so that a
/// headline, a first word and careless typing all share the counts of ordinary text.
pub(crate) fn lookup_form(folded: &str) -> Cow<'_, str> {
    if folded.chars().any(char::is_uppercase) {
        folded.to_lowercase().into()
    } else {
        folded.into()
    }
}

/// A word in its two roles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Word {
    /// As a head that conditions others: itself, or [`NONE`] if it was never seen.
    pub as_head: u32,
    /// Where it is generated: itself, or [`BOUNDARY`] for the unknown word if it is rare.
    pub as_outcome: u32,
}

impl Word {
    pub fn is_rare(self) -> bool {
        self.as_outcome == BOUNDARY
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Lexicon {
    /// The frequent words from most to least so, then the rare ones in alphabetical order.
    pub words: Vec<Box<str>>,
    pub frequent: u32,
    ids: HashMap<Box<str>, u32>,
}

impl Lexicon {
    pub fn new(words: Vec<Box<str>>, frequent: u32) -> Self {
        Lexicon {
            ids: words.iter().cloned().zip(0..).collect(),
            words,
            frequent,
        }
    }

    pub fn learn<'a>(counts: impl IntoIterator<Item = (&'a str, u32)>) -> Self {
        let rank = |(word, count): (&'a str, u32)| {
            (Reverse(if count < FREQUENT { 0 } else { count }), word)
        };
        let mut ranked: Vec<_> = counts.into_iter().map(rank).collect();
        ranked.sort_unstable();
        let frequent = ranked.partition_point(|(count, _)| count.0 > 0) as u32;
        Lexicon::new(
            ranked.into_iter().map(|(_, word)| word.into()).collect(),
            frequent,
        )
    }

    pub fn word(&self, form: &str) -> Word {
        let id = self.ids.get(form).copied().unwrap_or(NONE);
        Word {
            as_head: id,
            as_outcome: if id < self.frequent { id } else { BOUNDARY },
        }
    }
}
