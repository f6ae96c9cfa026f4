//! `parse --full`.

use collins::Tree;

use crate::{nodes, run, run_at, toy_folder};

const RELATIVE: &str = "The store that IBM bought last week closed.";

/// The brackets over words, without function tags.
fn bare(tree: &Tree) -> Vec<(String, Vec<String>)> {
    let spoken = tree.nodes().filter(|node| node.words().next().is_some());
    spoken
        .map(|node| {
            (
                node.category().to_owned(),
                node.words().map(String::from).collect(),
            )
        })
        .collect()
}

#[test]
fn every_model_gives_the_treebanks_own_tree_and_changes_no_bracket() {
    let expected = "(TOP (S (NP-SBJ (NP (DT The) (NN store)) (SBAR (WHNP-1 (WDT that)) (S (NP-SBJ (NNP IBM)) \
                    (VP (VBD bought) (NP (-NONE- *T*-1)) (NP-TMP (JJ last) (NN week)))))) (VP (VBD closed)) (. .)))\n";
    for number in 1..=3 {
        let folder = toy_folder(&format!("--model {number} -o m"));
        let full = run_at(&folder, "parse --model m --full", RELATIVE).ok();
        assert_eq!(full, expected);
        let plain = run_at(&folder, "parse --model m", RELATIVE).ok();
        assert!(!plain.contains("SBJ"));
        assert_eq!(bare(&plain.parse().unwrap()), bare(&full.parse().unwrap()));
        assert!(
            run_at(&folder, "train --strict --model 3 -o again -", &full)
                .err
                .contains("read 1 tree")
        );
    }
}

#[test]
fn every_form_shows_it() {
    let folder = toy_folder("");
    let form = |form: &str| run_at(&folder, &format!("parse --full --format {form}"), RELATIVE);
    for name in ["pretty", "tree", "heads", "svg", "html", "latex"] {
        let shown = form(name).ok();
        assert!(
            shown.contains("NP-TMP") && shown.contains("*T*-1"),
            "{name}"
        );
    }
    assert!(
        form("svg").ok().contains("class=\"trace\"") && form("latex").ok().contains("\\draw[->")
    );
    let conllu = form("conllu").ok();
    assert!(
        conllu.contains("\tcomp:sbj\t") && conllu.contains(":tmp\t_\tFunction=TMP|"),
        "{conllu}"
    );
    let parse = form("json").json().remove(0);
    let all = nodes(&parse["tree"]);
    assert_eq!(all[2]["function_tags"], serde_json::json!(["SBJ"]));
    let trace = all.iter().find(|node| node["label"] == "-NONE-").unwrap();
    assert_eq!(
        trace["antecedent"],
        serde_json::json!({"label": "WHNP-1", "start": 2, "end": 3})
    );
}

#[test]
fn a_model_of_format_1_says_to_retrain() {
    let refused = run("parse --full --model format-1.collins", RELATIVE);
    assert!(
        refused.status == 1
            && refused.err.contains("format-1.collins")
            && refused.err.contains("retrain")
    );
}

#[test]
fn eval_scores_tags_empty_elements_and_antecedents() {
    let folder = tempfile::tempdir().unwrap();
    let gold =
        "(S (NP-SBJ-1 (NN a)) (VP (VB b) (NP (-NONE- *-1)) (PP-LOC-CLR (IN c)) (S (-NONE- *?*))))";
    let given = "(S (NP-SBJ (NN a)) (VP (VB b) (NP (-NONE- *-2)) (PP-TMP-2 (IN c))))";
    std::fs::write(folder.path().join("gold"), gold).unwrap();
    std::fs::write(folder.path().join("given"), given).unwrap();
    let score = run_at(&folder, "eval gold given --json", "")
        .json()
        .remove(0);
    let counts =
        |name: &str| ["matched", "gold", "given"].map(|count| score[name][count].as_u64().unwrap());
    assert_eq!(
        ["function_tags", "empty", "antecedents"].map(counts),
        [[1, 3, 2], [1, 2, 1], [0, 2, 1]]
    );
    assert!(
        run_at(&folder, "compare gold gold given", "")
            .ok()
            .contains("Antecedents F1")
    );
}
