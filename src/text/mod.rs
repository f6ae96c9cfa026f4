//! Text as people have it: bytes to lines, lines to sentences and tokens, and results back to files.

mod atomic;
mod boundary;
mod bytes;
mod conventions;
mod decode;
mod english;
mod fold;
mod input;
mod ordered;
mod pretokenized;
mod private;
mod scan;
mod sniff;
mod source;
mod split;
mod unspaced;
mod word;

pub use atomic::{AtomicFile, remove_unfinished_files};
pub use conventions::Conventions;
pub use decode::{Encoding, encoding_named};
pub use fold::fold;
pub use input::{InputKind, Sentences};
pub use ordered::map_ordered;
pub use private::is_private;
pub use source::{MAX_LINE_BYTES, Source};
pub use split::{MAX_RUN_TOKENS, sentences, tokenize};

use crate::{Error, Token};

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

/// Whether `c` parts words in raw text. A byte-order mark turns up wherever files were joined.
fn is_space(c: char) -> bool {
    c.is_whitespace() || c.is_control() || c == '\u{feff}'
}
