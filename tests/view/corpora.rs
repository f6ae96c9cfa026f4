//! Agreement with other scorers, on the corpora in the folder that `COLLINS_DATA` names.

use crate::{collins, object, stdout};

fn eval(arguments: &str) -> Option<assert_cmd::assert::Assert> {
    let Some(data) = std::env::var_os("COLLINS_DATA") else {
        eprintln!("skipped: COLLINS_DATA is not set");
        return None;
    };
    Some(
        collins()
            .current_dir(data)
            .arg("eval")
            .args(arguments.split(' '))
            .assert()
            .success(),
    )
}

#[test]
fn prints_the_reports_of_evalb_byte_for_byte() {
    let cases = [
        (
            "evalb/sample.gld evalb/sample.tst --evalb evalb/sample.prm",
            "sample",
        ),
        (
            "evalb/wsj-sample-dev.gld peers/wsj-sample-dev.bllip.mrg --evalb evalb/COLLINS.prm",
            "wsj-sample-dev.bllip",
        ),
    ];
    for (arguments, report) in cases {
        let Some(run) = eval(arguments) else { return };
        let path = format!(
            "{}/evalb/{report}.rsl",
            std::env::var("COLLINS_DATA").unwrap()
        );
        assert_eq!(stdout(&run), std::fs::read_to_string(path).unwrap());
    }
}

#[test]
fn agrees_with_an_independent_scorer() {
    let cases = [
        (
            "masc/dev.mrg peers/masc-dev.bllip.mrg",
            "79.81 80.00 79.91 93.93",
        ),
        (
            "wsj-sample/dev.mrg peers/wsj-sample-dev.bllip.mrg",
            "84.90 84.11 84.50 95.38",
        ),
        (
            "wsj-sample/dev.mrg peers/wsj-sample-dev.collins.mrg",
            "85.57 85.71 85.64 98.56",
        ),
    ];
    for (files, expected) in cases {
        let Some(run) = eval(&format!("{files} --json")) else {
            return;
        };
        let score = object(&run);
        let names = ["recall", "precision", "f1", "tagging_accuracy"];
        assert_eq!(
            names
                .map(|name| format!("{:.2}", score[name].as_f64().unwrap()))
                .join(" "),
            expected
        );
    }
}
