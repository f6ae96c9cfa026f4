//! Head-rules files, and reading and preparing a tree by them.
#![no_main]

use collins::HeadRules;
use collins_fuzz::{TREE, read_treebank};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(rules) = HeadRules::from_source("input", text) {
        read_treebank(TREE, Some(&rules));
    }
});
