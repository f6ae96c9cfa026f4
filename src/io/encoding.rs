//! Bytes to characters, as they arrive.

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::bytes::BLOCK;
use super::sniff;
use crate::{Error, Result};

/// A character encoding.
pub type Encoding = &'static encoding_rs::Encoding;

/// The encoding with this name, as the web, `iconv` or Python spells it.
pub fn encoding_named(name: &str) -> Result<Encoding> {
    let dashed = name.trim().to_ascii_lowercase().replace('_', "-");
    let bare = dashed.replace('-', "");
    let alias = match bare.as_str() {
        "utf8sig" => "utf-8",
        "utf16" | "utf16le" => "utf-16le",
        "utf16be" => "utf-16be",
        "cp932" | "shiftjis" => "shift_jis",
        "eucjp" | "ujis" => "euc-jp",
        "iso2022jp" | "jis" => "iso-2022-jp",
        "cp936" => "gbk",
        "cp949" | "euckr" => "euc-kr",
        "cp950" => "big5",
        "macroman" => "macintosh",
        other => other,
    };
    let known = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
    [name, &dashed, alias].into_iter().find_map(known).ok_or_else(|| {
        Error::options(format!(
            "unknown encoding {name:?}; some known ones are utf-8, utf-16le, utf-16be, windows-1252, \
             latin1, shift_jis, euc-jp, gbk, big5, euc-kr and koi8-r"
        ))
    })
}

enum Mode {
    /// Too little has come to tell.
    Starting(Option<Encoding>),
    /// Named by the user, or shown by the first bytes.
    Fixed(encoding_rs::Decoder),
    /// UTF-8 or Windows-1252. Each line is judged alone, because a stream may show which only after
    /// gigabytes of ASCII, and because corpora are joined from files of both kinds.
    ByLine,
}

pub(super) struct Decoder {
    mode: Mode,
    held: Vec<u8>,
    saw_utf8: bool,
    saw_western: bool,
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// How many bytes can be decoded before more have come: whole lines, or part of a long one.
fn ready_length(bytes: &[u8]) -> usize {
    if let Some(end) = bytes.iter().rposition(is_line_end) {
        return end + 1;
    }
    if bytes.len() < BLOCK {
        return 0;
    }
    let starts_character = |at: &usize| bytes[*at] & 0xc0 != 0x80;
    (bytes.len() - 4..bytes.len())
        .rfind(starts_character)
        .unwrap_or(bytes.len())
}

/// Whether a line that is not valid UTF-8 is that all the same, but for a stray byte or two.
fn is_mostly_utf8(line: &[u8]) -> bool {
    let wide = line
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars())
        .filter(|c| !c.is_ascii())
        .count();
    let stray: usize = line.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    wide >= 2 * stray || wide == 1 && stray == 1
}

fn needs_option(encoding: Encoding) -> Error {
    let name = encoding.name().to_ascii_lowercase();
    Error::input(format!(
        "the text is not UTF-8, UTF-16 or Windows-1252; name its encoding, probably with --encoding {name}"
    ))
}

fn binary(what: &str) -> Error {
    Error::input(format!("this is binary data, not text{what}"))
}

impl Decoder {
    pub fn new(encoding: Option<Encoding>) -> Self {
        Decoder {
            mode: Mode::Starting(encoding),
            held: Vec::new(),
            saw_utf8: false,
            saw_western: false,
        }
    }

    /// Whether part of a line has come that is not decoded yet.
    pub fn holds_bytes(&self) -> bool {
        !self.held.is_empty()
    }

    /// Whether both UTF-8 and Windows-1252 have been read.
    pub fn is_mixed(&self) -> bool {
        self.saw_utf8 && self.saw_western
    }

