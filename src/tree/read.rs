//! Reading bracketed trees, and finding the next one after a malformed one.

use std::collections::VecDeque;
use std::str::FromStr;

use super::{Tree, is_wrapper};
use crate::{Error, ErrorKind, Result};

/// The deepest nesting that is read. Code that walks a tree may recurse this far.
pub const MAX_DEPTH: usize = 1_000;

/// A tree and the line on which it starts.
#[derive(Clone, Debug)]
pub struct Located {
    /// The tree, just as written.
    pub tree: Tree,
    /// Counted from 1.
    pub line: usize,
}

#[derive(Clone, Debug, PartialEq)]
enum Piece {
    Open,
    Close,
    Word(String),
}

#[derive(Clone, Debug)]
struct Lexeme {
    piece: Piece,
    line: usize,
    column: usize,
    after_blank_line: bool,
}

impl Lexeme {
    fn error(&self, cause: impl Into<String>) -> Error {
        Error::input(cause).at(self.line, self.column)
    }
}

/// Reads trees from lines of text. The outer `Result` of an item is the source's own failure,
/// which ends the reading. The inner one is a malformed tree, after which the reading goes on.
///
/// It reads no further than the line on which a tree ends, so it can serve a pipe.
pub struct TreeReader<I> {
    lines: I,
    line: usize,
    pending: VecDeque<Lexeme>,
    in_comment: Option<&'static str>,
    after_blank_line: bool,
    /// Whether earlier trees show that a bracket in column 1 always starts a tree, or never need.
    margin_starts_tree: Option<bool>,
}

impl<I: Iterator<Item = Result<String>>> TreeReader<I> {
    /// A reader of `lines`, which come without their line ends.
    pub fn new(lines: I) -> Self {
        TreeReader {
            lines,
            line: 0,
            pending: VecDeque::new(),
            in_comment: None,
            after_blank_line: false,
            margin_starts_tree: None,
        }
    }

    /// Whether the line is an LDC banner or a CorpusSearch comment. These start a line; a word of
    /// a tree never does, unless the tree was hard-wrapped, so they count only between trees.
    fn is_comment(&mut self, line: &str, between_trees: bool) -> bool {
        let line = line.trim();
        let opens = [("/*", "*/"), ("/~*", "*~/"), ("<+", "+>")];
        if self.in_comment.is_none() && between_trees {
            self.in_comment = opens.iter().find(|(open, _)| line.starts_with(open)).map(|(_, close)| *close);
        }
        if let Some(close) = self.in_comment {
            if line.contains(close) {
                self.in_comment = None;
            }
            return true;
        }
        between_trees && ["*x*", "//", "#", ";;", "%%"].iter().any(|start| line.starts_with(start))
    }

    fn lex(&mut self, text: &str) {
        let mut word = None;
        let chars = text.char_indices().chain([(text.len(), ' ')]);
        for (column, (at, c)) in (1..).zip(chars) {
            // A no-break or ideographic space indents, but inside a word it is part of the word.
            let is_space = c.is_ascii_whitespace()
                || (c.is_whitespace() || c == '\u{feff}') && (word.is_none() || self.expects_label());
            if !is_space && c != '(' && c != ')' {
                word.get_or_insert((at, column));
                continue;
            }
            if let Some((start, column)) = word.take() {
                self.push(Piece::Word(text[start..at].trim_end().to_owned()), column);
            }
            match c {
                '(' => self.push(Piece::Open, column),
                ')' => self.push(Piece::Close, column),
                _ => {}
            }
        }
        self.after_blank_line |= text.trim().is_empty();
    }

    fn expects_label(&self) -> bool {
        self.pending.back().is_some_and(|last| last.piece == Piece::Open)
    }

    fn push(&mut self, piece: Piece, column: usize) {
        let after_blank_line = std::mem::take(&mut self.after_blank_line);
        self.pending.push_back(Lexeme { piece, line: self.line, column, after_blank_line });
    }

    /// The pending lexeme at `index`, read from the source if need be.
    fn peek(&mut self, index: usize) -> Result<Option<&Lexeme>> {
        while self.pending.len() <= index {
            let Some(line) = self.lines.next().transpose()? else { break };
            self.line += 1;
            if !self.is_comment(&line, self.pending.is_empty()) {
                self.lex(&line);
            }
        }
        Ok(self.pending.get(index))
    }

    /// Whether the lexeme at `index` is a bracket in column 1, and if so whether it surely starts
    /// a tree. Only a file with no indentation has such brackets inside its trees.
    fn at_margin(&mut self, index: usize) -> Result<Option<bool>> {
        let lexeme = &self.pending[index];
        if lexeme.piece != Piece::Open || lexeme.column != 1 {
            return Ok(None);
        }
        let after_blank_line = lexeme.after_blank_line;
        let wraps = self.peek(index + 1)?.is_some_and(|next| match &next.piece {
            Piece::Word(label) => is_wrapper(label),
            piece => *piece == Piece::Open,
        });
        Ok(Some(wraps || self.margin_starts_tree.unwrap_or(after_blank_line)))
    }

    /// How many pending lexemes make up the next tree, and whether its brackets balance.
    fn extent(&mut self) -> Result<(usize, bool)> {
        let (mut depth, mut index, mut first_at_margin) = (0usize, 0, None);
        while let Some(lexeme) = self.peek(index)? {
            match lexeme.piece {
                Piece::Open => depth += 1,
                Piece::Close => depth -= 1,
                Piece::Word(_) => {}
            }
            if depth == 0 {
                let (first, last) = (self.pending[0].line, self.pending[index].line);
                if first_at_margin.is_some() || first != last {
                    self.margin_starts_tree = Some(first_at_margin.is_none());
                }
                return Ok((index + 1, true));
            }
            if index > 0 {
                match self.at_margin(index)? {
                    Some(true) => return Ok((first_at_margin.unwrap_or(index), false)),
                    Some(false) => first_at_margin = first_at_margin.or(Some(index)),
                    None => {}
                }
            }
            index += 1;
        }
        if first_at_margin.is_some() {
            self.margin_starts_tree = Some(true);
        }
        Ok((first_at_margin.unwrap_or(index), false))
    }

