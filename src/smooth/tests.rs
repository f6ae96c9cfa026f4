use super::*;
use crate::events::{BOUNDARY, Factor, Field, Label, NONE, Record, Settings, Subcat};
use crate::testing::{toy_trees, trees};
use crate::{Model, Part, Trainer};

fn ask(model: &Model, query: &str) -> serde_json::Value {
    crate::inspect::probability(model, query).unwrap().json
}

fn assert_close(found: impl Into<f64>, expected: f64) {
    let found = found.into();
    assert!((found - expected).abs() < 1e-6, "{found} is not {expected}");
}

const FOUR_TREES: &str = "
    (S (NP-SBJ (NN a)) (VP (VB eat) (NP (NN b))))
    (S (NP-SBJ (NN a)) (VP (VB eat) (NP (NN c))))
    (S (NP-SBJ (NN a)) (VP (VB eat)))
    (S (NP-SBJ (NN a)) (VP (VB run) (ADVP (RB far))))";

#[test]
fn witten_bell_equals_the_values_worked_out_by_hand() {
    let model = Trainer::new()
        .smoothing(Smoothing::WittenBell)
        .train(trees(FOUR_TREES))
        .unwrap();
    // "eat" has {NP-C} 2 times of 3, and any VB 2 times of 4. There are two frames in all.
    let frame = ask(&model, "right-frame RC={NP-C} P=VP H=VB w=eat t=VB");
    let counts = |level: &serde_json::Value| {
        ["count", "total", "outcomes"].map(|name| level[name].as_u64().unwrap())
    };
    assert_eq!(
        frame["levels"]
            .as_array()
            .unwrap()
            .iter()
            .map(counts)
            .collect::<Vec<_>>(),
        [[2, 3, 2], [2, 4, 2], [2, 4, 2]]
    );
    assert_close(
        frame["probability"].as_f64().unwrap(),
        3.0 / 8.0 * (2.0 / 3.0) + 5.0 / 8.0 * 0.5,
    );
    // With an empty frame, "eat" stops at once 1 time of 1, and any VB 1 time of 2. The floor is
    // shared by STOP, and an ADVP with each of three tags.
    let stop = ask(&model, "modifier M=STOP side=right P=VP H=VB w=eat t=VB");
    let (first, other) = (1.0 / 6.0, 2.0 / 12.0);
    let last = other * 0.5 + (1.0 - other) * 0.25;
    assert_close(
        stop["probability"].as_f64().unwrap(),
        first + (1.0 - first) * (other * 0.5 + (1.0 - other) * last),
    );
    assert_eq!(
        ask(&model, "modifier M=STOP side=right P=VP H=VB SC={NP-C}")["probability"],
        0.0
    );
    assert_eq!(
        ask(&model, "modifier M=NP-C mt=NN side=right P=VP H=VB")["probability"],
        0.0
    );
}

#[test]
fn deleted_interpolation_finds_the_weight_worked_out_by_hand() {
    // One level. Each of 1,000 parts has 5 events of an outcome that all parts have, and 5 of its own.
    let root = |outcome: u32| {
        (
            Record::EMPTY
                .with(Field::Modifier, outcome)
                .with(Field::ModifierTag, 0),
            5,
        )
    };
    let tally = |records: &[(Record, u32)]| {
        let mut tally = Tally::default();
        records
            .iter()
            .for_each(|(record, count)| tally.add(record, *count));
        tally.to_rows()
    };
    let parts: Vec<_> = (1..=1_000).map(|own| [root(0), root(own)]).collect();
    let counts = Counts::new(&Settings::default(), 0, tally(parts.as_flattened()));
    let parts: Vec<_> = parts
        .iter()
        .map(|part| counts.rows.subset(&tally(part)))
        .collect();
    let events = HeldOut::of_parts(&counts, Factor::Root, &parts, |_| 0.1);
    // The others give the shared outcome 1/2, and a part's own none. The likelihood is the product
    // of 0.1 + 0.4λ and 0.1 − 0.1λ, which is highest at λ = 3/8.
    let lambda = fit(&events, 1).lambda(
        Factor::Root,
        0,
        Totals {
            count: 9_990,
            outcomes: 1_000,
        },
    );
    assert!((lambda - 0.375).abs() < 1e-3, "{lambda}");
}

#[test]
fn as_many_folds_as_trees_or_more_is_leave_one_out() {
    let weights = |folds| {
        let model = Trainer::new()
            .folds(folds)
            .train(trees(FOUR_TREES))
            .unwrap();
        model.0.tables.weights.clone()
    };
    assert!(weights(4) == weights(usize::MAX));
    assert!(weights(4) != weights(2) && weights(2) != weights(1));
}

#[test]
fn every_distribution_sums_to_one() {
    let rich = Trainer::new().model(3).history(3).grandparent(true);
    for trainer in [
        Trainer::new().model(1),
        Trainer::new().smoothing(Smoothing::WittenBell),
        Trainer::new()
            .without(Part::Distance)
            .without(Part::Bilexical),
        rich,
    ] {
        let silver = toy_trees().into_iter().skip(10).cycle().take(33);
        let model = trainer
            .train_with_silver(toy_trees().into_iter().take(15), silver)
            .unwrap();
        let (model, grammar) = (&*model.0, &model.0.grammar);
        let (mut records, tags) = (Vec::new(), model.story.symbols.tags as u32);
        for (record, _) in model.tables.counts.rows.records() {
            records.extend([record, record.with(Field::Word, NONE)]);
        }
        let heads: std::collections::BTreeSet<_> = records
            .iter()
            .filter(|r| r.is_expansion())
            .map(|r| vec![r[Field::Head], r[Field::HeadMarks]])
            .collect();
        for (record, factor) in records
            .iter()
            .flat_map(|record| crate::events::FACTORS.map(|factor| (record, factor)))
        {
            let outcomes: Vec<Vec<u32>> = match factor {
                _ if !factor.applies_to(record) => continue,
                Factor::Root => {
                    let phrases = grammar.root_phrases().into_iter();
                    let words = (0..tags).map(|tag| vec![Label::marked(tag, 0).0, tag]);
                    phrases
                        .flat_map(|label| (0..tags).map(move |tag| vec![label.0, tag]))
                        .chain(words)
                        .collect()
                }
                Factor::Head => heads.iter().cloned().collect(),
                Factor::Gap => (0..3).map(|way| vec![way]).collect(),
                Factor::LeftFrame | Factor::RightFrame => {
                    grammar.frames.iter().map(|frame| vec![frame.0]).collect()
                }
                Factor::Word => (0..model.story.lexicon.frequent)
                    .chain([BOUNDARY])
                    .map(|word| vec![word])
                    .collect(),
                Factor::Modifier => {
                    let is_allowed = |&(label, _): &(Label, u32)| match label {
                        Label::STOP => record.frame() == Subcat(0),
                        _ => record.frame().holds(model.story.symbols.demand(label)),
                    };
                    grammar
                        .modifier_outcomes(&model.story)
                        .filter(is_allowed)
                        .map(|(label, tag)| vec![label.0, tag])
                        .collect()
                }
            };
            let choose = |values: Vec<u32>| {
                factor
                    .outcome()
                    .iter()
                    .zip(values)
                    .fold(*record, |r, (&field, value)| r.with(field, value))
            };
            assert_close(
                outcomes
                    .into_iter()
                    .map(|values| model.probability(factor, &choose(values)))
                    .sum::<f64>(),
                1.0,
            );
        }
    }
}
