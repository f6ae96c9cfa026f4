//! Raw text to tokens and sentences, a line at a time.

use std::collections::VecDeque;

use super::boundary::{Ending, Layout, Next, ends_in_quoted_cry, keeps_period, names_speaker};
use super::conventions::Abbreviation;
use super::scan::{Kind, Scanner};
use super::{Conventions, Sentence, english, is_space};
use crate::io::{Line, Source};
use crate::{Error, Token};

/// The most tokens that running text may go without a sentence end. It bounds the memory used.
pub const MAX_RUN_TOKENS: usize = 100_000;

/// The tokens of one sentence, with their offsets in characters.
pub fn tokenize(text: &str, conventions: &Conventions) -> Vec<Token> {
    let mut splitter = Splitter::new(conventions);
    splitter.builder.finds_ends = false;
    splitter.push_text(text, 0, 1);
    splitter.end_sentence();
    splitter.pop().unwrap_or_default().tokens
}

/// The sentences of running text, with offsets in characters from its start.
pub fn sentences(text: &str, conventions: &Conventions) -> Vec<Vec<Token>> {
    let (mut source, mut splitter) = (Source::from_text("", text), Splitter::new(conventions));
    while let Ok(Some(line)) = source.next_part(text.len()) {
        splitter.push(&line);
    }
    splitter.end_sentence();
    splitter
        .builder
        .done
        .into_iter()
        .map(|sentence| sentence.tokens)
        .collect()
}

/// Takes lines, and gives each sentence once the token after it has been seen.
pub(crate) struct Splitter<'a> {
    scanner: Scanner<'a>,
    builder: Builder<'a>,
    layout: Layout,
    is_at_line_start: bool,
    /// The line that the current sentence starts, if it starts one.
    opened_line: Option<usize>,
}

/// Gathers tokens into sentences.
struct Builder<'a> {
    conventions: &'a Conventions,
    finds_ends: bool,
    current: Sentence,
    ending: Ending,
    /// Whether the last token ends in a period that may yet turn out to be a full stop.
    is_in_doubt: bool,
    /// A quoted question or cry, kept back in case the next words are `Mary asked`.
    quotation: Option<Sentence>,
    done: VecDeque<Sentence>,
}

impl<'a> Splitter<'a> {
    pub fn new(conventions: &'a Conventions) -> Self {
        let builder = Builder {
            conventions,
            finds_ends: true,
            current: Sentence::default(),
            ending: Ending::default(),
            is_in_doubt: false,
            quotation: None,
            done: VecDeque::new(),
        };
        let (scanner, layout) = (Scanner::new(conventions), Layout::default());
        Splitter {
            scanner,
            builder,
            layout,
            is_at_line_start: true,
            opened_line: None,
        }
    }

    pub fn push(&mut self, line: &Line) {
        if self.is_at_line_start && line.text.chars().all(is_space) {
            self.end_sentence();
            self.builder.ending = Ending::default();
            self.layout = Layout::default();
        } else if self.is_at_line_start {
            self.layout.start_line(&line.text);
        }
        self.push_text(&line.text, line.offset, line.number);
        self.is_at_line_start |= line.is_complete;
    }

