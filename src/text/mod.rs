//! Text as people have it, cut into sentences and tokens.

mod boundary;
mod conventions;
mod english;
mod fold;
mod period;
pub(crate) mod pretokenized;
mod private;
mod scan;
mod split;
mod terminal;
mod token;
mod unspaced;
mod word;

pub use conventions::Conventions;
pub use fold::fold;
pub(crate) use fold::unescape;
pub use private::is_private;
pub(crate) use split::Splitter;
pub use split::{MAX_RUN_TOKENS, sentences, tokenize};
pub(crate) use terminal::without_escapes;
pub use token::Token;

use crate::Error;

/// A sentence of the input.
#[derive(Clone, Debug, Default)]
pub struct Sentence {
    /// None for a blank line, and for what could not be read but keeps its place.
    pub tokens: Vec<Token>,
    /// The line on which it starts, counted from 1.
    pub line: usize,
    /// What was amiss in the input here, each with its file and line.
    pub warnings: Vec<Error>,
}

impl Sentence {
    /// Its size in tokens. A token may be as long as a line, so its bytes count too.
    pub fn weight(&self) -> usize {
        let tokens = self.tokens.iter();
        tokens.map(|token| 1 + token.text().len() / 64).sum()
    }
}

/// Whether `c` parts words in raw text. A byte-order mark turns up wherever files were joined.
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || c.is_control() || c == '\u{feff}'
}
