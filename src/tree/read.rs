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
    starts_line: bool,
    after_blank_line: bool,
}

impl Lexeme {
    fn may_start_tree(&self, margin: usize) -> bool {
        self.piece == Piece::Open && self.starts_line && self.column <= margin
    }

    fn error(&self, cause: impl Into<String>) -> Error {
        Error::input(cause).at(self.line, self.column)
    }
}

/// Reads trees from lines of text. The outer `Result` of an item is the source's own failure,
/// which ends the reading. The inner one is a malformed tree, after which the reading goes on.
///
/// After a tree on one line it reads no further, so it can serve a pipe.
pub struct TreeReader<I> {
    lines: I,
    line: usize,
    pending: VecDeque<Lexeme>,
    /// What will close the comment that is open, and the line where it opened.
    in_comment: Option<(&'static str, usize)>,
    last_line: usize,
    /// The column in which trees start.
    margin: usize,
    after_blank_line: bool,
    /// Whether earlier trees show that a bracket at the margin always starts a tree, or never need.
    margin_starts_tree: Option<bool>,
    one_line_trees: usize,
}

impl<I: Iterator<Item = Result<String>>> TreeReader<I> {
    /// A reader of `lines`, which come without their line ends.
    pub fn new(lines: I) -> Self {
        TreeReader {
            lines,
            line: 0,
            pending: VecDeque::new(),
            in_comment: None,
            last_line: 0,
            margin: 1,
            after_blank_line: false,
            margin_starts_tree: None,
            one_line_trees: 0,
        }
    }

    /// How many bytes at the start of the line are an LDC banner or a comment. A word can follow
    /// neither a closing bracket nor nothing, so only there is the line looked at.
    fn comment_length(&mut self, line: &str) -> usize {
        let text = line.trim_start();
        if self.in_comment.is_none()
            && self
                .pending
                .back()
                .is_none_or(|last| last.piece == Piece::Close)
        {
            if ["*x*", "//", "#", ";;", "%%"]
                .iter()
                .any(|start| text.starts_with(start))
            {
                return line.len();
            }
            let opened = [("/*", "*/"), ("/~*", "*~/"), ("<+", "+>")]
                .into_iter()
                .find(|(open, _)| text.starts_with(open));
            self.in_comment = opened.map(|(_, close)| (close, self.line));
        }
        let Some((close, _)) = self.in_comment else {
            return 0;
        };
        line.find(close)
            .inspect(|_| self.in_comment = None)
            .map_or(line.len(), |at| at + close.len())
    }

