use collins::internal::render::escape;
use collins::{Model, Parser, Tree};
use proptest::prelude::*;

use crate::{run, words};

const SUBJECT_GAP: &str = "(S (NP (-NONE- *T*-1)) (VP (VBD bought)";
const OBJECT_GAP: &str = "(VBD bought) (NP (-NONE- *T*-1)))";
const FROM_GAP: &str = "(PP (IN from) (NP (-NONE- *T*-1)))";

/// Each sentence comes with the part of its tree that has the trace.
fn assert_gaps(gaps: &[(&str, &str)]) {
    let input = Vec::from_iter(gaps.iter().map(|(sentence, _)| *sentence)).join("\n");
    for search in ["fast", "pure"] {
        let command = format!("parse --model 3 --search {search}");
        let parses = run(&command, &input).ok();
        assert_eq!(parses.lines().count(), gaps.len());
        for (parse, (_, expected)) in parses.lines().zip(gaps) {
            assert!(
                parse.contains("(WHNP-1 (W") && parse.contains(expected),
                "{search}: {parse}"
            );
        }
        let bare = parses
            .replace(" (NP (-NONE- *T*-1))", "")
            .replace("WHNP-1", "WHNP");
        assert_eq!(run(&format!("{command} --no-traces"), &input).ok(), bare);
    }
}

#[test]
fn model_3_finds_the_three_kinds_of_gap() {
    assert_gaps(&[
        ("The store that bought Lotus closed.", SUBJECT_GAP),
        ("The store that IBM bought closed last week.", OBJECT_GAP),
        (
            "I saw the house which he lives in.",
            "(VBZ lives) (PP (IN in) (NP (-NONE- *T*-1))))",
        ),
        (
            "That is the chair which he sat on.",
            "(VBD sat) (PP (IN on) (NP (-NONE- *T*-1))))",
        ),
    ]);
}

#[test]
fn model_3_finds_the_gaps_of_the_textbook() {
    assert_gaps(&[
        (
            "This is the store which bought Brooks Brothers.",
            SUBJECT_GAP,
        ),
        ("This is the store which Marks bought.", OBJECT_GAP),
        (
            "This is the store which Marks bought Brooks Brothers from.",
            FROM_GAP,
        ),
        ("This is the store which IBM bought Lotus from.", FROM_GAP),
        (
            "The man whom I spoke to left.",
            "to) (NP (-NONE- *T*-1))))))) (VP (VBD left))",
        ),
    ]);
}

#[test]
fn the_fast_search_finds_an_object_relative_inside_a_subject() {
    let input = "The book that John wrote sold well. The car which we rented broke down yesterday. The letter that she sent arrived.";
    for model in ["2", "3"] {
        assert_eq!(
            run(&format!("parse --model {model}"), input).ok(),
            run(&format!("parse --model {model} --search beam"), input).ok()
        );
    }
}

#[test]
fn awkward_lines_give_one_tree_with_every_token() {
    let (commas, buffalo) = ([","; 400].join(" "), ["buffalo"; 400].join(" "));
    let lines = [
        ":-)",
        "t(est)",
        "(555)010-0199",
        ". ! ? ,",
        "Yes",
        "a\\",
        "-NONE- TOP",
        "日本語 の 文 です",
        "\" '",
        &commas,
        &buffalo,
    ];
    for model in ["1", "3", "best"] {
        let parses = run(
            &format!("parse --model {model} --input tokens"),
            &lines.join("\n"),
        )
        .ok();
        assert_eq!(
            parses.lines().map(words).collect::<Vec<_>>(),
            lines.map(|line| line.split(' ').map(escape).collect::<Vec<_>>())
        );
    }
}

#[test]
fn an_over_long_sentence_is_one_fallback_with_a_warning() {
    let long = "the dog that I saw barked ; ".repeat(100);
    let done = run(
        "parse --model 3 --input tokens --format json",
        &format!("It works .\n\n{long}\n"),
    );
    assert!(
        done.err.contains(":3: the sentence has 700 tokens") && done.err.contains("1 of 3"),
        "{}",
        done.err
    );
    let parses = done.json();
    assert_eq!(
        parses
            .iter()
            .map(|parse| parse["tokens"].as_array().unwrap().len())
            .collect::<Vec<_>>(),
        [3, 0, 700]
    );
    assert!(parses[2]["status"] == "fallback" && parses[2]["logprob"].is_null());
    assert_eq!(
        parses[2]["ptb"]
            .as_str()
            .unwrap()
            .matches("*T*-12)")
            .count(),
        1
    );
}

