//! A word or mark of the input.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A word or mark of the input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Token {
    pub(crate) text: String,
    pub(crate) tag: Option<String>,
    pub(crate) offsets: Option<Range<usize>>,
}

impl Token {
    /// A token with no tag.
    pub fn new(text: impl Into<String>) -> Self {
        Token {
            text: text.into(),
            tag: None,
            offsets: None,
        }
    }

    /// The same token with a part-of-speech tag, as an outside tagger would give it.
    pub fn with_tag(mut self, tag: impl Into<String>) -> Self {
        self.tag = Some(tag.into());
        self
    }

    /// The token as the user spelled it.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The tag that came with the input. The parser's own choice is in the tree.
    pub fn tag(&self) -> Option<&str> {
        self.tag.as_deref()
    }

    /// Where the token stands in raw text, in characters (Unicode scalar values, not bytes).
    pub fn offsets(&self) -> Option<Range<usize>> {
        self.offsets.clone()
    }
}

impl From<&str> for Token {
    fn from(text: &str) -> Self {
        Token::new(text)
    }
}

impl From<String> for Token {
    fn from(text: String) -> Self {
        Token::new(text)
    }
}