    fn lex(&mut self, text: &str) {
        let comment = self.comment_length(text);
        let mut word = None;
        let chars = text.char_indices().chain([(text.len(), ' ')]);
        for (column, (at, c)) in (1..).zip(chars).filter(|(_, (at, _))| *at >= comment) {
            // A no-break or ideographic space indents, but inside a word it is part of the word.
            let is_space = c.is_ascii_whitespace()
                || (c.is_whitespace() || c == '\u{feff}')
                    && (word.is_none() || self.expects_label());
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
        self.pending
            .back()
            .is_some_and(|last| last.piece == Piece::Open)
    }

    fn push(&mut self, piece: Piece, column: usize) {
        let after_blank_line = std::mem::take(&mut self.after_blank_line);
        let starts_line = std::mem::replace(&mut self.last_line, self.line) != self.line;
        self.pending.push_back(Lexeme {
            piece,
            line: self.line,
            column,
            starts_line,
            after_blank_line,
        });
    }

    /// The pending lexeme at `index`, read from the source if need be.
    fn peek(&mut self, index: usize) -> Result<Option<&Lexeme>> {
        while self.pending.len() <= index {
            let Some(line) = self.lines.next().transpose()? else {
                break;
            };
            self.line += 1;
            self.lex(&line);
        }
        Ok(self.pending.get(index))
    }

    /// Whether the lexeme at `index` is a bracket at the margin, and if so whether it surely starts
    /// a tree. Only a file with no indentation has such brackets inside its trees.
    fn at_margin(&mut self, index: usize) -> Result<Option<bool>> {
        let lexeme = &self.pending[index];
        if !lexeme.may_start_tree(self.margin) {
            return Ok(None);
        }
        let after_blank_line = lexeme.after_blank_line;
        let Some(next) = self.peek(index + 1)?.map(|next| next.piece.clone()) else {
            return Ok(Some(false));
        };
        let wraps = next == Piece::Open || matches!(&next, Piece::Word(label) if is_wrapper(label));
        // Until the layout is known, a line that starts as the open tree did is taken for another.
        let echoes = self.pending[index - 1].piece == Piece::Close && self.pending[1].piece == next;
        Ok(Some(
            wraps
                || self
                    .margin_starts_tree
                    .unwrap_or(after_blank_line || echoes),
        ))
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
                self.one_line_trees += usize::from(first == last);
                if first != last || self.one_line_trees == 2 && self.margin_starts_tree.is_none() {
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

    fn read(&mut self) -> Result<Option<Result<Located>>> {
        let Some(first) = self.peek(0)?.cloned() else {
            let unclosed = |(close, line)| {
                Error::input(format!(
                    "the comment that starts here has no {close}, so it hides the rest of the file"
                ))
                .at_line(line)
            };
            return Ok(self.in_comment.take().map(unclosed).map(Err));
        };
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
        if first.starts_line {
            self.margin = first.column;
        }
        let (length, balanced) = self.extent()?;
        let lexemes: Vec<Lexeme> = self.pending.drain(..length).collect();
        let is_on_one_line = lexemes[length - 1].line == first.line;
        // A bracket too many closes the tree early, and leaves its tail behind.
        if balanced && let Some(extra) = self.surplus_bracket(is_on_one_line)? {
            let margin = self.margin;
            while self
                .peek(0)?
                .is_some_and(|next| !next.may_start_tree(margin))
            {
                self.pending.pop_front();
            }
            let cause = format!(
                "the tree that starts on line {} has a closing bracket too many",
                first.line
            );
            return Ok(Some(Err(extra.error(cause))));
        }
        Ok(Some(build(lexemes).map(|tree| Located {
            tree,
            line: first.line,
        })))
    }

    /// The first closing bracket that closes nothing, before the next tree. The search passes only
    /// a few phrases, so that a line of many trees is read in linear time.
    fn surplus_bracket(&mut self, on_this_line: bool) -> Result<Option<Lexeme>> {
        let (mut depth, mut sisters, margin) = (0usize, 0, self.margin);
        for index in 0.. {
            if on_this_line && index == self.pending.len() || sisters > 20 {
                break;
            }
            let Some(lexeme) = self
                .peek(index)?
                .filter(|lexeme| !lexeme.may_start_tree(margin))
            else {
                break;
            };
            match lexeme.piece {
                Piece::Close if depth == 0 => return Ok(Some(lexeme.clone())),
                Piece::Close => depth -= 1,
                Piece::Open => (sisters, depth) = (sisters + usize::from(depth == 0), depth + 1),
                Piece::Word(_) => {}
            }
        }
        Ok(None)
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
            (
                Piece::Open,
                Some(Tree {
                    word: Some(word), ..
                }),
            ) => {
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
            (
                Piece::Word(more),
                Some(Tree {
                    label,
                    word: Some(word),
                    ..
                }),
            ) if label == "CODE" => {
                word.extend([" ", more]);
            }
            (Piece::Word(word), _) => {
                let cause = format!(
                    "the word {:?} has no tag of its own; a leaf is (TAG word)",
                    shorten(word)
                );
                return Err(lexeme.error(cause));
            }
            (Piece::Close, _) => {
                let Some(node) = stack.pop() else { break };
                if node.word.is_none() && node.children.is_empty() {
                    return Err(lexeme.error(format!(
                        "({}) holds neither a word nor a phrase",
                        shorten(&node.label)
                    )));
                }
                match stack.last_mut() {
                    Some(parent) => parent.children.push(node),
                    None => return Ok(node),
                }
            }
        }
        just_opened = opened;
    }
    let brackets = if stack.len() == 1 {
        "bracket"
    } else {
        "brackets"
    };
    Err(unclosed.error(format!(
        "the tree that starts here lacks {} closing {brackets}",
        stack.len()
    )))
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
        let first = trees
            .next()
            .ok_or_else(|| Error::new(ErrorKind::Input, "there is no tree"))???;
        match trees.next() {
            None => Ok(first.tree),
            Some(second) => Err(Error::input("there is more than one tree").at_line(second??.line)),
        }
    }
}
