use proptest::prelude::*;

use super::*;
use crate::testing::{edits, mangle, seeded};

/// Each tree's words, or its error.
fn read(text: &str) -> Vec<String> {
    let show = |found: Located| found.tree.words().collect::<Vec<_>>().join(" ");
    plain_trees(text)
        .map(|item| item.map_or_else(|error| error.to_string(), show))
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
fn brackets_that_balance_are_one_tree_whatever_stands_at_the_margin() {
    let regular =
        "(ROOT\n  (S (NN a)))\n(ROOT\n  (S (NN b)\n(VP (VB c))\n\n(S (VB d))\n    (. .)))";
    assert_eq!(read(regular), ["a", "b c d ."]);
    assert_eq!(
        read("(S (NN a))\n(S (NN b))\n(S (NN c)\n(S (NN d)))"),
        ["a", "b", "c d"]
    );
    assert_eq!(read("(TOP\n(ROOT\n(S (NN a))))"), ["a"]);
}

#[test]
fn no_piece_of_a_malformed_tree_is_kept() {
    for broken in [
        "(ROOT\n  (S (NN a)\n(VP (VB b))\n    (. .))",
        "(ROOT\n(S\n(NP (NN a))\n(VP (VB b)))",
        "(S\n(NP (NN a))\n(VP (VB b))",
        "(S\n(NP (NN a)))\n(VP (VB b))\n(. .))",
        "(S (NP (NN a)))\n   (VP (VB b)))",
    ] {
        let root = broken.split([' ', '\n']).next().unwrap();
        let found = read(&format!("{broken}\n{root} (NP (NN z)))"));
        assert!(found[0].contains("closing bracket"), "{found:?}");
        assert_eq!(found[1..], ["z"], "{broken}");
    }
}

#[test]
fn a_missing_bracket_is_not_made_up_for_by_a_later_tree() {
    let found = read("(S (NN a)\n(S (NN b))\n(S (NN c))\n(S (NN d)))\n(S (NN e))");
    assert_eq!([&found[1], &found[2], &found[4]], ["b", "c", "e"]);
    assert_eq!(found.len(), 5);
}

#[test]
fn a_backslash_escapes_a_bracket_if_the_tree_needs_it_to() {
    assert_eq!(read(r"(S (SYM :\)) (NN f\(x\)s) (SYM \())"), [":) f(x)s ("]);
    assert_eq!(read("(S (SYM \\))\n  (NN a))\n(S (NN b))"), [") a", "b"]);
    assert_eq!(read(r"(S (SYM \) (NN a\))"), [r"\ a\"]);
}

#[test]
fn passes_over_markup_and_numbers_between_trees() {
    let text = "<DOC>\n<DATE>1 May (Monday)</DATE>\n<S ID=1>( (S (NN a))) </S>\n<S ID=2>\n\
                (S (SYM <b>)\n  (SYM </b>))\n</S>\n17\t(S (NN c))";
    assert_eq!(read(text), ["a", "<b> </b>", "c"]);
    assert_eq!(read("#1\n(NP a\n#2 (see)\n  (NP (NN b))")[1..], ["b"]);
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
    fn what_is_read_reads_back(text in "[() \n\ta#*/<>\\\\\u{a0}]{0,60}") {
        for found in plain_trees(&text) {
            match found {
                Ok(found) => prop_assert_eq!(found.tree.to_string().parse::<Tree>().unwrap().nodes().count(), found.tree.nodes().count()),
                Err(error) => prop_assert!(error.line().is_some()),
            }
        }
    }
}
