//! Tree patterns, and searching with them.
#![no_main]

use std::sync::LazyLock;

use collins::{Pattern, Tree};
use collins_fuzz::{LEFT, TREE};

static HEADED: LazyLock<Tree> = LazyLock::new(|| {
    let mut tree = TREE.parse().unwrap();
    LEFT.mark_heads(&mut tree);
    tree
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(pattern) = text.parse::<Pattern>()
        && let Ok(matches) = pattern.find(&HEADED)
    {
        let words = HEADED.words().count();
        assert!(matches.iter().all(|found| found.span().end <= words));
    }
});
