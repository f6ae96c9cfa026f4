//! What the built-in models must reach. The checks on corpora need `COLLINS_DATA`.

use std::collections::HashSet;

use collins::Tree;
use serde_json::Value;

use crate::corpora::{Corpus, assert_reaches};
use crate::run;

type Bracket = (String, usize, usize);

/// Sentences whose words a treebank alone does not teach.
const PLAIN: [&str; 4] = [
    "[NP The man I met yesterday] [VP teaches physics] .",
    "Are [NP the apples on the table] [ADJP ripe] ?",
    "Shares rose [SBAR after [NP the chipmaker] [VP reported record revenue]] .",
    "[SBAR When the bell rang] [NP the students] [VP rushed outside] .",
];

fn is_mark(token: &str) -> bool {
    [".", "?", "!", ","].contains(&token)
}

/// A sentence's tokens, and the brackets that are marked in it.
fn read_marked(line: &str) -> (String, Vec<Bracket>) {
    let (mut tokens, mut open, mut brackets, mut position) = (vec![], vec![], vec![], 0);
    let line = line.replace(']', " ]");
    for piece in line.split_whitespace() {
        if let Some(label) = piece.strip_prefix('[') {
            open.push((label.to_owned(), position));
        } else if piece == "]" {
            let (label, start) = open.pop().unwrap();
            brackets.push((label, start, position));
        } else {
            tokens.push(piece);
            position += usize::from(!is_mark(piece));
        }
    }
    (tokens.join(" "), brackets)
}

/// Returns the position after the tree.
fn list_brackets(tree: &Tree, start: usize, found: &mut HashSet<Bracket>) -> usize {
    let mut end = start;
    if let Some(word) = tree.word() {
        return end + usize::from(!is_mark(word) && !tree.is_empty_element());
    }
    for child in tree.children() {
        end = list_brackets(child, end, found);
    }
    found.insert((tree.category().to_owned(), start, end));
    end
}

/// The marked sentences whose parse lacks a bracket. The parser is shown the marks only if `input`
/// is `marked`.
fn misses<'a>(model: &str, input: &str, lines: &[&'a str]) -> Vec<&'a str> {
    let (sentences, wanted): (Vec<_>, Vec<_>) = lines.iter().map(|line| read_marked(line)).unzip();
    let text = if input == "marked" {
        lines.join("\n")
    } else {
        sentences.join("\n")
    };
    let parses = run(&format!("parse --model {model} --input {input}"), &text).ok();
    assert_eq!(parses.lines().count(), lines.len());
    let mut missed = Vec::new();
    for ((line, wanted), parse) in lines.iter().zip(wanted).zip(parses.lines()) {
        let mut found = HashSet::new();
        list_brackets(&parse.parse().unwrap(), 0, &mut found);
        if !wanted.iter().all(|bracket| found.contains(bracket)) {
            missed.push(*line);
        }
    }
    missed
}

#[test]
fn a_question_ends_in_its_verb_although_that_could_be_a_noun() {
    let lines = [
        "[SQ Does [NP this lamp] [VP work]] ?",
        "[SQ Does [NP the elevator] [VP work]] ?",
        "[SQ Did [NP the price] [VP drop]] ?",
    ];
    for model in ["1", "2", "3", "best"] {
        assert_eq!(misses(model, "tokens", &lines), [""; 0], "{model}");
    }
}

/// The network is so sure of the clause *to sell …* that it far outweighs its only child.
#[test]
fn a_narrow_search_keeps_the_child_of_a_sure_phrase() {
    let text =
        "The farmers in the valley want to sell the land to the city before the end of the year.";
    let log = run("parse -vv --model 2 --effort 0.2", text).err;
    assert_eq!(log.matches("edges=").count(), 1, "{log}");
}

fn sentences(text: &str) -> Vec<&str> {
    let is_sentence = |line: &&str| !line.is_empty() && !line.starts_with('#');
    text.lines().filter(is_sentence).collect()
}

/// The share of the constructions that come out right. All must, when the marks are shown.
fn constructions(model: &str, file: &str) -> f64 {
    let text = Corpus::find("constructions").read(file);
    let lines = sentences(&text);
    assert_eq!(misses(model, "marked", &lines), [""; 0]);
    100.0 - 100.0 * misses(model, "tokens", &lines).len() as f64 / lines.len() as f64
}

fn f1(score: &Value) -> f64 {
    score["f1"].as_f64().unwrap()
}

/// The floors are F1 on masc and wsj-sample, and the percentages of constructions and of everyday ones.
#[track_caller]
fn assert_scores(model: &str, floors: [f64; 4]) {
    let [masc, wsj] = ["masc", "wsj-sample"].map(Corpus::find);
    let options = format!("--model {model}");
    assert_reaches(masc.f1("tokens", &options), floors[0]);
    assert_reaches(wsj.f1("tokens", &options), floors[1]);
    assert_reaches(constructions(model, "dev.txt"), floors[2]);
    assert_reaches(constructions(model, "everyday.txt"), floors[3]);
}

