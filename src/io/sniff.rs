//! Telling from bytes what they are: UTF-16, binary data, Western European text or another script.

use std::collections::BTreeSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    EUC_JP, ISO_8859_2, ISO_8859_4, ISO_8859_13, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1250,
    WINDOWS_1252, WINDOWS_1254, WINDOWS_1257, WINDOWS_1258,
};

use super::Encoding;

/// How much is looked at. The detector is slow, and learns nothing from more.
const SAMPLE: usize = 1 << 13;
/// The letters and signs of Portuguese, Spanish and Catalan in Windows-1252 that are other letters in
/// Central Europe: `ãõêàèòñïºª¿¡«»ÃÕÊÀÈÒÑ`. No language there makes do with those others.
const IBERIAN: &[u8] =
    b"\xe3\xf5\xea\xe0\xe8\xf2\xf1\xef\xba\xaa\xbf\xa1\xab\xbb\xc3\xd5\xca\xc0\xc8\xd2\xd1";

fn sample(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(SAMPLE)]
}

/// A control character that text has no use for. Escape colours logs, and 0x1a ends DOS files.
fn is_stray_control(unit: u32) -> bool {
    unit < 0x20 && !matches!(unit, 0x09..=0x0d | 0x1a | 0x1b)
}

/// The byte order, if these first bytes are UTF-16 with no byte-order mark.
pub(super) fn utf16(start: &[u8]) -> Option<Encoding> {
    let is_utf8 = std::str::from_utf8(start).is_ok();
    let score = |unit_of: fn([u8; 2]) -> u16| {
        let units = || {
            sample(start)
                .chunks_exact(2)
                .map(|pair| unit_of([pair[0], pair[1]]))
        };
        let is_unlikely =
            |unit: &u16| is_stray_control(u32::from(*unit)) || (0xe000..0xf900).contains(unit);
        let unpaired = char::decode_utf16(units()).filter(Result::is_err).count();
        let ascii = units().filter(|unit| *unit < 0x80).count();
        let has_space = units().any(|unit| matches!(unit, 0x0a | 0x0d | 0x20));
        // UTF-8 with one stray NUL also reads as UTF-16, but has its own spaces.
        let bare_spaces = units()
            .filter(|unit| *unit > 0xff && unit.to_le_bytes().contains(&b' '))
            .count();
        let is_one_line = bare_spaces == 0 && units().next_back() == Some(0x0a);
        let is_text = units().filter(is_unlikely).count() * 100 <= units().count()
            && unpaired <= 1
            && (ascii * 2 > units().count() || has_space && (ascii > 2 || is_one_line || !is_utf8))
            && bare_spaces <= ascii * 4;
        if is_text { ascii } else { 0 }
    };
    let (little, big) = (score(u16::from_le_bytes), score(u16::from_be_bytes));
    if big > little {
        Some(UTF_16BE)
    } else {
        (little > 0).then_some(UTF_16LE)
    }
}

/// Whether these first bytes are words in UTF-8, which would also pass for Chinese in UTF-16.
pub(super) fn is_spaced_utf8(start: &[u8]) -> bool {
    let start = sample(start);
    let is_invalid = std::str::from_utf8(start).is_err_and(|error| error.error_len().is_some());
    let spaces = start.iter().filter(|byte| **byte == b' ').count();
    !is_invalid && !start.contains(&0) && spaces * 30 > start.len()
}

/// What kind of file starts with these bytes, if the first few show that it is not plain text.
pub(super) fn binary_format(start: &[u8]) -> Option<&'static str> {
    let formats: [(&[u8], &str); 8] = [
        (b"%PDF-", "a PDF file; extract its text first"),
        (
            b"PK\x03\x04",
            "a zip archive or an office document; unpack it, or save it as plain text",
        ),
        (
            b"\xd0\xcf\x11\xe0",
            "an office document; save it as plain text",
        ),
        (
            b"\x28\xb5\x2f\xfd",
            "compressed with zstd; pipe it through zstdcat",
        ),
        (b"\xfd7zXZ\0", "compressed with xz; pipe it through xzcat"),
        (
            b"BZh91AY&SY",
            "compressed with bzip2; pipe it through bzcat",
        ),
        (b"\x89PNG", "a picture"),
        (b"\xff\xd8\xff", "a picture"),
    ];
    formats
        .iter()
        .find(|(magic, _)| start.starts_with(magic))
        .map(|(_, what)| *what)
}

