//! Patterns against known answers. `properties` checks them against `reference`.

mod properties;
mod reference;

use super::read::MAX_NESTING;
use super::{Match, Pattern};
use crate::{ErrorKind, Tree};

const SENTENCE: &str = "(TOP (S (NP-SBJ-1 (DT The) (JJ old) (NN dog)) \
    (VP (VBD was) (VP (VBN seen) (NP (-NONE- *-1)) (PP (IN by) (NP (PRP us))))) (. .)))";

fn label<'a>(found: &Match<'a>) -> &'a str {
    let word = found.tree().word().filter(|_| found.is_word());
    word.unwrap_or(found.tree().label())
}

/// The labels of the matches, each with what its names and variables stand for.
fn search(pattern: &str, tree: &Tree) -> String {
    let pattern: Pattern = pattern.parse().unwrap();
    let mut shown = Vec::new();
    for found in pattern.find(tree).unwrap() {
        shown.push(label(&found).to_owned());
        for (name, node) in found.names() {
            shown.push(format!("{name}={}", label(node)));
        }
        for (name, string) in found.variables() {
            shown.push(format!("{name}%{string}"));
        }
    }
    shown.join(" ")
}

fn check(tree: &str, cases: &[(&str, &str)]) {
    let tree = tree.parse().unwrap();
    for (pattern, expected) in cases {
        assert_eq!(search(pattern, &tree), *expected, "{pattern}");
    }
}

/// A phrase of `width` leaves under a spine of `depth` phrases, each with one more leaf.
fn comb(depth: usize, width: usize) -> Tree {
    let leaves = (0..width).map(|number| Tree::leaf("T", format!("w{number}")));
    let mut tree = Tree::phrase("X", leaves.collect());
    for _ in 0..depth {
        tree = Tree::phrase("X", vec![Tree::leaf("T", "w"), tree]);
    }
    tree
}

#[test]
fn describes_nodes() {
    check(
        SENTENCE,
        &[
            ("NP", "NP NP"),
            ("@NP|PP", "NP-SBJ-1 NP PP NP"),
            ("/B[DN]/", "VBD VBN"),
            ("!/^[A-Z*.-]/ > @/^V/", "was seen"),
            ("-NONE- < *-1", "-NONE-"),
            ("_ROOT_ < __", "TOP"),
            ("JJ | (VP < VBD) | old", "JJ old VP"),
        ],
    );
}

#[test]
fn relates_each_part_to_the_first_node() {
    check(
        SENTENCE,
        &[
            ("S < VP < VBD", ""),
            ("S<(VP<VBD)", "S"),
            ("(@NP < DT) $+ VP", "NP-SBJ-1"),
            ("__ < DT | < PRP & > VP", "NP-SBJ-1"),
            ("__ [< DT | < PRP] > PP", "NP"),
            ("@NP !(< DT | < PRP)", "NP"),
            ("__ <2 JJ <-2 JJ <- 1 NN", "NP-SBJ-1"),
            ("__ <<<2 old <<<-1 dog", "NP-SBJ-1"),
            ("S <+[VP] IN", ""),
            ("S <+/P$/ IN", "S"),
            ("DT .+(!@NP) VP", "DT"),
            ("__ <... { DT ; JJ ; (NN < dog) }", "NP-SBJ-1"),
            ("__ <... {DT; JJ}", ""),
            ("DT : PRP\n  . JJ", "DT"),
        ],
    );
}