    /// Decodes a block; an empty one is the end. On failure, `out` has the text before the fault.
    pub fn feed(&mut self, block: &[u8], out: &mut String) -> Result<()> {
        let is_last = block.is_empty();
        self.held.extend_from_slice(block);
        if let Mode::Starting(named) = self.mode {
            if !is_last && self.held.len() < 256 && !self.held.iter().any(is_line_end) {
                return Ok(());
            }
            self.mode = self.choose(named)?;
        }
        let mut bytes = std::mem::take(&mut self.held);
        if let Mode::Fixed(decoder) = &mut self.mode {
            out.reserve(
                decoder
                    .max_utf8_buffer_length_without_replacement(bytes.len())
                    .unwrap_or_default(),
            );
            return match decoder
                .decode_to_string_without_replacement(&bytes, out, is_last)
                .0
            {
                DecoderResult::InputEmpty => Ok(()),
                _ => Err(Error::input(format!(
                    "the text is not valid {}; if it is in another encoding, name that with --encoding",
                    decoder.encoding().name()
                ))),
            };
        }
        let whole = if is_last {
            bytes.len()
        } else {
            ready_length(&bytes)
        };
        self.held = bytes.split_off(whole);
        self.decode_lines(&bytes, out)
    }

    fn choose(&mut self, named: Option<Encoding>) -> Result<Mode> {
        let start = &self.held;
        let fixed = |encoding: Encoding| Ok(Mode::Fixed(encoding.new_decoder()));
        if start.starts_with(b"\xff\xfe\0\0") || start.starts_with(b"\0\0\xfe\xff") {
            return Err(Error::input(
                "the text is UTF-32; convert it with `iconv -f utf-32 -t utf-8`",
            ));
        }
        if let Some(format) = sniff::binary_format(start) {
            return Err(binary(&format!(": it is {format}")));
        }
        if let Some((marked, length)) = encoding_rs::Encoding::for_bom(start) {
            if marked != UTF_8 || named.is_some() {
                return fixed(marked);
            }
            self.held.drain(..length);
            return Ok(Mode::ByLine);
        }
        // "UTF-16" names no byte order, and each order can be read as the other without an error.
        if let Some(utf16) = sniff::utf16(start) {
            return fixed(utf16);
        }
        if let Some(named) = named.filter(|named| [UTF_16LE, UTF_16BE].contains(named)) {
            if sniff::is_spaced_utf8(start) {
                return Ok(Mode::ByLine);
            }
            return fixed(named);
        }
        if sniff::is_binary(start) {
            return Err(binary(""));
        }
        named.map_or(Ok(Mode::ByLine), fixed)
    }

    fn decode_lines(&mut self, bytes: &[u8], out: &mut String) -> Result<()> {
        if let Ok(text) = std::str::from_utf8(bytes)
            && !text.contains("\x1b$B")
        {
            self.saw_utf8 |= !text.is_ascii();
            out.push_str(text);
            return Ok(());
        }
        let lines = || bytes.split_inclusive(is_line_end);
        let is_legacy = |line: &&[u8]| std::str::from_utf8(line).is_err() && !is_mostly_utf8(line);
        let legacy: Vec<u8> = lines().filter(is_legacy).flatten().copied().collect();
        let foreign = sniff::foreign_encoding(&legacy);
        let is_binary = sniff::is_binary(&legacy);
        for line in lines() {
            if line.windows(3).any(|three| three == b"\x1b$B") {
                return Err(needs_option(encoding_rs::ISO_2022_JP));
            }
            if is_binary && !line.is_ascii() {
                return Err(binary(""));
            }
            if let Some(encoding) = foreign.filter(|_| !line.is_ascii()) {
                return Err(needs_option(encoding));
            }
            if is_legacy(&line) {
                self.push_western(line, out);
                continue;
            }
            for chunk in line.utf8_chunks() {
                self.saw_utf8 |= !chunk.valid().is_ascii();
                out.push_str(chunk.valid());
                self.push_western(chunk.invalid(), out);
            }
        }
        Ok(())
    }

    fn push_western(&mut self, bytes: &[u8], out: &mut String) {
        self.saw_western |= !bytes.is_empty();
        out.push_str(&WINDOWS_1252.decode_without_bom_handling(bytes).0);
    }
}
