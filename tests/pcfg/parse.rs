//! `pcfg parse` and `pcfg chart`.

use crate::{Folder, TOY, assert_probability};

const BEST: &str = "(S (NP she) (VP (VP (V saw) (NP stars)) (PP (P with) (NP glasses))))";

#[test]
fn both_notations_give_the_same_trees_and_total() {
    let arrows = "S -> NP VP [1.0]\nVP -> V NP [0.7] | VP PP [0.3]\nPP -> P NP [1.0]\nV -> 'saw' [1.0]\n\
                  NP -> NP PP [0.2] | 'she' [0.3] | \"stars\" [0.3] | 'glasses' [0.2]\nP -> 'with' [1.0]\n";
    for grammar in [
        TOY,
        arrows,
        &format!("\u{feff}{}", TOY.replace('\n', "\t\r\n")),
    ] {
        let run = Folder::with(&[("g", grammar)]).pcfg(
            "parse --grammar g --format json -k 5",
            "she saw stars with glasses",
        );
        let parse = &run.json()[0];
        assert_eq!((parse["ptb"].as_str(), run.err.as_str()), (Some(BEST), ""));
        assert_eq!(parse["alternatives"].as_array().unwrap().len(), 2);
        assert_probability(&parse["logprob"], 0.00378);
        assert_probability(&parse["alternatives"][1]["logprob"], 0.00252);
        assert_probability(&parse["total_logprob"], 0.0063);
    }
}

#[test]
fn every_line_gets_its_answer() {
    let input = format!(
        "she saw comets\n\nwith stars saw\n{}\n",
        "stars ".repeat(1001)
    );
    let run = Folder::with(&[("g", TOY)]).pcfg("parse --grammar g --format json", &input);
    let parses = run.json();
    assert_eq!(
        parses
            .iter()
            .map(|parse| parse["status"].as_str().unwrap())
            .collect::<Vec<_>>(),
        ["ok", "ok", "fallback", "fallback"]
    );
    assert_eq!(parses[0]["ptb"], "(S (NP she) (VP (V saw) (NP comets)))");
    assert_eq!(parses[0]["unknown"], serde_json::json!([2]));
    assert_eq!(parses[2]["ptb"], "(S (PP (P with) (NP stars)) (V saw))");
    assert!(parses[2]["logprob"].is_null() && parses[2]["total_logprob"].is_null());
    assert_eq!(parses[3]["tokens"].as_array().unwrap().len(), 1001);
    assert!(
        run.err.contains(":4: the sentence has 1001 tokens") && run.err.contains("2 of 4"),
        "{}",
        run.err
    );
}

#[test]
fn the_start_symbol_is_asked_for_or_conventional() {
    let folder = Folder::with(&[
        ("g", "A\tx\t1\nS\tx\t1\nROOT\tx\t1\n"),
        ("bare", "A\tx\t1\nB\tx\t1\n"),
    ]);
    assert_eq!(folder.pcfg("parse --grammar g", "x").out, "(ROOT x)\n");
    assert_eq!(
        folder.pcfg("parse --grammar g --start A", "x").out,
        "(A x)\n"
    );
    let guessed = folder.pcfg("parse --grammar bare", "x");
    assert!(guessed.out == "(A x)\n" && guessed.err.contains("--start"));
    let wrong = folder.pcfg("parse --grammar g --start Q", "x");
    assert!(wrong.code == 1 && wrong.err.contains("`Q` has no rules"));
}

