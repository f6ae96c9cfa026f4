//! Finding the words of Japanese, Chinese or Thai, which have no spaces between them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The most characters in a word.
const LONGEST: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum Script {
    Hiragana,
    Katakana,
    Han,
    SouthEastAsian,
    Spaced,
}

fn script(c: char) -> Script {
    match c {
        '\u{3041}'..='\u{309f}' => Script::Hiragana,
        '\u{30a1}'..='\u{30fa}' | '\u{30fc}'..='\u{30ff}' | '\u{ff66}'..='\u{ff9f}' => {
            Script::Katakana
        }
        '々' | '\u{3400}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{3ffff}' => {
            Script::Han
        }
        '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' => {
            Script::SouthEastAsian
        }
        _ => Script::Spaced,
    }
}

pub(super) fn is_unspaced(c: char) -> bool {
    script(c) != Script::Spaced
}

/// Words with their costs: negative log probabilities, in tenths.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Lexicon {
    costs: BTreeMap<String, u8>,
    /// The cost of a word seen once.
    rarest: u8,
}

impl Lexicon {
    pub fn new<'a>(counts: impl Iterator<Item = (&'a str, usize)> + Clone) -> Lexicon {
        let total: usize = counts.clone().map(|(_, count)| count).sum();
        let cost = |count: usize| (10.0 * (total as f64 / count as f64).ln()) as u8;
        let words = counts
            .filter(|(word, _)| word.contains(is_unspaced) && word.chars().count() <= LONGEST);
        Lexicon {
            costs: words
                .map(|(word, count)| (word.to_owned(), cost(count)))
                .collect(),
            rarest: cost(1),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.costs.is_empty()
    }

    /// The cost of an unseen word. Such words are mostly names and compounds in one script.
    fn guess(&self, word: &[char]) -> Option<usize> {
        let first = script(word[0]);
        if word.iter().any(|c| script(*c) != first) {
            return None;
        }
        let per_character = match first {
            Script::Katakana => 3,
            Script::Han => 15,
            _ => 35,
        };
        (first != Script::Spaced).then(|| usize::from(self.rarest) + per_character * word.len())
    }

    /// Where the words of `run` end, in its likeliest reading under a unigram model.
    pub fn segment(&self, run: &[char]) -> Vec<usize> {
        // The least cost of each prefix, and where its last word starts.
        let mut best = vec![(usize::MAX, 0); run.len() + 1];
        best[0].0 = 0;
        let mut word = String::new();
        for start in 0..run.len() {
            let so_far = best[start].0;
            if so_far == usize::MAX {
                continue;
            }
            let mut offer =
                |end: usize, cost: usize| best[end] = best[end].min((so_far + cost, start));
            // Digits and Latin letters are never cut apart.
            let is_cut =
                |at: usize| at == run.len() || is_unspaced(run[at - 1]) || is_unspaced(run[at]);
            if !is_unspaced(run[start]) {
                offer(
                    (start + 1..).find(|at| is_cut(*at)).unwrap_or(run.len()),
                    usize::from(self.rarest),
                );
            }
            word.clear();
            for end in start + 1..=run.len().min(start + LONGEST) {
                word.extend(run[end - 1].to_lowercase());
                let known = self.costs.get(&word).map(|cost| usize::from(*cost));
                if let Some(cost) = known
                    .or_else(|| self.guess(&run[start..end]))
                    .filter(|_| is_cut(end))
                {
                    offer(end, cost);
                }
            }
        }
        let before = |end: &usize| Some(best[*end].1).filter(|start| *start > 0);
        let mut ends: Vec<usize> = std::iter::successors(Some(run.len()), before).collect();
        ends.reverse();
        ends
    }
}
