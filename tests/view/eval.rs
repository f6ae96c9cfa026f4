use assert_cmd::assert::Assert;
use serde_json::{Value, json};

use crate::{GOLD, PARSED, object, run, stderr, stdout};

fn eval(gold: &str, parsed: &str) -> Assert {
    run(
        "eval gold parsed --json",
        &[("gold", gold), ("parsed", parsed)],
    )
    .0
}

fn counts(figures: &Value) -> Value {
    json!([figures["matched"], figures["gold"], figures["given"]])
}

fn line(text: &str, number: usize) -> &str {
    text.lines().nth(number - 1).unwrap()
}

#[test]
fn gives_every_figure() {
    let score = object(&eval(GOLD, PARSED).success().stderr(""));
    assert_eq!(counts(&score), json!([5, 8, 7]));
    let expected = [
        ("precision", 500.0 / 7.0),
        ("recall", 62.5),
        ("f1", 1000.0 / 15.0),
        ("exact_match", 50.0),
        ("average_crossing", 0.5),
        ("no_crossing", 50.0),
        ("two_or_fewer_crossing", 100.0),
        ("tagging_accuracy", 800.0 / 9.0),
    ];
    for (name, value) in expected {
        assert!(
            (score[name].as_f64().unwrap() - value).abs() < 1e-9,
            "{name}: {}",
            score[name]
        );
    }
    assert_eq!(counts(&score["labels"]["NP"]), json!([2, 3, 2]));
    let report = stdout(&run("eval gold parsed", &[("gold", GOLD), ("parsed", PARSED)]).0);
    assert!(
        report
            .lines()
            .any(|line| line.split_whitespace().eq(["F1", "66.67", "66.67"])),
        "{report}"
    );
}

#[test]
fn forty_words_are_short_and_one_more_is_long() {
    let trees = [40, 41]
        .map(|words| format!("(S{})\n", " (NN a)".repeat(words)))
        .concat();
    assert_eq!(object(&eval(&trees, &trees))["up_to_40_words"]["words"], 40);
}

#[test]
fn a_failed_parse_keeps_its_place_and_is_reported() {
    for failure in [
        "",
        "(())",
        "FAILED",
        "(TOP (S (NP (PRP We)",
        "(S (PRP We)))",
        "(S (PRP We))",
    ] {
        let run = eval(GOLD, &format!("{failure}\n{}\n", line(GOLD, 2))).success();
        assert_eq!(
            (counts(&object(&run)), &object(&run)["failed"]),
            (json!([4, 8, 4]), &json!(1)),
            "{failure}"
        );
        assert!(
            stderr(&run).contains("sentence 1 (parsed:1)"),
            "{}",
            stderr(&run)
        );
    }
    assert_eq!(
        object(&eval(GOLD, &format!("{}\n\n", line(GOLD, 1))))["failed"],
        1
    );
    run(
        "eval gold parsed --strict",
        &[("gold", GOLD), ("parsed", "\n\n")],
    )
    .0
    .code(1);
}

#[test]
fn the_layout_of_the_files_does_not_matter() {
    let indented = |trees: &str| trees.replace('\n', "\n\n").replace(" (", "\n  (");
    let raw = indented(&GOLD.replace("(S ", "( (S ").replace('\n', ")\n"));
    let each = |form: fn(&str) -> String| {
        PARSED
            .lines()
            .map(|line| form(line) + "\n")
            .collect::<String>()
    };
    let layouts = [
        indented(PARSED),
        each(|tree| format!("{tree}\r\n")),
        each(|tree| tree.replace("TOP", "ROOT")),
        each(|tree| format!("{tree}\t-1.5\t(TOP (X a))\t-2.5")),
        each(|tree| json!({"ptb": tree}).to_string()),
    ];
    for parsed in layouts {
        assert_eq!(
            counts(&object(&eval(&raw, &parsed).stderr(""))),
            json!([5, 8, 7]),
            "{parsed}"
        );
    }
    let files = [
        ("gold/2/a.mrg", line(GOLD, 2)),
        ("gold/1.mrg", line(GOLD, 1)),
        ("parsed", PARSED),
    ];
    assert_eq!(
        counts(&object(&run("eval gold parsed --json", &files).0)),
        json!([5, 8, 7])
    );
}

