//! Bracketed trees in every dialect, and the head rules that are suggested from them.
#![no_main]

use collins_fuzz::{LEFT, read_treebank};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    // Choosing and suggesting rules cost far more than reading, so only some inputs get them.
    let is_thorough = bytes.len().is_multiple_of(8);
    let trees = read_treebank(&text, (!is_thorough).then_some(&*LEFT));
    if is_thorough && let Err(error) = LEFT.suggest(&trees) {
        assert!(error.line().is_none(), "the file is not valid: {error}");
    }
});
