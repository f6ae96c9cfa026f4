//! `eval --evalb`, where the EVALB of 2008 differs from earlier ones.

use crate::{GOLD, PARSED, run, stdout};

/// The lines of the report, with single spaces.
fn report(gold: &str, parsed: &str, parameters: &str) -> Vec<String> {
    let files = [("gold", gold), ("parsed", parsed), ("p.prm", parameters)];
    let report = stdout(&run("eval gold parsed --evalb p.prm", &files).0.success());
    let spaced = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    report.lines().map(spaced).collect()
}

#[test]
fn totals_have_the_crossing_brackets_and_the_f_measure() {
    let lines = report(
        &GOLD.repeat(2),
        &(PARSED.repeat(2)),
        "DELETE_LABEL TOP\nDELETE_LABEL .",
    );
    assert_eq!(lines[8], "62.50 71.43 10 16 14 2 16 14 87.50");
    assert_eq!(lines[18], "Bracketing FMeasure = 66.67");
    let lines = report(
        "(S (A (N a) (N b)) (B (N c) (N d)) (N e))",
        "(S (N a) (A (N b) (N c)) (B (N d) (N e)))",
        "LABELED 1",
    );
    assert_eq!(lines[5], "33.33 33.33 1 3 3 2 5 5 100.00");
}

#[test]
fn a_report_with_no_brackets_has_no_totals_of_them() {
    let lines = report("(S (N a))", "(S (N a))", "DELETE_LABEL S");
    assert_eq!(lines[5], "1 1 100.00");
    assert_eq!(lines[15], "Bracketing FMeasure = -nan");
}

#[test]
fn equal_labels_delete_phrases_but_not_words() {
    let lines = report(
        "(TOP (S (N a) (STOP .)))",
        "(ROOT (S (N a) (STOP .)))",
        "DELETE_LABEL TOP\nEQ_LABEL ROOT TOP\nDELETE_LABEL .\nEQ_LABEL . STOP",
    );
    assert_eq!(lines[3], "1 2 0 100.00 100.00 1 1 1 0 2 2 100.00");
}

#[test]
fn a_quote_that_one_tree_loses_is_put_back() {
    let quoted = "(S (NP (NNS dogs)) ('' ') (VP (VBP bark)))";
    let owned = "(S (NP (NNS dogs) (POS ')) (VP (VBP bark)))";
    let parameters = "DELETE_LABEL ''\nQUOTE_LABEL ''\nQUOTE_LABEL POS";
    for (gold, parsed) in [(quoted, owned), (owned, quoted)] {
        let lines = report(gold, parsed, parameters);
        assert_eq!(lines[3], "1 3 0 66.67 66.67 2 3 3 0 3 2 66.67");
        let lines = report(gold, parsed, "DELETE_LABEL ''\nQUOTE_LABEL ''");
        assert_eq!(lines[3], "1 3 1 0.00 0.00 0 0 0 0 0 0 0.00");
    }
}