/// Whether there are more control characters than damage to a text would explain.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    let bytes = sample(bytes);
    let controls = bytes
        .iter()
        .filter(|byte| is_stray_control(u32::from(**byte)))
        .count();
    match std::str::from_utf8(bytes) {
        Err(error) if error.error_len().is_some() => controls >= 2 && controls * 50 > bytes.len(),
        _ => controls >= 3 && controls * 10 > bytes.len() && bytes.contains(&0),
    }
}

/// Whether a run of bytes above ASCII makes no sense in Windows-1252, where accented letters and
/// punctuation stand in ones and twos among plain letters.
fn is_odd(run: &[u8], letter_before: bool, letter_after: bool) -> bool {
    let is_punctuation = |byte: &u8| matches!(byte, 0x85 | 0x91..=0x97 | 0xa0 | 0xab | 0xbb);
    let marks = run.iter().filter(|byte| is_punctuation(byte)).count();
    let letters = run.iter().filter(|byte| **byte >= 0xc0).count();
    let symbols = run.len() - marks - letters;
    if run
        .iter()
        .any(|byte| matches!(byte, 0x81 | 0x83 | 0x8d | 0x8f | 0x90 | 0x9d))
    {
        true
    } else if run.iter().all(|byte| *byte == run[0]) {
        letter_before
            && letter_after
            && matches!(run[0], 0xa3 | 0xa5 | 0xb1 | 0xb3 | 0xb6 | 0xb9 | 0xbf)
    } else if letter_before || letter_after {
        letters + symbols > 4 || symbols > 1
    } else {
        letters + symbols > 1
    }
}

/// The likely encoding of lines that are not UTF-8, unless that is Windows-1252. The detector alone
/// will not do: from a word or two, it takes `naïve` for Baltic.
pub(super) fn foreign_encoding(lines: &[u8]) -> Option<Encoding> {
    let lines = sample(lines);
    let (mut at, mut high, mut odd) = (0usize, 0, 0);
    for run in lines.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        let is_letter = |at: usize| lines.get(at).is_some_and(u8::is_ascii_alphabetic);
        if !run[0].is_ascii() {
            high += run.len();
            if is_odd(
                run,
                is_letter(at.wrapping_sub(1)),
                is_letter(at + run.len()),
            ) {
                odd += run.len();
            }
        }
        at += run.len();
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(lines, false);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let reads = |encoding: &Encoding| !encoding.decode_without_bom_handling(lines).1;
    // From a few words, the detector takes Japanese for an alphabet. Few alphabets use these bytes.
    let leads = lines
        .iter()
        .filter(|byte| matches!(byte, 0x81..=0x9f))
        .count();
    if guess.is_single_byte() && odd >= 4 && odd * 2 > high && leads * 3 > high && reads(&SHIFT_JIS)
    {
        return Some(SHIFT_JIS);
    }
    if guess == WINDOWS_1252 {
        return [EUC_JP, SHIFT_JIS]
            .into_iter()
            .find(reads)
            .filter(|_| odd >= 4 && odd * 2 > high);
    }
    let latin = [
        WINDOWS_1250,
        WINDOWS_1254,
        WINDOWS_1257,
        WINDOWS_1258,
        ISO_8859_2,
        ISO_8859_4,
        ISO_8859_13,
    ];
    if !latin.contains(&guess) {
        return (odd * 8 > high).then_some(guess);
    }
    // English has a borrowed name here and there; Polish or Turkish has its own letters all over.
    let differs = |byte: &&u8| {
        let read = |encoding: Encoding| {
            encoding
                .decode_without_bom_handling(std::slice::from_ref(*byte))
                .0
        };
        !byte.is_ascii() && read(guess) != read(WINDOWS_1252)
    };
    let own: Vec<&u8> = lines.iter().filter(differs).collect();
    let is_dense = own.len() * 60
        >= lines
            .iter()
            .filter(|byte| byte.is_ascii_lowercase())
            .count();
    let is_varied = own.iter().collect::<BTreeSet<_>>().len() >= 3;
    let is_iberian = own.iter().all(|byte| IBERIAN.contains(byte));
    (is_dense && !is_iberian && (is_varied || own.len() >= 2 && odd * 8 > high)).then_some(guess)
}
