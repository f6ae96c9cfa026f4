//! Passing over the escape sequences that colour a log or a terminal's output.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::Range;

const ESCAPE: char = '\x1b';
/// The most bytes in a sequence. It bounds the search for the end of a link.
const LONGEST: usize = 2_048;

/// The length in bytes of the sequence that `text` starts with, if it is a whole one.
fn sequence_length(text: &str) -> Option<usize> {
    let bytes = &text.as_bytes()[..text.len().min(LONGEST)];
    let is_parameter = |byte: &&u8| matches!(byte, b'0'..=b'?');
    match bytes {
        // Colours and moves of the cursor.
        [_, b'[', rest @ ..] => {
            let parameters = rest.iter().take_while(is_parameter).count();
            matches!(rest.get(parameters)?, b'@'..=b'~').then_some(parameters + 3)
        }
        // Links and window titles.
        [_, b']', rest @ ..] => {
            let end = rest.iter().position(u8::is_ascii_control)?;
            match rest[end..] {
                [0x07, ..] => Some(end + 3),
                [0x1b, b'\\', ..] => Some(end + 4),
                _ => None,
            }
        }
        // The choice of a character set, which `tput sgr0` writes.
        [_, b'(' | b')', b'B' | b'0', ..] => Some(3),
        _ => None,
    }
}

/// A sequence that was taken out, in characters.
struct Gap {
    /// Its place in what is left.
    at: usize,
    length: usize,
}

/// Takes the sequences out of a text, piece by piece, and remembers where they were.
#[derive(Default)]
pub(crate) struct Escapes {
    gaps: VecDeque<Gap>,
    /// The characters in all gaps so far, and in those that [`restore`](Self::restore) has passed.
    removed: usize,
    passed: usize,
}

impl Escapes {
    /// What is left of a piece that starts at `offset`, and where that starts in all that is left.
    pub fn remove<'t>(&mut self, text: &'t str, offset: usize) -> (Cow<'t, str>, usize) {
        let start = offset - self.removed;
        if !text.contains(ESCAPE) {
            return (text.into(), start);
        }
        let (mut kept, mut at, mut rest) = (String::new(), start, text);
        while let Some(c) = rest.chars().next() {
            if c == ESCAPE
                && let Some(bytes) = sequence_length(rest)
            {
                let length = rest[..bytes].chars().count();
                self.gaps.push_back(Gap { at, length });
                self.removed += length;
                rest = &rest[bytes..];
            } else {
                kept.push(c);
                at += 1;
                rest = &rest[c.len_utf8()..];
            }
        }
        (kept.into(), start)
    }

    /// The place in the whole text of a span of what is left. Spans must come in order.
    pub fn restore(&mut self, span: Range<usize>) -> Range<usize> {
        self.place(span.start)..self.place(span.end - 1) + 1
    }

    fn place(&mut self, character: usize) -> usize {
        while let Some(gap) = self.gaps.front().filter(|gap| gap.at <= character) {
            self.passed += gap.length;
            self.gaps.pop_front();
        }
        character + self.passed
    }
}

/// The text as a terminal would show it.
pub(crate) fn without_escapes(text: &str) -> Cow<'_, str> {
    Escapes::default().remove(text, 0).0
}
