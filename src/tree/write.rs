//! Writing a tree as one line of brackets.

use std::borrow::Cow;
use std::fmt;

use super::Tree;

/// Whether a reader of brackets might end a word at `c`. Python's `\s` takes in the four
/// separator controls, which Unicode does not call white space.
fn separates(c: char) -> bool {
    c.is_whitespace() || c.is_control()
}

/// A word or label as it must stand between brackets: round brackets become `-LRB-` and `-RRB-`,
/// and white space, a control character or an empty word becomes `_`.
pub fn escape(word: &str) -> Cow<'_, str> {
    if word.is_empty() {
        return "_".into();
    }
    if !word.contains(|c| matches!(c, '(' | ')') || separates(c)) {
        return word.into();
    }
    word.replace('(', "-LRB-")
        .replace(')', "-RRB-")
        .replace(separates, "_")
        .into()
}

/// Writes a word that a closing bracket will follow. NLTK reads `\)` as part of a word, so a
/// final backslash gets a space after it.
pub fn write_word(out: &mut impl fmt::Write, word: &str) -> fmt::Result {
    out.write_str(&escape(word))?;
    if word.ends_with('\\') {
        out.write_char(' ')
    } else {
        Ok(())
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("(")?;
        if !self.label.is_empty() {
            f.write_str(&escape(&self.label))?;
        }
        if let Some(word) = &self.word {
            f.write_str(" ")?;
            write_word(f, word)?;
        }
        for child in &self.children {
            f.write_str(" ")?;
            child.fmt(f)?;
        }
        f.write_str(")")
    }
}
