//! Cutting a pattern into tokens as Tregex does, and pointing at a place in it.

use unicode_width::UnicodeWidthStr;

use super::relation::{DIRECTIONS, Direction, RELATIONS, Relation};
use crate::{Error, Result};

/// The signs that end a plain label.
const RESERVED: &str = "()[]<>/@!#%&=?~.,$:";
/// How many characters are shown on each side of a mistake.
const CONTEXT: usize = 40;

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    Relation(Relation),
    Through(Direction),
    /// `<...`
    Children,
    Number,
    /// A plain label, a list of them, or a name.
    Word,
    Regex,
    /// `__`, `_ROOT_`, or one character that is none of the above.
    Sign,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// The bytes of the pattern before it.
    pub offset: usize,
}

impl Token<'_> {
    pub fn is(&self, sign: &str) -> bool {
        matches!(self.kind, Kind::Sign) && self.text == sign
    }

    pub fn is_relation(&self) -> bool {
        matches!(
            self.kind,
            Kind::Relation(_) | Kind::Through(_) | Kind::Children
        )
    }
}

/// The tokens, of which the last is [`Kind::End`].
pub(super) fn tokens(pattern: &str) -> Result<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    let mut braces = 0usize;
    let mut rest = pattern.trim_start();
    while let Some(first) = rest.chars().next() {
        let offset = pattern.len() - rest.len();
        let (kind, length) = if first == '/' {
            let cause = "this regular expression has no closing /";
            let length = regex_length(rest).ok_or_else(|| point(pattern, offset, cause))?;
            (Kind::Regex, length)
        } else {
            symbol(rest)
                .or_else(|| word(rest, braces > 0))
                .unwrap_or((Kind::Sign, first.len_utf8()))
        };
        let text = &rest[..length];
        braces = (braces + usize::from(text == "{")).saturating_sub(usize::from(text == "}"));
        tokens.push(Token { kind, text, offset });
        rest = rest[length..].trim_start();
    }
    tokens.push(Token {
        kind: Kind::End,
        text: "",
        offset: pattern.trim_end().len(),
    });
    Ok(tokens)
}

fn regex_length(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    for (at, byte) in text.bytes().enumerate().skip(1) {
        if byte == b'/' && !is_escaped {
            return Some(at + 1);
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    None
}

/// The longest symbol that starts the text.
fn symbol(text: &str) -> Option<(Kind, usize)> {
    let relations = RELATIONS.map(|(symbol, relation)| (symbol, Kind::Relation(relation)));
    let directions = DIRECTIONS.map(|(symbol, direction)| (symbol, Kind::Through(direction)));
    let others = [
        ("<...", Kind::Children),
        ("__", Kind::Sign),
        ("_ROOT_", Kind::Sign),
    ];
    let symbols = relations.into_iter().chain(directions).chain(others);
    symbols
        .filter(|(symbol, _)| text.starts_with(symbol))
        .map(|(symbol, kind)| (kind, symbol.len()))
        .max_by_key(|(_, length)| *length)
}

/// The number or the word that starts the text.
fn word(text: &str, is_in_braces: bool) -> Option<(Kind, usize)> {
    let length = |is_end: &dyn Fn(char) -> bool| text.find(is_end).unwrap_or(text.len());
    if text.starts_with(|c: char| c.is_ascii_digit()) {
        return Some((Kind::Number, length(&|c| !c.is_ascii_digit())));
    }
    let word = &text[..length(&|c| {
        c.is_whitespace() || RESERVED.contains(c) || is_in_braces && matches!(c, ';' | '}')
    })];
    if word.is_empty() || word.starts_with(['|', '_', '{', '}', ';']) {
        return None;
    }
    let is_number = word
        .strip_prefix('-')
        .is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|b| b.is_ascii_digit()));
    Some((
        if is_number { Kind::Number } else { Kind::Word },
        word.len(),
    ))
}

/// An error that shows the line of the pattern, with a caret under the byte at `offset`.
pub(super) fn point(pattern: &str, offset: usize, cause: &str) -> Error {
    let (before, after) = pattern.split_at(offset);
    let line = 1 + before.matches('\n').count();
    let before = before.rsplit('\n').next().unwrap_or_default();
    let after = after.lines().next().unwrap_or_default();
    let column = 1 + before.chars().count();
    let shown = |text: &str, skipped: usize| -> String {
        let chars = text.chars().skip(skipped).take(CONTEXT);
        chars
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect()
    };
    let before = shown(before, column.saturating_sub(CONTEXT + 1));
    let (after, indent) = (shown(after, 0), " ".repeat(before.width()));
    Error::options(format!("{cause}\n  {before}{after}\n  {indent}^"))
        .in_file("pattern")
        .at(line, column)
}
