//! Words in their less usual parts of speech, to put in the place of others.
//!
//! A network that has met *licenses* mostly as a noun learns to take it for one whatever stands
//! around it. Trees in which such words are common teach it to let the rest of the sentence decide.
//! With a capital, the same words stand for names.

use fastrand::Rng;
use hashbrown::{HashMap, HashSet};

use super::corpus::Corpus;
use crate::Tree;
use crate::heads::Scheme;
use crate::tree::{function_tags, without_index};

/// The share of words that are swapped, of those that can be.
const SWAPPED: f32 = 0.3;
/// A reading is less usual if the word has it at most this share of the time.
const UNUSUAL: f32 = 0.5;
/// A reading that is seen fewer times, or for less than this share of a word, may be a slip.
const LEAST_SEEN: u32 = 2;
const LEAST_SHARE: f32 = 0.02;
/// A slot is open if so many words can fill it. Those of auxiliaries and determiners are not.
const OPEN: usize = 60;

/// What a word must fit: the phrase's category, its own tag, and the phrases beside it that are no
/// adjuncts. So a verb is swapped only for one that takes the same objects.
fn slot(scheme: &Scheme, phrase: &Tree, tag: &str) -> String {
    let mut slot = format!("{} {tag}", phrase.category());
    for sister in phrase.children.iter().filter(|it| it.word().is_none()) {
        let mut tags = function_tags(sister.label());
        if !tags.any(|tag| scheme.complements.unless.contains(tag)) {
            slot.push(' ');
            slot.push_str(without_index(sister.label()));
        }
    }
    slot
}

pub(super) struct Swaps {
    /// The words for each open slot.
    slots: HashMap<String, Vec<String>>,
    /// The tags whose words nearly all have a capital, and ordinary words with one to stand for them.
    name_tags: HashSet<String>,
    names: Vec<String>,
}

pub(super) fn capitalized(word: &str) -> String {
    let mut letters = word.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

fn name_tags(corpus: &Corpus, sentences: &[usize]) -> HashSet<String> {
    let mut counts = HashMap::<&str, [u32; 2]>::new();
    for (tag, word) in sentences.iter().flat_map(|&at| corpus.tokens(at).skip(1)) {
        let has_capital = corpus.spellings[word]
            .folded
            .starts_with(char::is_uppercase);
        counts.entry(tag).or_default()[usize::from(has_capital)] += 1;
    }
    counts.retain(|_, [without, with]| *with > 9 * *without);
    counts.into_keys().map(str::to_owned).collect()
}

impl Swaps {
    /// Takes them from these trees.
    pub fn new(corpus: &Corpus, sentences: &[usize]) -> Self {
        let mut totals = vec![0; corpus.spellings.len()];
        let mut readings = HashMap::<(&str, usize), u32>::new();
        for (tag, word) in sentences.iter().flat_map(|&at| corpus.tokens(at)) {
            totals[word] += 1;
            *readings.entry((tag, word)).or_default() += 1;
        }
        let mut unusual = HashSet::new();
        for ((tag, word), count) in readings {
            let (text, share) = (
                &corpus.words.texts[word],
                count as f32 / totals[word] as f32,
            );
            let is_plain = *text == corpus.spellings[word].lower;
            if is_plain && count >= LEAST_SEEN && (LEAST_SHARE..=UNUSUAL).contains(&share) {
                unusual.insert((tag, text.as_str()));
            }
        }
        let mut slots = HashMap::<String, Vec<String>>::new();
        for &sentence in sentences {
            let tree = corpus.tree(sentence);
            for phrase in tree.nodes() {
                for leaf in &phrase.children {
                    if let Some(word) = leaf.word()
                        && unusual.contains(&(leaf.label(), word))
                    {
                        let slot = slot(&corpus.rules.scheme, phrase, leaf.label());
                        slots.entry(slot).or_default().push(word.to_owned());
                    }
                }
            }
        }
        slots.retain(|_, words| {
            words.sort_unstable();
            words.dedup();
            words.len() >= OPEN
        });
        let mut names: Vec<String> = slots
            .values()
            .flatten()
            .map(|word| capitalized(word))
            .collect();
        names.sort_unstable();
        Swaps {
            slots,
            name_tags: name_tags(corpus, sentences),
            names,
        }
    }

    pub fn swap(&self, scheme: &Scheme, phrase: &mut Tree, rng: &mut Rng) {
        for place in 0..phrase.children.len() {
            let child = &phrase.children[place];
            if child.word().is_none() {
                self.swap(scheme, &mut phrase.children[place], rng);
            } else if rng.f32() < SWAPPED {
                let words = if self.name_tags.contains(child.label()) {
                    Some(&self.names)
                } else {
                    self.slots.get(&slot(scheme, phrase, child.label()))
                };
                if let Some(word) = words.and_then(|words| rng.choice(words)) {
                    phrase.children[place].word = Some(word.into());
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::heads::HeadRules;
    use crate::testing::cleaned;

    #[test]
    fn a_verb_is_swapped_only_for_an_unusual_one_with_the_same_objects() {
        let rules = HeadRules::default();
        let mut corpus = Corpus::new(&rules);
        for number in 0..OPEN {
            let transitive = |word| format!("(VP (VBZ {word}) (NP (PRP it)))");
            for _ in 0..LEAST_SEEN {
                for tree in [
                    transitive(format!("rare{number}")),
                    transitive(format!("usual{number}")),
                    format!("(NP (NNS rare{number}) (NNS rare{number}))"),
                ] {
                    corpus.add(&cleaned(&tree), false);
                }
            }
        }
        let all: Vec<usize> = (0..corpus.gold).collect();
        let (swaps, rng) = (Swaps::new(&corpus, &all), &mut Rng::with_seed(1));
        let mut first_words = |text| -> BTreeSet<String> {
            let first_word = |_| {
                let mut tree = cleaned(text);
                swaps.swap(&rules.scheme, &mut tree, rng);
                let word = tree.words().next().unwrap();
                word.trim_end_matches(char::is_numeric).to_owned()
            };
            (0..100).map(first_word).collect()
        };
        let with_object = first_words("(VP (VBZ eats) (NP (NN hay)) (ADVP-TMP (RB now)))");
        assert!(with_object.iter().eq(["eats", "rare"]));
        assert!(first_words("(VP (VBZ sleeps))").iter().eq(["sleeps"]));
    }
}
