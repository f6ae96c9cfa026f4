//! One spelling for all that a model should take for the same token.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

const ESCAPES: [(&str, &str); 8] = [
    ("-LRB-", "("),
    ("-RRB-", ")"),
    ("-LSB-", "["),
    ("-RSB-", "]"),
    ("-LCB-", "{"),
    ("-RCB-", "}"),
    ("\\/", "/"),
    ("\\*", "*"),
];

const QUOTES: [(&str, &str); 3] = [("``", "\""), ("''", "\""), ("`", "'")];

fn replace_all<'a>(mut word: Cow<'a, str>, spellings: &[(&str, &str)]) -> Cow<'a, str> {
    for (spelling, meaning) in spellings {
        if word.contains(spelling) {
            word = word.replace(spelling, meaning).into();
        }
    }
    word
}

/// The word with real brackets, slashes and stars for the Penn Treebank's escapes.
pub(crate) fn unescape(word: &str) -> Cow<'_, str> {
    replace_all(word.into(), &ESCAPES)
}

/// A mark that only guides the layout: a soft hyphen, a zero-width space, a sign of direction.
pub(super) fn is_invisible(c: char) -> bool {
    matches!(
        c,
        '\u{ad}' | '\u{61c}' | '\u{180e}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}'
    ) || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}

/// Whether there is nothing to see. Joiners and variation selectors only shape what is next to them.
pub(super) fn is_blank(text: &str) -> bool {
    let is_shaping = |c| {
        matches!(
            c,
            '\u{34f}' | '\u{200c}' | '\u{200d}' | '\u{fe00}'..='\u{fe0f}'
        )
    };
    text.chars()
        .all(|c| super::is_space(c) || is_invisible(c) || is_shaping(c))
}

/// The plain form of a quotation mark, apostrophe or hyphen. Any other character is its own.
pub(super) fn plain(c: char) -> char {
    match c {
        '“' | '”' | '„' | '‟' | '«' | '»' | '＂' => '"',
        '‘' | '’' | '‚' | '‛' | '‹' | '›' | 'ʼ' | '´' => '\'',
        '\u{2010}'..='\u{2012}' => '-',
        _ => c,
    }
}

/// How a model sees a token: composed (NFC), with straight quotes, real brackets and slashes for
/// the Penn Treebank's escapes, `...` for `…` and `--` for a dash. Case is kept.
pub fn fold(word: &str) -> Cow<'_, str> {
    let is_plain = |byte: u8| byte.is_ascii() && !matches!(byte, b'-' | b'\\' | b'`' | b'\'');
    if word.bytes().all(is_plain) {
        return word.into();
    }
    let mut folded = Cow::from(word);
    if !word.is_ascii() && !word.chars().all(is_invisible) {
        let mut composed = String::with_capacity(word.len());
        for c in word.chars().filter(|c| !is_invisible(*c)).nfc() {
            match c {
                '…' => composed.push_str("..."),
                '—' | '–' | '―' => composed.push_str("--"),
                _ => composed.push(plain(c)),
            }
        }
        folded = composed.into();
    }
    let folded = replace_all(replace_all(folded, &ESCAPES), &QUOTES);
    if folded == "---" { "--".into() } else { folded }
}
