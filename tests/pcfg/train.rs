//! `pcfg train` and `pcfg reestimate`.

use crate::{Folder, TOY, assert_probability};

const TREES: &str = "( (S (NP-SBJ-1 (DT the) (NN dog)) (VP (VBD saw) (NP (NN NP)))) )\n\
                     ( (S (NP-SBJ (NP (DT the) (NN cat)) (SBAR (-NONE- *))) (VP (VBD saw) (NP (DT the) (NN dog)))) )\n";

#[test]
fn the_treebank_grammar_has_relative_frequencies() {
    let folder = Folder::with(&[("t.mrg", TREES)]);
    let wanted = "TOP\tS\t1\nNP\tDT NN\t0.6\nNP\tNN\t0.2\nNP\t[NP]\t0.2\nS\tNP VP\t1\nVP\tVBD NP\t1\n\
                  DT\tthe\t1\nNN\tdog\t0.5\nNN\t\"NP\"\t0.25\nNN\tcat\t0.25\nVBD\tsaw\t1\n";
    assert_eq!(folder.pcfg("train t.mrg", "").out, wanted);
    assert_eq!(folder.pcfg("train -o g -", TREES).out, "");
    let parse = &folder
        .pcfg("parse --grammar g --format json", "NP saw the cat")
        .json()[0];
    assert_probability(&parse["logprob"], 0.2 * 0.25 * 0.6 * 0.25);
    // Each of the two NPs can go round NP -> NP any number of times.
    assert_probability(&parse["total_logprob"], 0.2 * 0.25 * 0.6 * 0.25 / 0.8 / 0.8);
}

#[test]
fn parsing_undoes_the_annotation() {
    let folder = Folder::with(&[("t.mrg", TREES)]);
    for options in [
        "--parent",
        "--markov 0",
        "--markov 3",
        "--parent --markov 1",
    ] {
        assert_eq!(
            folder.pcfg(&format!("train {options} -o g t.mrg"), "").code,
            0
        );
        let run = folder.pcfg("parse --grammar g", "the cat saw NP");
        assert_eq!(
            run.out,
            "(TOP (S (NP (DT the) (NN cat)) (VP (VBD saw) (NP (NN NP)))))\n"
        );
        assert_eq!(run.err, "");
        assert!(
            folder
                .pcfg("parse --grammar g --keep-annotation", "the cat saw NP")
                .out
                .contains(['^', '@'])
        );
        assert!(
            !folder
                .pcfg("parse --grammar g", "saw saw the cat the")
                .out
                .contains(['^', '@'])
        );
        assert_eq!(
            folder
                .pcfg("reestimate --grammar g -o again", "the cat saw NP")
                .code,
            0
        );
        assert_eq!(
            folder.pcfg("parse --grammar again", "the cat saw NP").out,
            run.out
        );
    }
    assert_eq!(folder.pcfg("train --markov 4 t.mrg", "").code, 2);
}

#[test]
fn tags_decide_unknown_words() {
    let folder = Folder::with(&[("t.mrg", TREES)]);
    folder.pcfg("train --parent -o g t.mrg", "");
    let run = folder.pcfg(
        "parse --grammar g --input tagged",
        "a/DT b/NN c/VBD 1/2/NN\n",
    );
    assert_eq!(
        run.out,
        "(TOP (S (NP (DT a) (NN b)) (VP (VBD c) (NP (NN 1/2)))))\n"
    );
}

#[test]
fn addresses_stay_out_of_a_grammar() {
    let folder = Folder::with(&[(
        "t.mrg",
        "(S (VB write) (NN ann@example.org))\n(S (VB write) (NN it))\n",
    )]);
    folder.pcfg("train -o g t.mrg", "");
    assert!(!folder.read("g").contains("example.org"));
    assert_probability(
        &folder
            .pcfg("parse --grammar g --format json", "write bo@example.com")
            .json()[0]["logprob"],
        0.5,
    );
}

#[test]
fn a_round_of_em_gives_the_expected_counts() {
    let folder = Folder::with(&[
        ("g", TOY),
        ("s.tok", "she saw stars with glasses\n\nsaw saw\n"),
    ]);
    let run = folder.pcfg("reestimate --grammar g --iterations 1 s.tok", "");
    // The two trees have shares of 0.6 and 0.4, so VP is used 1.6 times and NP 3.4 times.
    let probability = |rule: &str| {
        run.out
            .lines()
            .find_map(|line| line.strip_prefix(rule)?.parse::<f64>().ok())
            .unwrap()
    };
    assert!((probability("VP\tVP PP\t") - 0.6 / 1.6).abs() < 1e-12);
    assert!((probability("NP\tNP PP\t") - 0.4 / 3.4).abs() < 1e-12);
    let after = (1.0 / 3.4f64).powi(3) / 1.6 * (0.6 / 1.6 + 0.4 / 3.4);
    let rounds = format!(
        "iteration 0: log likelihood {:.6}\niteration 1: log likelihood {:.6}\n",
        0.0063f64.ln(),
        after.ln()
    );
    assert!(
        run.err.ends_with(&rounds) && run.err.contains("s.tok:3: this sentence is left out"),
        "{}",
        run.err
    );
}

#[test]
fn em_keeps_the_notation_and_refuses_useless_input() {
    let folder = Folder::with(&[
        ("g", "S -> 'a' [0.5] | 'b' [0.25] | 'c' [0.25]"),
        ("kept", "before"),
    ]);
    assert_eq!(
        folder.pcfg("reestimate --grammar g", "a\nb\nb\nb\n").out,
        "S -> 'a' [0.25]\nS -> 'b' [0.75]\n"
    );
    for input in ["", "a a\n"] {
        assert_eq!(folder.pcfg("reestimate --grammar g -o kept", input).code, 1);
    }
    assert_eq!(folder.read("kept"), "before");
}
