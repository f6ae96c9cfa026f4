//! Cutting words into the transformer's pieces.

use std::ops::Range;

use tokenizers::Tokenizer;

use super::config::Config;

/// Of a longer word, only the first and last pieces are read.
const WORD_PIECES: usize = 8;
/// In a whole text, only so many of a word's letters are read.
const WORD_LETTERS: usize = 40;

pub(super) struct Cutter {
    tokenizer: Tokenizer,
    /// The pieces that open and close a text.
    marks: [u32; 2],
}

/// As much of a sentence as the transformer takes at once.
#[derive(Default)]
pub(super) struct Window {
    pub pieces: Vec<u32>,
    /// Each word's places in `pieces`. The marks, once added, count as the first word and the last.
    pub words: Vec<Range<usize>>,
}

/// Whether running text would have a space between the two words.
fn is_spaced(before: &str, word: &str) -> bool {
    let closes = word.starts_with(['.', ',', ';', ':', '!', '?', ')', ']', '}', '%', '\''])
        && !word.contains(char::is_numeric);
    !(closes || word == "-" || ["(", "[", "{", "$", "-"].contains(&before))
}

/// A letter or mark of a script that is written without spaces.
fn is_wide(c: char) -> bool {
    crate::text::is_unspaced(c) || matches!(c, '\u{3000}'..='\u{30ff}' | '\u{ff01}'..='\u{ff5e}')
}

impl Cutter {
    pub fn read(json: &[u8]) -> tokenizers::Result<Cutter> {
        let mut tokenizer = Tokenizer::from_bytes(json)?;
        tokenizer.with_padding(None).with_truncation(None)?;
        // A user's `<s>` or `[SEP]` is text like any other.
        tokenizer.set_encode_special_tokens(true);
        let marks = tokenizer.encode_fast("", true)?.get_ids().try_into();
        let marks = marks.map_err(|_| "it does not mark both ends of a text")?;
        Ok(Cutter { tokenizer, marks })
    }

    /// All the pieces, and each word's places among them. Two words that are written together may share one.
    fn of_text(&self, words: &[String]) -> Window {
        let (mut text, mut bytes) = (String::new(), Vec::new());
        for (at, word) in words.iter().enumerate() {
            let is_joined = |before: &String| {
                !is_spaced(before, word)
                    || word.eq_ignore_ascii_case("n't")
                    || before.ends_with(is_wide)
                    || word.starts_with(is_wide)
            };
            if !words[..at].last().is_some_and(is_joined) {
                text.push(' ');
            }
            let start = text.len();
            text.extend(word.chars().take(WORD_LETTERS));
            bytes.push(start..text.len());
        }
        let encoded = self.tokenizer.encode(text, false).unwrap_or_default();
        let places = |word: Range<usize>| {
            let offsets = encoded.get_offsets();
            let first = offsets.partition_point(|piece| piece.1 <= word.start);
            first
                ..offsets
                    .partition_point(|piece| piece.0 < word.end)
                    .clamp(first, first + WORD_LETTERS)
        };
        Window {
            pieces: encoded.get_ids().to_vec(),
            words: bytes.into_iter().map(places).collect(),
        }
    }

    /// The same as format 2 had it, where a word of any script has a space before it.
    fn of_words(&self, config: &Config, words: &[String]) -> Window {
        let mut all = Window::default();
        for (at, word) in words.iter().enumerate() {
            let start = all.pieces.len();
            all.pieces.extend(self.pieces(
                config,
                word,
                at == 0 || is_spaced(&words[at - 1], word),
            ));
            all.words.push(start..all.pieces.len());
        }
        all
    }

    /// Each word is cut by itself, so that no piece belongs to two. It may have none.
    fn pieces(&self, config: &Config, word: &str, is_spaced: bool) -> Vec<u32> {
        let mut text = String::from(if is_spaced { " " } else { "" });
        text.extend(word.chars().take(100));
        let encoded = self.tokenizer.encode_fast(text, false);
        let mut pieces = encoded.map_or(Vec::new(), |encoded| encoded.get_ids().to_vec());
        pieces.retain(|&piece| (piece as usize) < config.vocab_size);
        if pieces.len() > WORD_PIECES {
            pieces.drain(WORD_PIECES / 2..pieces.len() - WORD_PIECES / 2);
        }
        pieces
    }

    pub fn windows(&self, config: &Config, words: &[&str], is_as_format_2: bool) -> Vec<Window> {
        // Text in capitals would be cut to shreds.
        let shouts = words.len() > 1 && !words.iter().any(|word| word.contains(char::is_lowercase));
        let words: Vec<String> = words
            .iter()
            .map(|word| {
                if shouts {
                    word.to_lowercase()
                } else {
                    word.to_string()
                }
            })
            .collect();
        let all = if is_as_format_2 {
            self.of_words(config, &words)
        } else {
            self.of_text(&words)
        };
        // `taken` is the first of all the pieces that is not in a window yet.
        let (mut windows, mut window, mut taken) = (Vec::new(), Window::default(), 0);
        let room = config.window() - self.marks.len();
        for own in all.words {
            let own = own.start..own.end.min(own.start + room);
            if window.pieces.len() + own.end.saturating_sub(taken) > room {
                windows.push(std::mem::take(&mut window));
                taken = own.start;
            }
            window.pieces.extend(&all.pieces[taken..own.end.max(taken)]);
            taken = taken.max(own.end);
            let end = window.pieces.len();
            window.words.push(end - own.len()..end);
        }

        windows.push(window);
        windows.iter_mut().for_each(|window| self.add_marks(window));
        windows
    }

    fn add_marks(&self, window: &mut Window) {
        window.pieces.insert(0, self.marks[0]);
        window.pieces.push(self.marks[1]);
        for word in &mut window.words {
            *word = word.start + 1..word.end + 1;
        }
        let end = window.pieces.len();
        window.words.insert(0, 0..1);
        window.words.push(end - 1..end);
    }
}