#[test]
fn a_plain_grammar_lists_all_its_parses() {
    let folder = Folder::with(&[("g", "Sum -> Sum '+' Sum | Number\nNumber -> '1' | '2'")]);
    let sum = ["1"; 11].join(" + ");
    let parses = folder
        .pcfg(
            "parse -g g -k 1000000 --format json",
            &format!("{sum}\n2\n1 + 3"),
        )
        .json();
    // The tenth Catalan number.
    assert_eq!(parses[0]["alternatives"].as_array().unwrap().len(), 16_796);
    assert_probability(&parses[1]["logprob"], 0.25);
    assert_eq!(parses[2]["status"], "fallback");
    let cut = folder.pcfg("parse -g g -k 1000000 --max-memory 1", &sum);
    assert!(cut.err.contains("best trees are listed"), "{}", cut.err);
    assert_eq!(
        folder.pcfg("reestimate -g g --iterations 1", "2").out,
        "Sum -> Number [1]\nNumber -> '2' [1]\n"
    );
}

#[test]
fn faults_are_named_and_set_the_exit_status() {
    let folder = Folder::with(&[
        ("g", TOY),
        ("bad", "S\ta\t1\nS\tb\tmuch\n"),
        ("loop", "S\ta\t1\nS\t[S]\t1\n"),
    ]);
    let bad = folder.pcfg("parse --grammar bad", "a");
    assert_eq!(
        (bad.code, bad.err.as_str()),
        (1, "error: bad:2: the probability `much` is not a number\n")
    );
    let missing = folder.pcfg("parse --grammar absent", "a");
    assert!(missing.code == 1 && missing.err.contains("absent"));
    assert_eq!(folder.pcfg("parse --grammar g -k 0", "").code, 2);
    assert_eq!(folder.pcfg("parse --grammar -", TOY).code, 1);
    let looped = folder.pcfg("parse --grammar loop", "a");
    assert!(
        looped.out == "(S a)\n"
            && looped.err.contains("loop:2: the unary cycles")
            && looped.err.contains("S (2)")
    );
}

#[test]
fn the_deepest_trees_can_be_written_in_every_form() {
    let folder = Folder::with(&[("g", "S -> 'a' T [0.5] | 'a' [0.5]\nT -> S [1]")]);
    for form in [
        "ptb", "pretty", "tree", "heads", "json", "conllu", "svg", "html", "latex",
    ] {
        let run = folder.pcfg(
            &format!("parse --grammar g --format {form}"),
            &format!("{}\n{}", "a ".repeat(500), "a ".repeat(501)),
        );
        assert!(
            run.code == 0
                && run.err.contains(":2: the best tree is nested too deeply")
                && run.err.contains("1 of 2"),
            "{}",
            run.err
        );
    }
}

#[test]
fn dependencies_get_their_heads_from_head_rules() {
    let run = Folder::with(&[("g", TOY)]).pcfg(
        "parse --grammar g --format conllu --head-rules right",
        "she saw stars",
    );
    let heads: Vec<_> = run
        .out
        .lines()
        .filter_map(|line| line.split('\t').nth(6))
        .collect();
    assert_eq!(heads, ["3", "3", "0"]);
}

#[test]
fn the_chart_is_a_table_or_a_page() {
    let folder = Folder::with(&[("g", TOY)]);
    let wanted = "  she       saw    stars
┌─────────┬──────┬──────────┐
│ *NP 0.3 │      │ *S 0.063 │
└─────────┼──────┼──────────┤
          │ *V 1 │ *VP 0.21 │
          └──────┼──────────┤
                 │ *NP 0.3  │
                 └──────────┘
* marks the best S, of probability 0.063.

";
    assert_eq!(
        folder.pcfg("chart --grammar g", "she saw stars").out,
        wanted
    );
    assert!(
        folder
            .pcfg("chart --grammar g", "saw stars")
            .out
            .contains("There is no parse")
    );
    assert_eq!(
        folder
            .pcfg("chart --grammar g --html c.html", "she saw <script>")
            .code,
        0
    );
    let page = folder.read("c.html");
    assert!(
        page.contains("<b>*V 1</b>")
            && page.contains("&lt;script&gt;")
            && !page.contains("<script>")
    );
    let long = folder.pcfg("chart --grammar g", &"she ".repeat(41));
    assert!(long.code == 1 && long.err.contains("has 41"));
}
