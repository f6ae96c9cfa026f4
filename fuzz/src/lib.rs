//! What the targets share.

use std::sync::LazyLock;

use collins::internal::io::Source;
use collins::internal::treebank::{ReadOptions, Trees};
use collins::{HeadRules, Tree};

/// A sentence with a gap, a coordination and punctuation.
pub const TREE: &str = "(TOP (S (NP-SBJ (NP (DT The) (NN cat)) (SBAR (WHNP-1 (WDT that)) \
    (S (NP-SBJ (PRP we)) (VP (VBD fed) (NP (-NONE- *T*-1)))))) (, ,) \
    (VP (VP (VBD ate)) (CC and) (VP (VBD slept))) (. .)))";

/// Rules that assume nothing, so that the dialect is the reader's own guess.
pub static LEFT: LazyLock<HeadRules> = LazyLock::new(|| HeadRules::load("left").unwrap());

/// Reads a treebank and prepares its trees for training. Every fault must have a line, and every
/// tree must be written so that it reads back.
pub fn read_treebank(text: &str, rules: Option<&HeadRules>) -> Vec<Tree> {
    let options = ReadOptions {
        rules,
        ..ReadOptions::default()
    };
    let mut entries = Trees::of_source(Source::from_text("input", text), &options, |_| {});
    let mut trees = Vec::new();
    loop {
        match entries.next_or_fault() {
            Ok(Some(Ok(entry))) => trees.push(entry.tree),
            Ok(Some(Err(fault))) => assert!(fault.line().is_some(), "{fault}"),
            Ok(None) | Err(_) => break,
        }
    }
    for tree in &trees {
        let again: Tree = tree.to_string().parse().unwrap();
        assert_eq!(again.nodes().count(), tree.nodes().count(), "{tree}");
        let prepared = entries.rules().unwrap().training_view(tree, 3, false);
        assert!(prepared.words().eq(tree.words()), "{tree}");
    }
    trees
}