    fn push_text(&mut self, text: &str, mut offset: usize, line: usize) {
        let builder = &mut self.builder;
        for chunk in text.split(is_space) {
            let (mut bytes, mut characters) = (0, 0);
            for cut in if chunk.is_empty() {
                &[]
            } else {
                self.scanner.scan(chunk)
            } {
                let next = Next {
                    text: &chunk[bytes..cut.bytes],
                    kind: cut.kind,
                    touches_last: bytes > 0,
                    touches_following: cut.bytes < chunk.len(),
                };
                builder.revise_last(Some(&next));
                let starts_line = std::mem::take(&mut self.is_at_line_start);
                if builder.finds_ends {
                    let (tokens, conventions) = (&builder.current.tokens, builder.conventions);
                    let fills_line = self.opened_line == Some(line - 1);
                    let breaks = starts_line
                        && self
                            .layout
                            .breaks(tokens, fills_line, chunk, &next, conventions);
                    if breaks || builder.ending.ends_before(tokens, &next, conventions) {
                        let may_go_on = !breaks && ends_in_quoted_cry(tokens);
                        builder.end_sentence();
                        builder.quotation = may_go_on.then(|| builder.done.pop_back()).flatten();
                    }
                    builder.end_if_endless();
                }
                if builder.current.tokens.is_empty() {
                    builder.current.line = line;
                    self.opened_line = starts_line.then_some(line);
                }
                builder.add(&next, offset + characters..offset + cut.characters);
                (bytes, characters) = (cut.bytes, cut.characters);
            }
            offset += characters + 1;
        }
    }

    pub fn pop(&mut self) -> Option<Sentence> {
        self.builder.done.pop_front()
    }

    /// Whether a line has ended in the midst of what may be a sentence.
    pub fn is_in_sentence(&self) -> bool {
        self.is_at_line_start && !self.builder.current.tokens.is_empty()
    }

    pub fn is_at_stop(&self) -> bool {
        self.builder.ending.is_at_stop()
    }

    pub fn end_sentence(&mut self) {
        self.builder.revise_last(None);
        self.builder.end_sentence();
    }
}

impl Builder<'_> {
    fn add(&mut self, next: &Next, offsets: std::ops::Range<usize>) {
        self.current.tokens.push(Token {
            offsets: Some(offsets),
            ..Token::new(next.text)
        });
        self.ending.advance(next);
        self.is_in_doubt = next.kind == Kind::Abbreviated(Abbreviation::Doubtful);
        let Some(mut quotation) = self.quotation.take() else {
            return;
        };
        match names_speaker(&self.current.tokens) {
            None => self.quotation = Some(quotation),
            Some(false) => self.done.push_back(quotation),
            Some(true) => {
                quotation.tokens.append(&mut self.current.tokens);
                self.current = quotation;
            }
        }
    }

    /// Cuts the last token in two, if what follows shows that it is `no` and `.`, or `it` and `s`.
    fn revise_last(&mut self, next: Option<&Next>) {
        let is_first = self.current.tokens.len() == 1;
        let Some(Token {
            text,
            offsets: Some(offsets),
            ..
        }) = self.current.tokens.last_mut()
        else {
            return;
        };
        let conventions = self.conventions;
        let (ending, kind) = if std::mem::take(&mut self.is_in_doubt) {
            let Some(stem) = text.strip_suffix('.') else {
                return;
            };
            if next.is_some_and(|next| keeps_period(stem, is_first, next, conventions)) {
                return;
            }
            (".", Kind::Mark)
        } else if matches!(text.as_str(), "its" | "Its")
            && conventions.is_english
            && conventions.splits_clitics
            && next.is_some_and(|next| {
                !next.touches_following && english::lists(english::AFTER_IT_IS, next.text)
            })
        {
            ("s", Kind::Word)
        } else {
            return;
        };
        text.pop();
        offsets.end -= 1;
        let offsets = offsets.end..offsets.end + 1;
        self.add(
            &Next {
                text: ending,
                kind,
                touches_last: true,
                touches_following: false,
            },
            offsets,
        );
    }

    fn end_if_endless(&mut self) {
        if self.current.tokens.len() >= MAX_RUN_TOKENS {
            let cause = format!(
                "no sentence ends within {MAX_RUN_TOKENS} tokens of here; a new one starts after them"
            );
            self.current
                .warnings
                .push(Error::input(cause).at_line(self.current.line));
            self.end_sentence();
        }
    }

    fn end_sentence(&mut self) {
        self.ending.end_sentence();
        self.done.extend(self.quotation.take());
        if !self.current.tokens.is_empty() {
            self.done.push_back(std::mem::take(&mut self.current));
        }
    }
}
