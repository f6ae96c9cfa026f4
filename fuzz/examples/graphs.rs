//! TIGER-XML and NEGRA export.
#![no_main]

use collins_fuzz::{LEFT, read_treebank};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    // A first line keeps the input in one of the two formats.
    let start = if text.starts_with('<') {
        "<corpus><annotation/>\n"
    } else {
        "#FORMAT 4\n"
    };
    read_treebank(&format!("{start}{text}"), Some(&LEFT));
});
