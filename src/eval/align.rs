//! Whether parses are of the same sentences as the gold trees.

use crate::text::fold;
use crate::tree::escape;
use crate::{Error, Result, Tree};

/// How the words of a parse differ from the gold ones.
pub(super) struct Mismatch {
    /// Names the first word that differs.
    pub cause: String,
    /// With another number of words, a parse cannot be scored.
    pub same_length: bool,
    /// Whether it looks like another sentence, not like another spelling of this one.
    foreign: bool,
}

fn is_same_word(a: &str, b: &str) -> bool {
    a == b || fold(&escape(a)) == fold(&escape(b))
}

pub(super) fn mismatch(gold: &Tree, parse: &Tree) -> Option<Mismatch> {
    let (wanted, given): (Vec<&str>, Vec<&str>) = (gold.words().collect(), parse.words().collect());
    let mut differing = (1..)
        .zip(wanted.iter().zip(&given))
        .filter(|(_, (a, b))| !is_same_word(a, b));
    let word = differing
        .next()
        .map(|(n, (a, b))| format!("word {n} is {b:?}, but {a:?} in the gold tree"));
    let same_length = wanted.len() == given.len();
    let length = (!same_length).then(|| {
        format!(
            "the parse has {} words and the gold tree {}",
            given.len(),
            wanted.len()
        )
    });
    let cause = length
        .into_iter()
        .chain(word)
        .reduce(|length, word| format!("{length}; {word}"))?;
    Some(Mismatch {
        cause,
        same_length,
        foreign: !same_length || 2 * (differing.count() + 1) > wanted.len(),
    })
}

pub(super) fn has_words(tree: &Tree) -> bool {
    tree.leaves().next().is_some()
}

/// Fails unless the two lists line up. `place` says where a sentence is, after its number.
pub(super) fn check(gold: &[Tree], parsed: &[Tree], place: impl Fn(usize) -> String) -> Result<()> {
    let pairs = gold
        .iter()
        .zip(parsed)
        .enumerate()
        .filter(|(_, (_, parse))| has_words(parse));
    let mismatches = pairs.filter_map(|(at, (gold, parse))| Some((at, mismatch(gold, parse)?)));
    let foreign: Vec<_> = mismatches
        .filter(|(_, mismatch)| mismatch.foreign)
        .collect();
    let summary = if gold.len() != parsed.len() {
        format!(
            "there are {} gold trees but {} parses",
            gold.len(),
            parsed.len()
        )
    } else if 2 * foreign.len() > gold.len() {
        format!(
            "{} of the {} parses have other words than their gold trees",
            foreign.len(),
            gold.len()
        )
    } else {
        return Ok(());
    };
    let (at, cause) = match foreign.first() {
        Some((at, mismatch)) => (*at, mismatch.cause.as_str()),
        None if gold.len() > parsed.len() => (parsed.len(), "it has no parse"),
        None => (gold.len(), "it has no gold tree"),
    };
    Err(Error::input(format!(
        "{summary}. The first mismatch is sentence {}{}: {cause}",
        at + 1,
        place(at)
    )))
}
