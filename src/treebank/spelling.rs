//! Words as text has them, from the codes that treebanks write them in.

use compact_str::CompactString;

use crate::Tree;

/// Codes for a whole word.
const CODES: [(&str, &str); 11] = [
    ("<dash/>", "–"),
    ("<slash/>", "/"),
    ("<paren>", "-LRB-"),
    ("</paren>", "-RRB-"),
    ("<$$paren>", "-RRB-"),
    ("-Fpa-", "-LRB-"),
    ("-Fpt-", "-RRB-"),
    ("&brl;", "-LRB-"),
    ("&brr;", "-RRB-"),
    ("»\"", "»"),
    ("«\"", "«"),
];
/// Codes inside a word.
const INNER_CODES: [(&str, &str); 2] = [("<dash/>", "-"), ("<slash/>", "/")];

pub(super) fn decode(word: &mut CompactString) {
    if let Some((_, meaning)) = CODES.iter().find(|(code, _)| word == code) {
        *word = (*meaning).into();
    } else if word.contains('<') {
        for (code, meaning) in INNER_CODES {
            *word = word.replace(code, meaning).into();
        }
    }
}

/// The first part of a word that was split, as in `Barn$ $ið`.
fn first_part(word: &str) -> Option<&str> {
    word.strip_suffix('$').filter(|part| !part.is_empty())
}

fn later_part(word: &str) -> Option<&str> {
    word.strip_prefix('$').filter(|part| !part.is_empty())
}

/// Drops a `$` that marks an editor's word, and an `@` that marks where a contraction was cut.
fn unmark(word: &mut CompactString) {
    let is_word = |rest: &&str| rest.starts_with(|c: char| c.is_alphabetic() || "+'".contains(c));
    if let Some(rest) = word.strip_prefix(['$', '@']).filter(is_word) {
        *word = rest.into();
    }
    let is_word = |rest: &&str| rest.ends_with(char::is_lowercase);
    if let Some(rest) = word.strip_suffix(['$', '@']).filter(is_word) {
        word.truncate(rest.len());
    }
}

fn words_of<'a>(
    tree: &'a mut Tree,
    is_word: &impl Fn(&str) -> bool,
    out: &mut Vec<&'a mut CompactString>,
) {
    if !is_word(&tree.label) {
        return;
    }
    out.extend(&mut tree.word);
    for child in &mut tree.children {
        words_of(child, is_word, out);
    }
}

fn remove_blanks(tree: &mut Tree) -> bool {
    tree.children.retain_mut(remove_blanks);
    !tree.children.is_empty() || tree.word.as_ref().is_some_and(|word| !word.is_empty())
}

/// Makes each split word one leaf again, in the place and with the tag of its first part.
/// `is_word` says which labels hold words of the sentence.
pub(super) fn join_split_words(tree: &mut Tree, is_word: impl Fn(&str) -> bool) {
    let mut words = Vec::new();
    words_of(tree, &is_word, &mut words);
    let mut has_joined = false;
    for at in (1..words.len()).rev() {
        if let (Some(first), Some(later)) = (first_part(words[at - 1]), later_part(words[at])) {
            *words[at - 1] = format!("{first}{later}").into();
            words[at].clear();
            has_joined = true;
        }
    }
    words.into_iter().for_each(unmark);
    if has_joined {
        remove_blanks(tree);
    }
}
