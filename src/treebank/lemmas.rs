//! Leaves written `word-lemma`: which tags have them, and where the word ends.

use compact_str::CompactString;

use hashbrown::HashMap;

use crate::heads::Labels;
use crate::tree::is_mark;

/// With this many leaves in the sample, a tag is judged apart from the corpus.
const LEAVES_TO_JUDGE_A_TAG: usize = 8;
/// Fewer words than this may all have hyphens by chance.
const WORDS_TO_JUDGE_A_FILE: usize = 3;
/// No word and lemma have more hyphens between them.
const MAX_HYPHENS: usize = 21;

/// How many letters two words start with in common, in either case.
fn shared_start(a: &str, b: &str) -> usize {
    let is_same = |(a, b): &(char, char)| a.to_lowercase().eq(b.to_lowercase());
    a.chars().zip(b.chars()).take_while(is_same).count()
}

pub(super) fn start_alike(word: &str, lemma: &str) -> bool {
    shared_start(word, lemma) > 0
}

/// The word and the lemma. Of several hyphens, the one between the likest parts is taken, and
/// failing that the middle one.
fn split(leaf: &str) -> Option<(&str, &str)> {
    let middle = leaf.matches('-').count() / 2;
    let hyphens = leaf.match_indices('-').take(MAX_HYPHENS).enumerate();
    let cuts = hyphens.map(|(nth, (at, _))| (nth, &leaf[..at], &leaf[at + 1..]));
    cuts.filter(|(_, word, lemma)| !word.is_empty() && !lemma.is_empty())
        .max_by_key(|&(nth, word, lemma)| (shared_start(word, lemma), nth == middle))
        .map(|(_, word, lemma)| (word, lemma))
}

#[derive(Clone, Copy, Default)]
struct Counts {
    leaves: usize,
    hyphenated: usize,
    alike: usize,
}

impl Counts {
    fn add(&mut self, leaf: &str) {
        self.leaves += 1;
        if let Some((word, lemma)) = split(leaf) {
            self.hyphenated += 1;
            self.alike += usize::from(start_alike(word, lemma));
        }
    }
}

/// Which leaves have lemmas.
#[derive(Clone, Default)]
pub(super) enum Lemmas {
    #[default]
    None,
    Named(Labels),
    Guessed {
        most_tags: bool,
        exceptions: Vec<String>,
    },
}

impl Lemmas {
    /// Judges by a sample's tags and words. One that is too small to tell follows the file before.
    pub fn guess<'a>(leaves: impl Iterator<Item = (&'a str, &'a str)>, before: &Lemmas) -> Lemmas {
        let (mut words, mut tags) = (Counts::default(), HashMap::<&str, Counts>::new());
        for (tag, leaf) in leaves {
            tags.entry(tag).or_default().add(leaf);
            if !is_mark(leaf) {
                words.add(leaf);
            }
        }
        let mut most_tags = words.leaves > 0 && words.hyphenated * 4 >= words.leaves * 3;
        if words.leaves < WORDS_TO_JUDGE_A_FILE && words.alike == 0 {
            most_tags &= before.are_usual();
        }
        let differs = |counts: &Counts| {
            if most_tags {
                counts.hyphenated * 2 < counts.leaves
            } else {
                counts.hyphenated * 10 >= counts.leaves * 9 && counts.alike * 2 >= counts.leaves
            }
        };
        tags.retain(|_, counts| counts.leaves >= LEAVES_TO_JUDGE_A_TAG && differs(counts));
        Lemmas::Guessed {
            most_tags,
            exceptions: tags.into_keys().map(str::to_owned).collect(),
        }
    }

    pub fn are_usual(&self) -> bool {
        matches!(self, Lemmas::Guessed { most_tags, .. } if *most_tags)
    }

    pub fn description(&self) -> Option<&'static str> {
        match self {
            Lemmas::None => None,
            Lemmas::Guessed { most_tags, .. } if *most_tags => Some("word-lemma leaves"),
            Lemmas::Guessed { exceptions, .. } if exceptions.is_empty() => None,
            _ => Some("word-lemma leaves under some tags"),
        }
    }

    pub fn remove(&self, tag: &str, leaf: &mut CompactString) {
        let Some((word, lemma)) = split(leaf) else {
            return;
        };
        let has_lemma = match self {
            Lemmas::None => false,
            Lemmas::Named(tags) => tags.matches(tag),
            Lemmas::Guessed {
                most_tags,
                exceptions,
            } => {
                let is_doubled_mark = word == lemma && is_mark(word) && !word.contains('-');
                is_doubled_mark || *most_tags != exceptions.iter().any(|known| known == tag)
            }
        };
        if has_lemma {
            leaf.truncate(word.len());
        }
    }
}