#[test]
#[ignore = "needs the corpora in COLLINS_DATA"]
fn a_model_of_a_treebank_alone_gets_about_as_many_short_sentences_as_its_own_search() {
    let (masc, folder) = (Corpus::find("masc"), tempfile::tempdir().unwrap());
    let model = folder.path().join("masc.collins").display().to_string();
    masc.run("train", &format!("-o {model}"), "train.mrg").ok();
    let text = Corpus::find("constructions").read("dev.txt");
    let [fast, pure] = ["fast", "pure"].map(|search| {
        misses(
            &format!("{model} --search {search}"),
            "tokens",
            &sentences(&text),
        )
        .len()
    });
    assert!(fast <= pure + 4, "{fast} misses against {pure}");
}

/// The tree's tokens, with `_` for each trace of a moved noun phrase.
fn with_gaps(tree: &Tree) -> Vec<&str> {
    let is_trace = |child: &Tree| {
        child.is_empty_element() && child.word().is_some_and(|it| it.starts_with("*T*"))
    };
    match tree.word() {
        Some(_) if tree.is_empty_element() => vec![],
        Some(word) => vec![word],
        None if tree.category() == "NP" && tree.children().iter().any(is_trace) => vec!["_"],
        None => tree.children().iter().flat_map(with_gaps).collect(),
    }
}

/// The percentage of the sentences that get their gaps and no other.
fn gaps(options: &str) -> f64 {
    let text = Corpus::find("gaps").read("dev.txt");
    let lines = sentences(&text);
    let parses = run(
        &format!("parse --input tokens {options}"),
        &lines.join("\n").replace(" _", ""),
    )
    .ok();
    let is_right =
        |(line, parse): &(&&str, &str)| with_gaps(&parse.parse().unwrap()).join(" ") == **line;
    100.0 * lines.iter().zip(parses.lines()).filter(is_right).count() as f64 / lines.len() as f64
}

#[test]
#[ignore = "needs the corpora in COLLINS_DATA"]
fn gaps_are_found() {
    assert_reaches(gaps("--model 3"), 94.0);
    assert_reaches(gaps("--model 3 --search pure"), 88.0);
    assert_reaches(gaps("--model best --full"), 96.0);
}

/// The floors are F1 on masc, of function tags, empty elements and antecedents.
#[track_caller]
fn assert_full_scores(model: &str, floors: [f64; 3]) {
    let masc = Corpus::find("masc");
    let score = masc.score("tokens", &format!("--model {model} --full"));
    assert_reaches(f1(&score["function_tags"]), floors[0]);
    assert_reaches(f1(&score["empty"]), floors[1]);
    assert_reaches(f1(&score["antecedents"]), floors[2]);
}

#[test]
#[ignore = "needs the corpora in COLLINS_DATA"]
fn model_2_reaches_its_scores() {
    assert_scores("2", [85.0, 87.0, 82.0, 85.0]);
    assert_full_scores("2", [85.0, 79.0, 70.0]);
}

#[test]
#[ignore = "needs the corpora in COLLINS_DATA"]
fn best_reaches_its_scores() {
    assert_scores("best", [87.0, 88.5, 90.0, 89.0]);
    assert_full_scores("best", [87.5, 84.0, 76.0]);
}

#[test]
#[ignore = "needs the corpora in COLLINS_DATA"]
#[cfg(feature = "encoder")]
fn large_reaches_its_scores_through_its_encoder() {
    assert_eq!(misses("large", "tokens", &PLAIN), [""; 0]);
    assert_scores("large", [90.0, 91.5, 93.0, 92.0]);
    assert_full_scores("large", [89.0, 85.0, 78.0]);
}

#[test]
#[ignore = "needs the corpora in COLLINS_DATA"]
fn the_three_models_stand_in_order() {
    let masc = Corpus::find("masc");
    let [one, two, three] =
        ["1", "2", "3"].map(|model| masc.score("tokens", &format!("--model {model}")));
    assert_reaches(f1(&two), f1(&one));
    assert_reaches(f1(&three), f1(&two) - 0.3);
    assert_reaches(f1(&three["traces"]), 80.0);
}

#[test]
#[ignore = "needs the corpora in COLLINS_DATA"]
fn round_brackets_are_sisters() {
    let craft = Corpus::find("craft");
    for model in ["1", "2", "3", "best"] {
        let options = format!("--input tokens --model {model}");
        let (mut pairs, mut sisters) = (0, 0);
        for parse in craft.run("parse", &options, "dev.tok").ok().lines() {
            let tree: Tree = parse.parse().unwrap();
            pairs += count_pairs(tree.words());
            for node in tree.nodes() {
                sisters += count_pairs(node.children().iter().filter_map(Tree::word));
            }
        }
        assert_reaches(f64::from(sisters) / f64::from(pairs), 0.9);
    }
}

fn count_pairs<'a>(words: impl Iterator<Item = &'a str>) -> u32 {
    let (mut open, mut pairs) = (0, 0);
    for word in words {
        if word == "-LRB-" {
            open += 1;
        } else if word == "-RRB-" && open > 0 {
            (open, pairs) = (open - 1, pairs + 1);
        }
    }
    pairs
}

#[test]
fn best_gets_plain_sentences_right() {
    assert_eq!(misses("best", "tokens", &PLAIN), [""; 0]);
}
