use proptest::prelude::*;

use super::*;
use crate::testing::{edits, mangle, seeded};

/// Each tree's words, or its error.
fn read(text: &str) -> Vec<String> {
    let reader = TreeReader::new(text.lines().map(|line| Ok(line.to_owned())));
    let show = |found: Located| found.tree.words().collect::<Vec<_>>().join(" ");
    reader
        .map(|item| item.unwrap().map_or_else(|error| error.to_string(), show))
        .collect()
}

#[test]
fn reads_any_layout() {
    let text = "*x* Copyright (C) 1995 *x*\n/*\n(not a tree\n*/\n( (S\n\u{a0}\u{a0}(NN a)\u{a0}(NN b)))(S1 (NN c\u{a0}d))";
    assert_eq!(read(text), ["a b", "c\u{a0}d"]);
    assert_eq!(
        read("(S\n(NN e)\n(NN f))\n(S (NN g))\n(S (NN h))\n(S\n(NN i))"),
        ["e f", "g", "h", "i"]
    );
}

#[test]
fn one_fault_costs_one_tree() {
    let lacks = "line 1, column 1: the tree that starts here lacks 1 closing bracket";
    assert_eq!(read("( (S (NN a)\n  (NN b))\n( (S (NN c)))"), [lacks, "c"]);
    assert_eq!(
        read("(S (NP (NN a))\n(S (NN b))\n(S (NN c))"),
        [lacks, "b", "c"]
    );
    let surplus =
        "line 2, column 20: the tree that starts on line 1 has a closing bracket too many";
    assert_eq!(
        read("(S (NP (NN a)\n   (NN b))) (NN c) )\n(S (NN d))"),
        [surplus, "d"]
    );
    assert_eq!(
        read("( (S (NP (NN a))))\n   (VP (VB b))\n   (. .)))\n( (S (NN d)))")
            .last()
            .unwrap(),
        "d"
    );
    assert_eq!(
        read(" ( (S (NN a))\n# 2\n ( (S (NN b)))\n/* 3 */ ( (S (NN c)))")[1..],
        ["b", "c"]
    );
    let early = "line 4, column 14: the tree that starts on line 1 has a closing bracket too many";
    assert_eq!(
        read("(S\n  (NP (NN a)))\n  (VP (VB b))\n  (PP (IN c)))\n(S (NN d))"),
        [early, "d"]
    );
    assert!(
        read("(S (NN a))\n/* open\n(S (NN b))")[1]
            .starts_with("line 2: the comment that starts here has no */")
    );
    let untagged = "line 1, column 15: the word \"*\" has no tag of its own; a leaf is (TAG word)";
    assert_eq!(
        read("(S (NP -NONE- *) (NN a))\n(S (NN b))"),
        [untagged, "b"]
    );
}

#[test]
fn refuses_nesting_past_the_limit() {
    let nested = |depth: usize| format!("{}a{}", "(X ".repeat(depth), ")".repeat(depth));
    assert_eq!(read(&nested(MAX_DEPTH)), ["a"]);
    assert!(read(&nested(200_000))[0].ends_with("nested more than 1000 deep"));
}

#[test]
fn writes_any_word_as_one_leaf() {
    let tree = Tree::phrase(
        "X",
        [":-)", "a b", "", "c\\"]
            .map(|word| Tree::leaf("NN", word))
            .into(),
    );
    assert_eq!(
        tree.to_string(),
        "(X (NN :--RRB-) (NN a_b) (NN _) (NN c\\ ))"
    );
}

proptest! {
    #![proptest_config(seeded(2_000))]

    #[test]
    fn a_few_edits_lose_a_few_trees(edits in edits(), unwrapped in any::<bool>(), indented in any::<bool>()) {
        let lines = include_str!("../../tests/fixtures/toy.mrg").lines();
        let lines: Vec<_> = lines.map(|line| if unwrapped { &line[2..line.len() - 1] } else { line }).collect();
        let text = lines.join("\n").replace(" (VP", if indented { "\n    (VP" } else { " (VP" });
        let (whole, found) = (read(&text), read(&String::from_utf8_lossy(&mangle(text.as_bytes(), &edits))));
        let lost = whole.iter().filter(|words| !found.contains(words)).count();
        prop_assert!(lost <= 2 * edits.len(), "{found:#?}");
    }

    #[test]
    fn what_is_read_reads_back(text in "[() \na#*/\u{a0}]{0,60}") {
        for found in TreeReader::new(text.lines().map(|line| Ok(line.to_owned()))) {
            match found.unwrap() {
                Ok(found) => prop_assert_eq!(found.tree.to_string().parse::<Tree>().unwrap().nodes().count(), found.tree.nodes().count()),
                Err(error) => prop_assert!(error.line().is_some()),
            }
        }
    }
}