#[test]
fn binds_names_and_variables() {
    check(
        SENTENCE,
        &[
            ("VP=a < ~a=b", "VP a=VP b=VP"),
            ("NP=a ,, @~a", "NP a=NP NP a=NP"),
            ("@NP [< DT=a | < PRP=a]", "NP-SBJ-1 a=DT NP a=PRP"),
            ("NP ?< PRP=a", "NP NP a=PRP"),
            ("DT $++ __=a", "DT a=NN"),
            (r"/^NP.*-(\d)/#1%i .. /^\*-(\d)/#1%i", "NP-SBJ-1 i%1"),
            (
                r"/^V(.)/#1%i !< /^V(.)/#1%i < __#0%w",
                "VBD i%B w%was VP i%P w%VBN VBN i%B w%seen",
            ),
            // One optional relation keeps its first node, but a group of them may be tried again.
            ("@NP ?< DT|NN=a <- =a", ""),
            ("@NP ?[< DT|NN=a < JJ] <- =a", "NP-SBJ-1 a=NN"),
        ],
    );
}

#[test]
fn spans_leave_out_empty_elements() {
    let (pattern, tree): (Pattern, Tree) = ("NP|us".parse().unwrap(), SENTENCE.parse().unwrap());
    let found = pattern.find(&tree).unwrap();
    assert_eq!(
        found.iter().map(Match::span).collect::<Vec<_>>(),
        [5..5, 6..7, 6..7]
    );
    for found in found {
        assert!(std::ptr::eq(
            found.tree(),
            tree.nodes().nth(found.number()).unwrap()
        ));
    }
}

#[test]
fn sees_brackets_as_they_are_written() {
    assert_eq!(search("-LRB- > X", &Tree::leaf("X", "(")), "(");
}

#[test]
fn heads_must_be_marked() {
    let (pattern, tree): (Pattern, Tree) = ("S <# VP".parse().unwrap(), SENTENCE.parse().unwrap());
    let error = pattern.find(&tree).unwrap_err().to_string();
    assert!(error.contains("has none marked"), "{error}");
}

#[test]
fn warns_of_a_negation_that_tregex_ignores() {
    for (pattern, same) in [
        ("@NP !!< DT", "@NP !< DT"),
        ("@NP ![!< DT]", "@NP !< DT"),
        ("@NP <, __=a <- !=a", "@NP <, __=a <- =a"),
        ("VP=a < !~a", "VP=a < ~a"),
    ] {
        let tree = SENTENCE.parse().unwrap();
        assert_eq!(search(pattern, &tree), search(same, &tree));
        let warnings = |text: &str| text.parse::<Pattern>().unwrap().warnings().len();
        assert_eq!((warnings(pattern), warnings(same)), (1, 0), "{pattern}");
    }
}

#[test]
fn a_chain_to_the_left_enters_phrases_as_tregex_does() {
    check(
        SENTENCE,
        &[("VBD ,+(X) DT|NN=a", "VBD a=DT"), ("DT|NN .+(X) VBD", "NN")],
    );
    let pattern: Pattern = "VBD ,+(X) DT".parse().unwrap();
    assert!(pattern.warnings()[0].starts_with("pattern:1:5: as in Tregex"));
}

#[test]
fn errors_point_at_the_place() {
    for (pattern, column, cause) in [
        ("", 1, "expected a label"),
        ("NP < ", 5, "the pattern ends"),
        ("NP VP", 4, "expected a relation"),
        ("NP < DT)", 8, "found `)`"),
        ("S < (NP < DT", 5, "no closing )"),
        ("S [< NP)", 8, "expected `]`"),
        ("S < (NN | NNS)", 9, "no spaces"),
        ("S < /NP", 5, "no closing /"),
        ("S < /(/", 5, "unclosed group"),
        ("S < /^(?!N)/", 5, "look-around"),
        ("S < /(N)/#2%i", 11, "no group 2"),
        ("S < /(N)/#1", 12, "expected %"),
        ("S <0 NP", 4, "counted from 1"),
        ("S <<2 NP", 5, "a number is a place"),
        ("CD < 1990", 6, "/^1990$/"),
        ("S <... NP", 8, "a list of children"),
        ("S <+(VP < X) NP", 9, "expected `)`"),
        ("S !< NP=a", 8, "cannot be named"),
        ("S=a < NP=a", 10, "this name already"),
        ("S < NP=a | < =a", 15, "is named a"),
        ("S ?[!< NP]", 3, "both negated and optional"),
        ("S &", 3, "found `&`"),
    ] {
        let error = pattern.parse::<Pattern>().unwrap_err();
        let message = error.to_string();
        assert_eq!(error.kind(), ErrorKind::Options);
        assert!(
            message.starts_with(&format!("pattern:1:{column}: ")),
            "{message}"
        );
        assert!(message.contains(cause), "{message}");
    }
    let message = "S\n< 名詞 ) X".parse::<Pattern>().unwrap_err().to_string();
    assert!(message.starts_with("pattern:2:6: "), "{message}");
    assert!(message.ends_with("\n  < 名詞 ) X\n         ^"), "{message}");
}

