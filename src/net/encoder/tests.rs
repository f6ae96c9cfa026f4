use std::collections::BTreeMap;

use super::Pretrained;

/// It checks the encoders that `COLLINS_ENCODERS` names, or else two. Rounding puts each product off by
/// about 2%, and over RoBERTa's 48 products that adds up to a tenth of a state's size.
#[test]
#[ignore = "downloads encoders of 600 MB"]
fn states_are_close_to_those_of_transformers() {
    let usual = "sentence-transformers/all-MiniLM-L6-v2 FacebookAI/roberta-base";
    let names = std::env::var("COLLINS_ENCODERS").unwrap_or(usual.to_owned());
    let expected = include_str!("../../../tests/fixtures/encoder-states.json");
    let expected: BTreeMap<String, Vec<(String, Vec<f32>)>> =
        serde_json::from_str(expected).unwrap();
    for name in names.split_whitespace() {
        let sentences: Vec<Vec<&str>> = expected[name]
            .iter()
            .map(|(text, _)| text.split(' ').collect())
            .collect();
        let found = Pretrained::open(name).unwrap().states(&sentences, true);
        for (found, (text, expected)) in found.iter().zip(&expected[name]) {
            assert_eq!(found.iter().step_by(97).count(), expected.len());
            let pairs = found.iter().step_by(97).zip(expected);
            let error: f32 = pairs
                .map(|(found, expected)| (found - expected).abs())
                .sum();
            let size: f32 = expected.iter().map(|state| state.abs()).sum();
            assert!(error < 0.2 * size, "{name}, {text}: {error} of {size}");
        }
    }
}

#[test]
#[ignore = "downloads an encoder of 500 MB"]
fn merging_pieces_keeps_most_of_each_state() {
    let encoder = Pretrained::open("FacebookAI/roberta-base").unwrap();
    let words = "The unflappable zookeeper fed seventeen penguins , and left .";
    let sentences = [Vec::from_iter(words.split(' '))];
    let [full, short] = [true, false].map(|is_full| encoder.states(&sentences, is_full).remove(0));
    assert_eq!(full.len(), short.len());
    let error: f32 = full.iter().zip(&short).map(|(a, b)| (a - b).abs()).sum();
    let size: f32 = full.iter().map(|state| state.abs()).sum();
    assert!(error < size / 4.0, "{error} of {size}");
}
