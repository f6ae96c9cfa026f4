//! Running text to sentences.

use std::collections::VecDeque;

use super::source::Line;
use super::{Conventions, Sentence, Source, is_space};
use crate::Token;

/// The most tokens that running text may go without a sentence end.
pub const MAX_RUN_TOKENS: usize = 100_000;

/// The tokens of one sentence, with their offsets in characters.
pub fn tokenize(text: &str, conventions: &Conventions) -> Vec<Token> {
    let (mut tokens, mut in_word) = (Vec::<Token>::new(), false);
    for (at, c) in text.chars().enumerate() {
        let is_letter = c.is_alphanumeric() || c == '-' && !conventions.splits_hyphens;
        match tokens.last_mut() {
            Some(Token { text, offsets: Some(offsets), .. }) if in_word && is_letter => {
                text.push(c);
                offsets.end += 1;
            }
            _ if is_space(c) => {}
            _ => tokens.push(Token { offsets: Some(at..at + 1), ..Token::new(c) }),
        }
        in_word = is_letter;
    }
    tokens
}

/// The sentences of running text, with offsets in characters from its start.
pub fn sentences(text: &str, conventions: &Conventions) -> Vec<Vec<Token>> {
    let (mut source, mut splitter) = (Source::from_text("", text), Splitter::new(conventions));
    while let Ok(Some(line)) = source.next_part(text.len()) {
        splitter.push(&line);
    }
    splitter.end_sentence();
    splitter.done.into_iter().map(|sentence| sentence.tokens).collect()
}

pub(super) struct Splitter<'a> {
    conventions: &'a Conventions,
    current: Sentence,
    done: VecDeque<Sentence>,
}

impl<'a> Splitter<'a> {
    pub fn new(conventions: &'a Conventions) -> Self {
        Splitter { conventions, current: Sentence::default(), done: VecDeque::new() }
    }

    pub fn push(&mut self, line: &Line) {
        for mut token in tokenize(&line.text, self.conventions) {
            token.offsets = token.offsets.map(|span| span.start + line.offset..span.end + line.offset);
            if !self.is_in_sentence() {
                self.current.line = line.number;
            }
            self.current.tokens.push(token);
            if self.is_at_stop() {
                self.end_sentence();
            }
        }
    }

    pub fn pop(&mut self) -> Option<Sentence> {
        self.done.pop_front()
    }

    pub fn is_in_sentence(&self) -> bool {
        !self.current.tokens.is_empty()
    }

    pub fn is_at_stop(&self) -> bool {
        self.current.tokens.last().is_some_and(|last| matches!(last.text(), "." | "!" | "?"))
    }

    pub fn end_sentence(&mut self) {
        if self.is_in_sentence() {
            self.done.push_back(std::mem::take(&mut self.current));
        }
    }
}
