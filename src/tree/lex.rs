//! Cutting lines into brackets and words, and passing over what stands between trees.

use std::collections::VecDeque;

use super::Place;
use crate::{Error, Result};

const LINE_COMMENTS: [&str; 5] = ["*x*", "//", "#", ";;", "%%"];
const BLOCK_COMMENTS: [(&str, &str); 3] = [("/*", "*/"), ("/~*", "*~/"), ("<+", "+>")];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Piece {
    Open,
    Close,
    /// `\)`, which is either part of a word or the end of a word that ends in a backslash.
    EscapedClose,
    Word(String),
}

/// What parts a lexeme from the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    None,
    Space,
    LineEnd,
    BlankLine,
    /// A comment, markup or a sentence's number, at the very start of a line.
    Heading,
}

#[derive(Clone, Debug)]
pub(super) struct Lexeme {
    pub piece: Piece,
    pub place: Place,
    pub gap: Gap,
}

/// What the next word would be.
#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Label,
    Word,
    /// A second word, or one after a closing bracket.
    Extra,
}

struct OpenComment {
    close: &'static str,
    line: usize,
}

pub(super) struct Lexer<I> {
    lines: I,
    /// Whether the lines come from a pipe that has nothing more to give for now.
    is_silent: fn(&mut I) -> bool,
    line: usize,
    pub pending: VecDeque<Lexeme>,
    comment: Option<OpenComment>,
    gap: Gap,
    slot: Slot,
}

/// The length of the SGML tag that `text` starts with.
fn markup_length(text: &str) -> Option<usize> {
    let name = text.strip_prefix('<')?;
    if !name.starts_with(|c: char| c.is_ascii_alphabetic() || "/?!".contains(c)) {
        return None;
    }
    Some(text.find('>')? + 1)
}

/// The length of the markup that a line starts with. If no tree follows it, that is the whole line.
fn leading_markup(text: &str) -> Option<usize> {
    let mut rest = text[markup_length(text)?..].trim_start();
    while let Some(length) = markup_length(rest) {
        rest = rest[length..].trim_start();
    }
    if rest.starts_with('(') {
        Some(text.len() - rest.len())
    } else {
        Some(text.len())
    }
}

/// The length of a sentence's name, which a tab parts from its tree.
fn leading_name(line: &str) -> Option<usize> {
    let (name, rest) = line.split_at(line.find(['\t', ' ', '(', ')'])?);
    let is_name = !name.is_empty() && rest.starts_with('\t') && rest.trim_start().starts_with('(');
    is_name.then_some(name.len())
}

impl<I: Iterator<Item = Result<String>>> Lexer<I> {
    pub fn new(lines: I, is_silent: fn(&mut I) -> bool) -> Self {
        Lexer {
            lines,
            is_silent,
            line: 0,
            pending: VecDeque::new(),
            comment: None,
            gap: Gap::LineEnd,
            slot: Slot::Extra,
        }
    }

    /// The pending lexeme at `index`, read from the source if need be.
    pub fn peek(&mut self, index: usize) -> Result<Option<&Lexeme>> {
        while self.pending.len() <= index && self.read_line()? {}
        Ok(self.pending.get(index))
    }

    /// Whether the lexeme at `index` would have to be waited for.
    pub fn must_wait(&mut self, index: usize) -> Result<bool> {
        while self.pending.len() <= index {
            if (self.is_silent)(&mut self.lines) {
                return Ok(true);
            }
            if !self.read_line()? {
                break;
            }
        }
        Ok(false)
    }

    /// At the end of the source: the fault of a comment that is still open.
    pub fn unclosed_comment(&mut self) -> Option<Error> {
        let OpenComment { close, line } = self.comment.take()?;
        let cause = format!(
            "the comment that starts here has no {close}, so it hides the rest of the file"
        );
        Some(Error::input(cause).at_line(line))
    }

    fn read_line(&mut self) -> Result<bool> {
        let Some(line) = self.lines.next().transpose()? else {
            return Ok(false);
        };
        self.line += 1;
        let start = self.heading_length(&line);
        if start > 0 && !line.starts_with(char::is_whitespace) {
            self.gap = Gap::Heading;
        }
        self.lex(&line, start);
        let gap = if line.trim().is_empty() {
            Gap::BlankLine
        } else {
            Gap::LineEnd
        };
        self.gap = self.gap.max(gap);
        Ok(true)
    }

    /// How many bytes at the start of the line are no part of a tree. Where a label or a word is
    /// due, the line is not looked at, since either may be spelled like a comment.
    fn heading_length(&mut self, line: &str) -> usize {
        let text = line.trim_start();
        if self.comment.is_none() && self.slot == Slot::Extra && !text.starts_with('(') {
            if LINE_COMMENTS.iter().any(|start| text.starts_with(start)) {
                return line.len();
            }
            if let Some(length) = leading_markup(text) {
                return line.len() - text.len() + length;
            }
            let opened = BLOCK_COMMENTS
                .iter()
                .find(|(open, _)| text.starts_with(open));
            let Some((_, close)) = opened else {
                return leading_name(line).unwrap_or(0);
            };
            self.comment = Some(OpenComment {
                close,
                line: self.line,
            });
        }
        let Some(OpenComment { close, .. }) = self.comment else {
            return 0;
        };
        let Some(at) = line.find(close) else {
            return line.len();
        };
        self.comment = None;
        at + close.len()
    }

    fn lex(&mut self, line: &str, start: usize) {
        let mut column = line[..start].chars().count() + 1;
        let mut rest = &line[start..];
        while let Some(first) = rest.chars().next() {
            let mut length = first.len_utf8();
            if first == '(' {
                self.push(Piece::Open, column);
            } else if first == ')' {
                let is_escaped =
                    self.slot == Slot::Extra && line[..line.len() - rest.len()].ends_with('\\');
                if is_escaped {
                    self.push(Piece::EscapedClose, column);
                } else {
                    self.push(Piece::Close, column);
                }
            } else if first.is_whitespace() || first == '\u{feff}' {
                self.gap = self.gap.max(Gap::Space);
            } else if self.slot == Slot::Extra && rest.starts_with("</") && !rest.contains(')') {
                return;
            } else {
                length = self.word_length(rest);
                let word = rest[..length].trim_end();
                let word = if word.contains('(') {
                    word.replace("\\(", "(")
                } else {
                    word.to_owned()
                };
                self.push(Piece::Word(word), column);
                column += rest[..length].chars().count() - 1;
            }
            column += 1;
            rest = &rest[length..];
        }
    }

    /// A no-break or ideographic space ends a label, but inside a word it is part of the word.
    fn word_length(&self, text: &str) -> usize {
        if self.slot == Slot::Label {
            let ends = |c: char| c.is_whitespace() || matches!(c, '(' | ')' | '\u{feff}');
            return text.find(ends).unwrap_or(text.len());
        }
        let bytes = text.as_bytes();
        let ends = |&at: &usize| match bytes[at] {
            b'(' => bytes[at - 1] != b'\\',
            byte => byte == b')' || byte.is_ascii_whitespace(),
        };
        (1..bytes.len()).find(ends).unwrap_or(bytes.len())
    }

    fn push(&mut self, piece: Piece, column: usize) {
        self.slot = match piece {
            Piece::Open => Slot::Label,
            Piece::Word(_) if self.slot == Slot::Label => Slot::Word,
            _ => Slot::Extra,
        };
        self.pending.push_back(Lexeme {
            piece,
            place: Place {
                line: self.line,
                column,
            },
            gap: std::mem::replace(&mut self.gap, Gap::None),
        });
    }
}
