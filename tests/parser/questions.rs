//! Forcing brackets, confidence, binary trees, and the searches.

use collins::{Model, Parser, Token, Tree};

use crate::{nodes, run, run_at, toy_folder, words};

fn has(tree: &str, label: &str, text: &str) -> bool {
    let tree: Tree = tree.parse().unwrap();
    tree.nodes()
        .any(|node| node.category() == label && node.words().eq(text.split(' ')))
}

#[test]
fn marked_brackets_bind_in_every_search() {
    for search in ["fast", "pure", "beam", "exact"] {
        let arguments =
            format!("parse --model builtin:2 --input marked --search {search} --format json");
        let parses = run(
            &arguments,
            "[NP The old] [VP man the boats] .\n\n[NP Time flies] [VP like it].",
        )
        .json();
        let [first, third] = [0, 2].map(|line| parses[line]["ptb"].as_str().unwrap());
        assert!(
            has(first, "NP", "The old") && has(first, "VP", "man the boats"),
            "{search}: {first}"
        );
        assert!(
            has(third, "NP", "Time flies") && has(third, "VP", "like it"),
            "{search}: {third}"
        );
        assert!(
            parses[0]["status"] == "ok"
                && parses[1]["tree"].is_null()
                && parses[2]["status"] == "ok"
        );
    }
}

#[test]
fn marks_at_a_brackets_edge_stay_inside_it() {
    let parsed = run(
        "parse --model builtin:2 --input marked --format json",
        "We saw [NP Yahoo !] and [NP `` Cats ''] .",
    );
    let parse = parsed.json().remove(0);
    let tree = parse["ptb"].as_str().unwrap();
    assert!(
        has(tree, "NP", "Yahoo !") && has(tree, "NP", "`` Cats ''") && parse["status"] == "ok",
        "{tree}"
    );
}

#[test]
fn faulty_brackets_get_a_warning_with_the_line() {
    let parsed = run(
        "parse --model builtin:2 --input marked",
        "a b\n[NP a b\na b ]\n[NP ] a b\n[ZZ a] -LSB-\n",
    );
    for expected in [
        ":2: [NP is never closed",
        ":3: a ] closes nothing",
        ":4: [NP] holds no word",
        ":5: the model has no label \"ZZ\"",
    ] {
        assert!(parsed.err.contains(expected), "{}", parsed.err);
    }
    let out = parsed.ok();
    let lines: Vec<&str> = out.lines().collect();
    assert!(
        lines[..4].iter().all(|line| words(line) == ["a", "b"]) && has(lines[4], "ZZ", "a"),
        "{out}"
    );

    let tokens = [
        Token::new("big").with_phrase(None, 2),
        Token::new("dogs").with_phrase(None, 2),
        "bark".into(),
    ];
    let parse = Parser::new(&Model::builtin("2").unwrap()).parse_tokens(tokens);
    assert!(parse.warnings()[0].contains("\"dogs\" crosses another") && !parse.is_fallback());
}

#[test]
fn the_root_can_be_chosen() {
    for search in ["fast", "pure", "beam"] {
        let tree = run(
            &format!("parse --model builtin:2 --root NP --search {search}"),
            "The dog barks.",
        )
        .ok();
        assert!(
            tree.starts_with("(TOP (NP ") && has(&tree, "NP", "The dog barks ."),
            "{tree}"
        );
    }
    let refused = run("parse --model builtin:2 --root Np", "");
    assert!(
        refused.status == 2 && refused.err.contains("no label \"Np\"; it has ADJP"),
        "{}",
        refused.err
    );
}

#[test]
fn brackets_hold_in_a_sentence_that_is_parsed_in_pieces() {
    let text = format!(
        "[NP dogs bark] , [S {}] .",
        "cats purr , ".repeat(170).trim()
    );
    let tree: Tree = run("parse --model builtin:2 --input marked", &text)
        .ok()
        .parse()
        .unwrap();
    assert!(
        tree.nodes()
            .any(|node| node.label() == "S" && node.words().count() == 510)
    );
    assert!(has(&tree.to_string(), "NP", "dogs bark"));
}

