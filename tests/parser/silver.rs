//! `train --silver` and `--network`.

use std::fs;

use serde_json::Value;

use crate::{run_at, toy_folder};

const FULL: &str =
    "(S (NP-SBJ (PRP We)) (VP (VBD rowed) (NP-TMP (NN today)) (ADVP (-NONE- *?*))) (. .))\n";
const BARE: &str = "(S (NP (PRP We)) (VP (VBD rowed) (NP (NN today))) (. .))\n";

/// The summary, and the first level's counts for the right frame of `rowed`: empty, and an object.
fn trained_with(silver: &str) -> (Value, [Value; 2]) {
    let folder = toy_folder("");
    fs::write(folder.path().join("silver.mrg"), silver.repeat(20)).unwrap();
    run_at(&folder, "train toy.mrg --silver silver.mrg", "").ok();
    let parse = run_at(&folder, "parse", "We rowed.").ok();
    assert_eq!(parse, "(TOP (S (NP (PRP We)) (VP (VBD rowed)) (. .)))\n");
    let model = collins::Model::load(folder.path().join("model2.collins")).unwrap();
    let count = |frame| {
        let query = format!("right-frame RC={frame} P=VP H=VBD w=rowed t=VBD");
        collins::internal::inspect::probability(&model, &query)
            .unwrap()
            .json["levels"][0]["count"]
            .clone()
    };
    assert!(
        run_at(&folder, "inspect", "")
            .ok()
            .contains("silver      20 trees, 80 words")
    );
    (
        run_at(&folder, "inspect --json", "").json().remove(0),
        ["{}", "{NP-C}"].map(count),
    )
}

#[test]
fn silver_trees_count_for_less_than_gold_ones() {
    let (summary, frames) = trained_with(FULL);
    assert_eq!(
        (
            &summary["training"]["trees"],
            &summary["training"]["silver_trees"]
        ),
        (&24.into(), &20.into())
    );
    assert_eq!(frames, [10, 0]);
}

#[test]
fn silver_trees_with_no_function_tags_teach_no_frames() {
    assert_eq!(trained_with(BARE).1, [0, 0]);
}

#[test]
fn a_reused_network_gives_the_model_that_training_would() {
    let folder = toy_folder("");
    run_at(&folder, "train toy.mrg --network 2 -o again", "").ok();
    assert!(
        fs::read(folder.path().join("again")).unwrap()
            == fs::read(folder.path().join("model2.collins")).unwrap()
    );
    run_at(&folder, "train toy.mrg --network 2 --model 3", "").ok();
    assert!(
        run_at(&folder, "parse --model 3", "The hat that she bought left.")
            .ok()
            .contains("*T*")
    );
    let refused = run_at(&folder, "train toy.mrg --network builtin:2 -o other", "");
    assert!(
        refused.status == 2 && refused.err.contains("other tags or labels"),
        "{}",
        refused.err
    );
}

#[test]
fn silver_files_with_no_tree_are_an_error() {
    let folder = toy_folder("");
    fs::write(folder.path().join("silver.mrg"), "\n").unwrap();
    let refused = run_at(&folder, "train toy.mrg --silver silver.mrg", "");
    assert_eq!(refused.status, 1);
    assert!(
        refused.err.contains("silver.mrg: no usable tree"),
        "{}",
        refused.err
    );
}

#[test]
fn silver_trees_are_counted_as_they_are_read_and_so_are_those_skipped() {
    let folder = toy_folder("");
    let trees = format!("{FULL}{FULL}(S (NP (PRP We))\n");
    fs::write(folder.path().join("silver.mrg"), trees).unwrap();
    let told = run_at(&folder, "train toy.mrg --silver silver.mrg", "").err;
    assert!(
        told.contains("read 2 trees from 1 file, skipped 1"),
        "{told}"
    );
    assert!(told.contains("1 of 3 trees (33%) were skipped"), "{told}");
}
