//! Text and treebanks that are easy to misread.

use collins::{Model, Parser, Token};

use crate::run;

fn sentences(text: &str) -> Vec<String> {
    let reader = Model::builtin("2").unwrap().reader();
    let spaced = |tokens: &[Token]| Vec::from_iter(tokens.iter().map(Token::text)).join(" ");
    reader
        .text(text)
        .map(|it| spaced(it.unwrap().tokens()))
        .collect()
}

#[test]
fn a_footnote_s_mark_stays_with_the_sentence_before_it() {
    assert_eq!(
        sentences(
            "It sank.[2][13] He said \"No.\"[a] We ran.4,5 They hid.¹² See Fig.3 or v.2 and notes.1 today."
        ),
        [
            "It sank . [ 2 ] [ 13 ]",
            "He said \" No . \" [ a ]",
            "We ran . 4,5",
            "They hid . ¹²",
            "See Fig. 3 or v.2 and notes . 1 today ."
        ]
    );
}

#[test]
fn paths_and_negative_numbers_are_one_token() {
    for token in [
        "data/raw-2.csv",
        "/usr/bin",
        "./run",
        "~/notes",
        r"C:\Temp\a",
        "-0.5",
        "-20",
        "−3,000",
        "-.5",
    ] {
        assert_eq!(
            sentences(&format!("Use {token}.")),
            [format!("Use {token} .")]
        );
    }
    assert_eq!(
        sentences("See 3-4 and/or km/h."),
        ["See 3 - 4 and / or km / h ."]
    );
}

#[test]
fn a_negative_number_is_parsed_as_a_number() {
    let mut parser = Parser::new(&Model::builtin("2").unwrap());
    for number in ["-0.5", "-37", "−3,000"] {
        let tree = parser
            .parse(&format!("It fell to {number} degrees."))
            .to_string();
        assert!(tree.contains(&format!("(CD {number})")), "{tree}");
    }
}

#[test]
fn wide_marks_are_parsed_as_narrow_ones() {
    let mut parser = Parser::new(&Model::builtin("2").unwrap());
    let wide = parser
        .parse("After lunch，did Omar（the cook）rest？")
        .to_string();
    let narrow = [("，", ","), ("？", "?"), ("（", "-LRB-"), ("）", "-RRB-")]
        .iter()
        .fold(wide, |text, (from, to)| text.replace(from, to));
    assert_eq!(
        narrow,
        parser
            .parse("After lunch, did Omar (the cook) rest?")
            .to_string()
    );
}

#[test]
fn the_parts_of_a_hyphenated_word_are_sisters() {
    let mut parser = Parser::new(&Model::builtin("2").unwrap());
    for text in [
        "The score was then up-weighted by hand.",
        "They fact-checked a story about a sit-in.",
        "She double-clicks it.",
    ] {
        let parse = parser.parse(text);
        let mut hyphens = 0;
        for phrase in parse.tree().unwrap().nodes() {
            let is_word = |three: &&[collins::Tree]| three.iter().all(|it| it.word().is_some());
            let runs = phrase.children().windows(3).filter(is_word);
            hyphens += runs
                .filter(|three| three[1].to_string() == "(HYPH -)")
                .count();
        }
        assert_eq!(hyphens, text.matches('-').count(), "{parse}");
    }
}

#[test]
fn only_what_can_be_a_tag_is_cut_off_a_word() {
    let parse = run(
        "parse --input tagged",
        "Use/VB 3/4 cup/NN either/or snake_case ./.",
    )
    .ok();
    assert_eq!(
        crate::words(parse.trim()),
        ["Use", "3/4", "cup", "either/or", "snake_case", "."]
    );
}

#[test]
fn input_of_another_kind_gets_a_warning_that_names_it() {
    for (text, kind) in [
        ("(S (NP (PRP It)) (VP (VBZ works)))", "trees"),
        (
            "# text = Go\n1\tGo\tgo\tVERB\tVB\t_\t0\troot\t_\t_\n",
            "conllu",
        ),
        ("It/PRP works/VBZ ./.", "tagged"),
        ("{\"text\": \"Go.\"}", "jsonl"),
    ] {
        assert!(
            run("parse", text).err.contains(&format!("--input {kind}")),
            "{kind}"
        );
        assert_eq!(
            run("parse --input text", text)
                .err
                .matches("--input")
                .count(),
            0
        );
    }
    assert_eq!(run("parse", "(See below.) Use TCP/IP and/or UDP.").err, "");
}

#[test]
fn treebanks_of_shared_tasks_are_read() {
    let columns = "#begin document (a); part 000\na 0 0 We PRP (TOP(S(NP*) - *\na 0 1 ( -LRB- (VP* - *\na 0 2 left VBD *))) - *\n\n#end document\n";
    let features =
        "(VROOT (S (NP (PRP##lem=we|n=p## We)) (VP (-LRB-##_## -LRB-) (VBD##lem=leave## left))))";
    for text in [columns, features] {
        assert_eq!(
            run("heads --format ptb -", text).ok(),
            "(TOP (S (NP (PRP We)) (VP (-LRB- -LRB-) (VBD left))))\n"
        );
    }
    let unclosed = run("heads --strict -", &columns.replace("*)))", "*))"));
    assert!(
        unclosed.status == 1 && unclosed.err.contains("input:2: "),
        "{}",
        unclosed.err
    );
    let tiger = r#"<corpus><s><graph><t id="a" word="Ja" pos="X"/></graph></s><subcorpus external="file:more.xml"/></corpus>"#;
    assert!(run("heads -", tiger).err.contains("more.xml"));
}

#[test]
fn a_pattern_is_found_through_what_was_pasted_with_it() {
    for pattern in [
        "\u{feff}NP",
        "N\u{200b}P",
        "'NP'",
        "“NP”",
        "NP>(S>ROOT)",
        "@ROOT",
        "/^ROOT$/",
    ] {
        assert_eq!(
            run(
                &format!("grep -c {pattern}"),
                "(S (NP (NNP TOP)) (VP (VBD left)))"
            )
            .ok(),
            "1\n",
            "{pattern}"
        );
    }
}

#[test]
fn a_skipped_gold_tree_is_named_where_the_parses_do_not_line_up() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("a.mrg"),
        "(S (X a))\n(S (X b)\n(S (X c))\n",
    )
    .unwrap();
    let scored = crate::run_at(&folder, "eval a.mrg a.mrg", "");
    assert!(
        scored
            .err
            .split_once("error: ")
            .unwrap()
            .1
            .contains("a.mrg:2"),
        "{}",
        scored.err
    );
}

#[test]
fn a_long_list_comes_from_a_wider_search_and_a_short_one_from_the_usual() {
    let parser = |k| Parser::new(&Model::builtin("2").unwrap()).k_best(k);
    let [one, ten, fifty] = [1, 10, 50].map(|k| parser(k).parse("Police help dog bite victim."));
    assert_eq!(
        one.tree().unwrap().to_string(),
        ten.tree().unwrap().to_string()
    );
    assert!(fifty.alternatives()[9].logprob() > ten.alternatives()[9].logprob());
}
