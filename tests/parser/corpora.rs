//! Accuracy on whole corpora, which are in the folder that `COLLINS_DATA` names.

use std::path::PathBuf;

use serde_json::Value;

use crate::run_in;

pub struct Corpus {
    pub folder: PathBuf,
    work: tempfile::TempDir,
}

impl Corpus {
    pub fn find(name: &str) -> Corpus {
        let data =
            std::env::var_os("COLLINS_DATA").expect("COLLINS_DATA names the corpora's folder");
        Corpus {
            folder: std::path::absolute(data).unwrap().join(name),
            work: tempfile::tempdir().unwrap(),
        }
    }

    pub fn read(&self, file: &str) -> String {
        std::fs::read_to_string(self.folder.join(file)).unwrap()
    }

    pub fn run(&self, command: &str, options: &str, file: &str) -> crate::Run {
        let path = self.folder.join(file);
        let arguments = [command, path.to_str().unwrap()]
            .into_iter()
            .chain(options.split_whitespace());
        run_in(self.work.path(), &arguments.collect::<Vec<_>>(), "")
    }

    fn train(&self, options: &str) {
        self.run("train", options, "train.mrg").ok();
    }

    pub fn score(&self, kind: &str, options: &str) -> Value {
        self.run(
            "parse",
            &format!("--input {kind} -o parsed {options}"),
            if kind == "tagged" {
                "dev.tagged"
            } else {
                "dev.tok"
            },
        )
        .ok();
        self.run("eval", "parsed --json", "dev.mrg")
            .json()
            .remove(0)
    }

    pub fn f1(&self, kind: &str, options: &str) -> f64 {
        self.score(kind, options)["f1"].as_f64().unwrap()
    }
}

#[track_caller]
pub fn assert_reaches(found: f64, target: f64) {
    assert!(found >= target, "{found} is below {target}");
}

#[test]
#[ignore = "needs the corpora in COLLINS_DATA"]
fn model_2_reaches_the_original_parsers_level() {
    // On one corpus, the gain moves by a tenth of a point with the rounding of the network's weights.
    let mut mean_gain = 0.0;
    for (name, tagged, tokens) in [
        ("wsj-sample", 85.6, 83.5),
        ("masc", 79.5, 78.6),
        ("craft", 79.0, 77.1),
    ] {
        let corpus = Corpus::find(name);
        corpus.train("");
        assert_reaches(corpus.f1("tagged", ""), tagged);
        let deleted = corpus.f1("tokens", "");
        assert_reaches(deleted, tokens);
        corpus.train("--smoothing witten-bell");
        mean_gain += (deleted - corpus.f1("tokens", "")) / 3.0;
    }
    assert_reaches(mean_gain, -0.2);
}

/// The other corpora take minutes under the beam search, so the benchmarks cover them.
#[test]
#[ignore = "needs the corpora in COLLINS_DATA"]
fn the_fast_search_keeps_up_with_the_beam() {
    let corpus = Corpus::find("wsj-sample");
    corpus.train("");
    let beam = corpus.f1("tagged", "--search beam");
    assert_reaches(beam, 85.6);
    assert_reaches(corpus.f1("tagged", ""), beam - 0.3);
}

#[test]
#[ignore = "needs the corpora in COLLINS_DATA"]
fn the_reranker_passes_bllip() {
    let corpus = Corpus::find("wsj-sample");
    corpus.train("--history 2 --grandparent --rerank");
    assert_reaches(corpus.f1("tokens", ""), 86.5);
}

#[test]
#[ignore = "needs the corpora in COLLINS_DATA"]
fn japanese_reaches_the_berkeley_parsers_level() {
    let corpus = Corpus::find("keyaki");
    corpus.train("--head-rules keyaki");
    assert_reaches(corpus.f1("tokens", ""), 78.3);
}

#[test]
#[ignore = "needs the corpora in COLLINS_DATA"]
fn the_built_in_japanese_model_reaches_85() {
    assert_reaches(
        Corpus::find("keyaki").f1("tokens", "--model japanese"),
        85.0,
    );
}

#[test]
#[ignore = "needs the corpora in COLLINS_DATA"]
fn treebanks_train_as_they_are_distributed() {
    let files = Corpus::find("as-distributed");
    for (name, rules, skipped) in [
        ("wsj", "penn", 0),
        ("craft", "penn", 0),
        ("keyaki", "keyaki", 0),
        ("icepahc", "historical", 0),
        ("masc", "penn", 1),
    ] {
        let trained = files.run("train", &format!("--model 3 --head-rules {rules}"), name);
        assert!(
            trained.status == 0 && trained.err.contains(&format!("skipped {skipped}:")),
            "{}",
            trained.err
        );
        assert!(
            !trained.err.contains("do not fit")
                && (skipped == 0 || trained.err.contains("lw1.mrg:403:")),
            "{}",
            trained.err
        );
        let table = run_in(
            files.work.path(),
            &["inspect", "--model", "3", "--dump", "word", "--level", "3"],
            "",
        )
        .ok();
        let leaks = |tag: &str| table.lines().any(|row| row.starts_with(tag));
        // The tag " is a quoted field in the table. In IcePaHC it is a real tag.
        assert!(
            !leaks("CODE	") && !leaks("ID	") && (name == "icepahc" || !leaks("\"")),
            "{name}"
        );
    }
}
