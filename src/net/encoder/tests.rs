use std::collections::BTreeMap;

use super::Pretrained;

/// Checks the encoders that `COLLINS_ENCODERS` names, since each is a download.
#[test]
fn states_equal_those_of_transformers() {
    let Ok(names) = std::env::var("COLLINS_ENCODERS") else {
        return eprintln!("COLLINS_ENCODERS is not set, so no encoder is checked");
    };
    let expected = include_str!("../../../tests/fixtures/encoder-states.json");
    let expected: BTreeMap<String, Vec<(String, Vec<f32>)>> =
        serde_json::from_str(expected).unwrap();
    for name in names.split_whitespace() {
        let sentences: Vec<Vec<&str>> = expected[name]
            .iter()
            .map(|(text, _)| text.split(' ').collect())
            .collect();
        let found = Pretrained::open(name).unwrap().states(&sentences).unwrap();
        for (found, (text, expected)) in found.iter().zip(&expected[name]) {
            assert_eq!(found.iter().step_by(97).count(), expected.len());
            for (found, expected) in found.iter().step_by(97).zip(expected) {
                assert!(
                    (found - expected).abs() < 1e-2,
                    "{name}, {text}: {found} is not {expected}"
                );
            }
        }
    }
}