#[test]
fn a_treebank_with_a_malformed_tree_matches_itself() {
    let treebank = format!("(S (NP no tag))\n{GOLD}").replace(" (", "\n  (");
    assert_eq!(
        counts(&object(&eval(&treebank, &treebank))),
        json!([8, 8, 8])
    );
}

#[test]
fn names_the_first_mismatch() {
    let (first, second) = (line(PARSED, 1), line(PARSED, 2));
    let cases = [
        (
            first.to_owned(),
            "2 gold trees but 1 parses. The first mismatch is sentence 2",
        ),
        (
            second.to_owned(),
            "sentence 1 (parsed:1): the parse has 4 words and the gold tree 5; word 1 is \"The\"",
        ),
        (
            format!("{second}\n{first}"),
            "2 of the 2 parses have other words",
        ),
        (
            "We saw a fox .\nThe fox ran off\n".to_owned(),
            "parsed: no tree was found",
        ),
    ];
    for (parsed, message) in cases {
        let run = eval(GOLD, &parsed).code(1).stdout("");
        assert!(stderr(&run).contains(message), "{}", stderr(&run));
    }
    assert!(
        stderr(&eval(GOLD, &PARSED.replace("ran", "run")).success()).contains("word 3 is \"run\"")
    );
}

#[test]
fn spellings_of_quotes_and_brackets_are_one_word() {
    let gold = r"(S (`` ``) (-LRB- -LCB-) (CD 1\/2) ('' ''))";
    eval(gold, "(S (`` “) (-LRB- {) (CD 1/2) ('' \"))")
        .success()
        .stderr("");
}

#[test]
fn scores_traces_by_their_head_word() {
    let clause = |object: &str, oblique: &str| {
        format!(
            "(NP (NP (NN fox)) (SBAR (WHNP-1 (WDT that)) (S (NP-SBJ (PRP we)) \
             (VP (VBD ran) {object} (PP (IN from) {oblique})))))\n"
        )
    };
    let trace = "(NP (-NONE- *T*-1))";
    let parsed = [clause("", trace), clause(trace, ""), clause("", "")]
        .concat()
        .replace("-SBJ", "");
    let score = object(&eval(&clause("", trace).repeat(3), &parsed));
    assert_eq!(
        (counts(&score["traces"]), &score["f1"]),
        (json!([1, 3, 2]), &json!(100.0))
    );
}

#[test]
fn follows_a_parameter_file() {
    let evalb = |parameters: &str, parsed: &str| {
        run(
            "eval gold parsed --evalb p.prm",
            &[("gold", GOLD), ("parsed", parsed), ("p.prm", parameters)],
        )
        .0
    };
    let deletions = "# no roots\nDELETE_LABEL TOP\nDELETE_LABEL .\n";
    for (more, recall) in [
        ("", "62.50"),
        ("LABELED 0", "75.00"),
        ("EQ_LABEL PP PRT", "75.00"),
    ] {
        let report = stdout(&evalb(&format!("{deletions}{more}"), PARSED));
        assert!(
            report.contains(&format!("Bracketing Recall         =  {recall}\n")),
            "{report}"
        );
    }
    let misspelled = PARSED.replace("ran", "run");
    assert!(
        stdout(&evalb(deletions, &misspelled)).contains("Number of Error sentence  =      1\n")
    );
    evalb("MAX_ERROR 0", &misspelled).success();
    let twice = misspelled.replace("saw", "see");
    evalb("MAX_ERROR 0\nEQ_WORD run ran", &twice).success();
    evalb("MAX_ERROR 0", &twice).code(1);
    assert!(
        stderr(&evalb("\nCUTOFF_LEN many", PARSED).code(1))
            .contains("p.prm:2: CUTOFF_LEN takes a number")
    );
}