#[test]
fn deep_and_long_patterns_do_not_overflow_the_stack() {
    let tree = comb(MAX_NESTING + 1, 1);
    let nested = |depth| format!("X=a{}{}", " < (~a".repeat(depth), ")".repeat(depth));
    assert_eq!(search(&nested(MAX_NESTING), &tree), "X a=X X a=X");
    for deep in [
        nested(MAX_NESTING + 1),
        "(".repeat(100_000),
        format!("X {}", "![".repeat(100_000)),
        "X <... {(".repeat(100_000),
    ] {
        let error = deep.parse::<Pattern>().unwrap_err().to_string();
        assert!(error.contains("nested more than"), "{error}");
    }
    let long = format!(
        "X=a {}< Y{}",
        "!".repeat(50_000),
        " < (T > =a)".repeat(50_000)
    );
    assert_eq!(search(&long, &comb(0, 2)), "X a=X");
}

#[test]
fn deep_trees_do_not_overflow_the_stack() {
    let mut tree = comb(100_000, 1);
    assert_eq!(search("w0 >> _ROOT_ >+(X|T) X ,+(T) w ,, T", &tree), "w0");
    assert_eq!(search("_ROOT_ <<- w0=a <+(X) (T < =a)", &tree), "X a=w0");
    // Dropping a tree recurses.
    while let Some(below) = tree.children.pop() {
        tree = below;
    }
}

/// Plain backtracking would need some 10^20 steps for each of these.
#[test]
fn work_is_not_repeated() {
    let tree = comb(40, 40);
    let each = |part: &dyn Fn(usize) -> String| (1..=20).map(part).collect::<String>();
    let closing = ")".repeat(20);
    for pattern in [
        format!("__{} << Y{closing}", " << (__".repeat(20)),
        format!("__{} < Y", " .+(__) __".repeat(20)),
        format!(
            "__=a{} << (=a < T){closing}",
            each(&|n| format!(" << (__=n{n}"))
        ),
        format!("X#0%v{} << /w/#0%v", each(&|n| format!(" << __#0%v{n}"))),
        // Each name is read by the next part alone.
        format!(
            "_ROOT_=n0{} !: =n20",
            each(&|n| format!(" : (__=n{n} !== =n{})", n - 1))
        ),
        // All names wait to be read, but the failure depends on one.
        format!(
            "_ROOT_{}{} !<< =n7",
            each(&|n| format!(" << T=n{n}")),
            each(&|n| format!(" << =n{n}"))
        ),
    ] {
        assert_eq!(search(&pattern, &tree), "", "{pattern}");
    }
}

#[test]
fn gives_up_on_more_pigeons_than_holes() {
    let mut text = "X".to_owned();
    for pigeon in 0..13 {
        let others: String = (0..pigeon).map(|other| format!(" !== =p{other}")).collect();
        text += &format!(" < (T=p{pigeon}{others})");
    }
    let pattern: Pattern = text.parse().unwrap();
    assert_eq!(pattern.find(&comb(0, 13)).unwrap().len(), 1);
    let error = pattern.find(&comb(0, 12)).unwrap_err().to_string();
    assert!(error.contains("gave up"), "{error}");
}