#[test]
fn each_phrase_has_a_confidence_and_the_doubtful_show() {
    let text = "The dog barked.\nFlying planes made her duck fish with old sticks up there.";
    let parses = run(
        "parse --model best --input lines --confidence --format json",
        text,
    )
    .json();
    for node in parses.iter().flat_map(|parse| nodes(&parse["tree"])) {
        let is_phrase = node["word"].is_null();
        assert_eq!(
            node["confidence"]
                .as_f64()
                .is_some_and(|sure| (0.0..=1.0).contains(&sure)),
            is_phrase
        );
    }
    let [easy, hard] = [0, 1].map(|line| parses[line]["expected_f1"].as_f64().unwrap());
    assert!(easy > 0.9 && hard < easy - 0.1, "{easy} {hard}");
    assert!(
        run("parse --model best --confidence --format svg", text)
            .ok()
            .contains("node doubtful")
    );
    assert!(
        run("parse --model best --confidence --format tree", text)
            .ok()
            .contains("%?)")
    );
    let plain = run("parse --model best --format json", text).ok();
    assert!(!plain.contains("confidence") && !plain.contains("expected_f1"));
    assert_eq!(
        run("parse --model best --confidence", text).ok(),
        run("parse --model best", text).ok()
    );
}

#[test]
fn binary_trees_grow_from_the_head_outward() {
    let tree = "(VP (ADVP (RB often)) (VB put) (NP (PRP it)) (ADVP (RB there)))";
    assert_eq!(
        run("heads --binarize --format ptb -", tree).ok(),
        "(TOP (VP (ADVP (RB often)) (@VP (@VP (VB put) (NP (PRP it))) (ADVP (RB there)))))\n"
    );
    assert_eq!(
        run("parse --model builtin:2 --binarize", "The old dog barked.").ok(),
        "(TOP (S (NP (DT The) (@NP (JJ old) (NN dog))) (@S (VP (VBD barked)) (. .))))\n"
    );
}

#[test]
fn a_word_gets_no_tag_of_punctuation_and_paired_brackets_are_sisters() {
    let parses = run(
        "parse --model builtin:2 --input tokens --format json",
        "So g(y) , x_1 ;b and 3: or a,b .",
    )
    .json();
    for token in parses[0]["tokens"].as_array().unwrap() {
        let is_word = token["text"]
            .as_str()
            .unwrap()
            .contains(char::is_alphanumeric);
        assert!(
            !is_word
                || token["tag"]
                    .as_str()
                    .unwrap()
                    .starts_with(char::is_alphabetic)
                    && !token["tag"].as_str().unwrap().starts_with("HYPH"),
            "{token}"
        );
    }
    for line in run(
        "parse --model builtin:2",
        "They met (twice) in May. Cells (n = 4) died (see above) fast.",
    )
    .ok()
    .lines()
    {
        let count = |node: &Tree, tag| {
            node.children()
                .iter()
                .filter(|child| child.label() == tag)
                .count()
        };
        assert!(
            line.parse::<Tree>()
                .unwrap()
                .nodes()
                .all(|node| count(node, "-LRB-") == count(node, "-RRB-")),
            "{line}"
        );
    }
}

#[test]
fn a_model_without_a_part_shows_the_story_as_trained() {
    let contexts = |without: &str| {
        let folder = toy_folder(&format!("--without {without}"));
        assert!(
            run_at(&folder, "inspect", "")
                .ok()
                .contains(&format!("without     {}", without.replace(',', ", ")))
        );
        let why = run_at(
            &folder,
            "explain --json --input text",
            "The girl that bought a telescope left today.",
        )
        .json()
        .remove(0);
        let events = why["events"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|event| event["factor"] != "tagger");
        events
            .map(|event| {
                (
                    event["factor"].as_str().unwrap().to_owned(),
                    event["context"].clone(),
                )
            })
            .collect::<Vec<_>>()
    };
    let has = |contexts: &[(String, serde_json::Value)], factor: &str, field: &str| {
        contexts
            .iter()
            .any(|(own, context)| own == factor && !context[field].is_null())
    };
    let [distance, bilexical, words] = ["distance", "verb,bilexical", "words"].map(contexts);
    assert!(
        !has(&distance, "modifier", "distance")
            && !has(&distance, "word", "distance")
            && has(&distance, "word", "w")
    );
    assert!(!has(&bilexical, "word", "w") && has(&bilexical, "modifier", "w"));
    let has_verb_bit = |contexts: &[(String, serde_json::Value)]| {
        contexts
            .iter()
            .any(|(_, context)| context["distance"].to_string().contains("verb"))
    };
    assert!(!has_verb_bit(&bilexical) && has_verb_bit(&words));
    assert!(words.iter().all(|(_, context)| context["w"].is_null()));
    assert_eq!(run("train --without nouns toy.mrg", "").status, 2);
}

#[test]
fn compare_names_its_search() {
    let report = run(
        "compare telescope.mrg builtin:1 builtin:2 --search pure",
        "",
    )
    .ok();
    assert!(
        report.starts_with("A: builtin:1 (pure search)\nB: builtin:2 (pure search)"),
        "{report}"
    );
    assert_eq!(
        run("compare telescope.mrg builtin:1 telescope.mrg --json", "").json()[0]["a"]["search"],
        "fast"
    );
}