    /// Drops what is pending up to the next bracket that may start a tree: one that is the first
    /// thing on its line, and no further in than `column`.
    fn skip_rest(&mut self, mut line: usize, column: usize) -> Result<()> {
        while let Some(next) = self.peek(0)? {
            if next.piece == Piece::Open && next.line > line && next.column <= column {
                break;
            }
            line = next.line;
            self.pending.pop_front();
        }
        Ok(())
    }

    fn read(&mut self) -> Result<Option<Result<Located>>> {
        let Some(first) = self.peek(0)?.cloned() else { return Ok(None) };
        if first.piece != Piece::Open {
            let cause = match &first.piece {
                Piece::Word(word) => format!("text outside any tree: {:?}", shorten(word)),
                _ => "a closing bracket that closes nothing".to_owned(),
            };
            while self.peek(0)?.is_some_and(|next| next.piece != Piece::Open) {
                self.pending.pop_front();
            }
            return Ok(Some(Err(first.error(cause))));
        }
        let (length, balanced) = self.extent()?;
        let lexemes: Vec<Lexeme> = self.pending.drain(..length).collect();
        let last_line = lexemes[length - 1].line;
        // A bracket too many closes the tree early, and leaves its tail on the line.
        if balanced && let Some(extra) = self.surplus_bracket() {
            self.skip_rest(last_line, first.column)?;
            let cause = format!("the tree that starts on line {} has a closing bracket too many", first.line);
            return Ok(Some(Err(extra.error(cause))));
        }
        Ok(Some(build(lexemes).map(|tree| Located { tree, line: first.line })))
    }

    /// The first closing bracket on the rest of the line that closes nothing. The search ends at
    /// the next wrapped tree, so that a line of many trees is read in linear time.
    fn surplus_bracket(&self) -> Option<Lexeme> {
        let (mut depth, mut siblings) = (0usize, 0);
        for (index, lexeme) in self.pending.iter().enumerate() {
            match lexeme.piece {
                Piece::Close if depth == 0 => return Some(lexeme.clone()),
                Piece::Close => depth -= 1,
                Piece::Open if depth > 0 => depth += 1,
                Piece::Open => {
                    siblings += 1;
                    if siblings > 8 || self.pending.get(index + 1)?.piece == Piece::Open {
                        return None;
                    }
                    depth = 1;
                }
                Piece::Word(_) => {}
            }
        }
        None
    }
}

fn shorten(word: &str) -> String {
    word.chars().take(40).collect()
}

/// Makes a tree of lexemes that start with an opening bracket and do not close it before the end.
fn build(lexemes: Vec<Lexeme>) -> Result<Tree> {
    let unclosed = lexemes[0].clone();
    let mut stack: Vec<Tree> = Vec::new();
    let mut just_opened = false;
    for mut lexeme in lexemes {
        let opened = lexeme.piece == Piece::Open;
        let depth = stack.len();
        match (&mut lexeme.piece, stack.last_mut()) {
            (Piece::Open, _) if depth == MAX_DEPTH => {
                return Err(lexeme.error(format!("the tree is nested more than {MAX_DEPTH} deep")));
            }
            (Piece::Open, Some(Tree { word: Some(word), .. })) => {
                let cause = format!(
                    "a bracket opens after the word {:?}; is a closing bracket missing?",
                    shorten(word)
                );
                return Err(lexeme.error(cause));
            }
            (Piece::Open, _) => stack.push(Tree::default()),
            (Piece::Word(label), Some(node)) if just_opened => node.label = std::mem::take(label),
            (Piece::Word(word), Some(node)) if node.word.is_none() && node.children.is_empty() => {
                node.word = Some(std::mem::take(word));
            }
            // CorpusSearch comments are free text.
            (Piece::Word(more), Some(Tree { label, word: Some(word), .. })) if label == "CODE" => {
                word.extend([" ", more]);
            }
            (Piece::Word(word), _) => {
                let cause =
                    format!("the word {:?} has no tag of its own; a leaf is (TAG word)", shorten(word));
                return Err(lexeme.error(cause));
            }
            (Piece::Close, _) => {
                let Some(node) = stack.pop() else { break };
                if node.word.is_none() && node.children.is_empty() {
                    return Err(
                        lexeme.error(format!("({}) holds neither a word nor a phrase", shorten(&node.label)))
                    );
                }
                match stack.last_mut() {
                    Some(parent) => parent.children.push(node),
                    None => return Ok(node),
                }
            }
        }
        just_opened = opened;
    }
    let brackets = if stack.len() == 1 { "bracket" } else { "brackets" };
    Err(unclosed.error(format!("the tree that starts here lacks {} closing {brackets}", stack.len())))
}

impl<I: Iterator<Item = Result<String>>> Iterator for TreeReader<I> {
    type Item = Result<Result<Located>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}

impl FromStr for Tree {
    type Err = Error;

    /// Reads exactly one tree.
    fn from_str(text: &str) -> Result<Tree> {
        let mut trees = TreeReader::new(text.lines().map(|line| Ok(line.to_owned())));
        let first = trees.next().ok_or_else(|| Error::new(ErrorKind::Input, "there is no tree"))???;
        match trees.next() {
            None => Ok(first.tree),
            Some(second) => Err(Error::input("there is more than one tree").at_line(second??.line)),
        }
    }
}
