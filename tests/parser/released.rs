//! A model file of each released format version must open whole, and parse as it did.
//! tests/fixtures/README.md says how they were made.

use crate::{fixtures, run};

#[test]
fn format_1_opens_whole() {
    let summary = run("inspect --json --model format-1.collins", "")
        .json()
        .remove(0);
    assert_eq!(
        (
            &summary["format_version"],
            &summary["model"],
            &summary["settings"]["history"]
        ),
        (&1.into(), &3.into(), &2.into())
    );
    assert!(summary["settings"]["reranker"]["spans"].as_f64() > Some(0.0));
    let parses = run(
        "parse --model format-1.collins --format json",
        "The hat that she bought left. IBM saw a zebra with Lotus.",
    )
    .json();
    let expected = std::fs::read_to_string(fixtures().join("format-1.txt")).unwrap();
    assert_eq!(parses.len(), expected.lines().count());
    for (parse, (tree, logprob)) in parses
        .iter()
        .zip(expected.lines().filter_map(|line| line.split_once('\t')))
    {
        assert_eq!(parse["ptb"], tree);
        assert!(
            (parse["logprob"].as_f64().unwrap() - logprob.parse::<f64>().unwrap()).abs() < 1e-3
        );
    }
}