#[test]
fn given_tags_decide_rare_words_or_all() {
    let tags = |options: &str, line: &str| {
        let tree: Tree = run(&format!("parse --input tagged{options}"), line)
            .ok()
            .parse()
            .unwrap();
        tree.leaves()
            .map(|leaf| leaf.label().to_owned())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(tags("", "the/NN wug/NNS slept/VBD"), "DT NNS VBD");
    assert_eq!(
        tags(" --trust-tags", "the/NN wug/NNS slept/VBD"),
        "NN NNS VBD"
    );
    assert!(
        run("parse --input tagged", "the/ART dog/NN")
            .err
            .contains(":1: the model has no tag \"ART\"")
    );
}

#[test]
fn spellings_of_one_mark_look_the_same() {
    let lines = "He said `` no '' -LRB- twice -RRB- at the café .\nHe said “ no ” ( twice ) at the cafe\u{301} .\nHe said \" no \" ( twice ) at the café .";
    let parses = run("parse --input tokens --format json", lines).json();
    assert!(
        parses
            .iter()
            .all(|parse| parse["logprob"] == parses[0]["logprob"])
    );
    assert_eq!(parses[1]["tokens"][2]["text"], "“");
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let parse = |threads| {
        run(
            &format!("parse --model best --format json -k 3 --threads {threads} toy.mrg toy.mrg"),
            "",
        )
        .ok()
    };
    let one = parse(1);
    assert_eq!(one.lines().count(), 48);
    assert_eq!(one, parse(4));
}

#[test]
fn a_long_list_has_the_reading_that_the_network_finds_unlikely() {
    let list = run("parse -k 50", "The horse raced past the barn fell.").ok();
    assert!(list.contains("(NP (NP (DT The) (NN horse)) (VP (VBN raced) (PP (IN past)"));
}

#[test]
fn a_plain_sentence_has_as_many_readings_as_are_asked_for() {
    let list = run("parse -k 5 --format json", "She bought a house.").json();
    assert_eq!(list[0]["alternatives"].as_array().unwrap().len(), 5);
}

#[test]
fn the_k_best_start_with_the_chosen_tree() {
    for model in ["2", "best"] {
        let parse = |options: &str| {
            run(
                &format!("parse --model {model} --format json{options}"),
                "I saw a girl with a telescope.",
            )
            .json()
            .remove(0)
        };
        let alternatives = parse(" -k 4")["alternatives"].as_array().unwrap().clone();
        assert_eq!(
            alternatives
                .iter()
                .map(|other| other["ptb"].to_string())
                .collect::<std::collections::HashSet<_>>()
                .len(),
            4
        );
        assert_eq!(alternatives[0]["ptb"], parse("")["ptb"]);
    }
}

#[test]
fn bad_models_and_bad_usage_have_their_own_statuses() {
    let bad = run("parse --model toy.mrg", "Hello.");
    assert_eq!(
        (bad.status, &*bad.err),
        (
            1,
            "error: toy.mrg: this is not a model file; `collins train` makes one\n"
        )
    );
    for usage in [
        "parse --model builtin:4",
        "parse -k 0",
        "parse --effort 0",
        "train --history 4 toy.mrg",
    ] {
        assert_eq!(run(usage, "").status, 2, "{usage}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_text_gets_trees_that_read_back(
        pieces in prop::collection::vec(prop_oneof![any::<String>(), "[ a-z(),.'\"\\\\\n]{0,12}", Just(" the man that saw ".to_owned())], 0..12),
        model in prop::sample::select(vec!["1", "2", "3", "best"]),
    ) {
        let mut parser = Parser::new(&Model::builtin(model).unwrap());
        let mut parses: Vec<_> = parser.parse_text(&pieces.concat()).collect();
        parses.push(parser.parse_tokens(pieces));
        for parse in parses.iter().filter(|parse| !parse.tokens().is_empty()) {
            prop_assert_eq!(words(&parse.to_string()), parse.tokens().iter().map(|token| escape(token.text())).collect::<Vec<_>>());
        }
    }
}
