//! The parser and inside-outside on random grammars, against enumeration.

use std::collections::BTreeMap;

use super::*;
use crate::pcfg::grammar::{Item, Rule};

/// Trees as text, each with its probability and the numbers of its rules.
type Listed = Vec<(String, f64, Vec<usize>)>;

/// Every way for `items` to cover `words`, straight from the rules. There must be no unary cycle.
fn enumerate(grammar: &Grammar, items: &[Item], words: &[&str]) -> Listed {
    let mut all = Vec::new();
    match items {
        [Item::Word(word)] if words == [word] => {
            all.push((format!("({word} {word})"), 1.0, Vec::new()))
        }
        [] | [Item::Word(_)] => {}
        [Item::Symbol(symbol)] => {
            for (number, rule) in grammar
                .rules
                .iter()
                .enumerate()
                .filter(|(_, rule)| rule.lhs == *symbol)
            {
                for (inside, probability, mut used) in enumerate(grammar, &rule.rhs, words) {
                    let inside = if let [Item::Word(word)] = &rule.rhs[..] {
                        word
                    } else {
                        &inside
                    };
                    used.push(number);
                    all.push((
                        format!("({symbol} {inside})"),
                        probability * rule.probability,
                        used,
                    ));
                }
            }
        }
        [_, rest @ ..] => {
            for split in 1..words.len() {
                let tails = enumerate(grammar, rest, &words[split..]);
                for (head, p, used) in enumerate(grammar, &items[..1], &words[..split]) {
                    all.extend(tails.iter().map(|(tail, q, more)| {
                        (format!("{head} {tail}"), p * q, [&used[..], more].concat())
                    }));
                }
            }
        }
    }
    all
}

/// Long rules, shared right-hand sides, words among symbols, and unary rules that may form cycles.
fn random_grammar(random: &mut fastrand::Rng, cycles: bool) -> Grammar {
    let items = ["S", "A", "B", "'x'", "'y'"];
    let mut rules = BTreeMap::new();
    for lhs in 0..3 {
        let mut sides = vec![
            vec![3],
            vec![4],
            vec![random.usize(if cycles { 0..3 } else { lhs + 1..4 })],
            vec![1, 2],
        ];
        sides.extend((0..2).map(|_| {
            (0..random.usize(2..5))
                .map(|_| random.usize(..5))
                .collect::<Vec<_>>()
        }));
        sides.extend(cycles.then(|| vec![random.usize(..3)]));
        for side in sides {
            let rhs = side
                .iter()
                .map(|&at| items[at])
                .collect::<Vec<_>>()
                .join(" ");
            rules.insert(format!("{} -> {rhs}", items[lhs]), random.f64() + 0.01);
        }
    }
    let text: String = rules.keys().map(|rule| format!("{rule} [1]\n")).collect();
    let mut grammar: Grammar = format!("%start S\n{text}").parse().unwrap();
    grammar.set_relative_frequencies(&rules.into_values().collect::<Vec<_>>());
    grammar
}

fn random_sentence(random: &mut fastrand::Rng) -> Vec<&'static str> {
    (0..random.usize(1..6))
        .map(|_| if random.bool() { "x" } else { "y" })
        .collect()
}

fn one_round(grammar: &Grammar, words: &[&str]) -> Vec<f64> {
    let mut fitting = Reestimation::new(
        grammar.clone(),
        "S",
        Limits::default(),
        vec![tokens(&words.join(" "))],
    )
    .unwrap();
    fitting.step();
    let fitted = fitting.finish().rules;
    let find = |old: &Rule| {
        fitted
            .iter()
            .find(|new| (&new.lhs, &new.rhs) == (&old.lhs, &old.rhs))
    };
    grammar
        .rules
        .iter()
        .map(|old| find(old).map_or(0.0, |new| new.probability))
        .collect()
}

#[test]
fn best_trees_totals_and_expected_counts_agree_with_enumeration() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut ambiguous = 0;
    for _ in 0..150 {
        let (mut grammar, words) = (
            random_grammar(&mut random, false),
            random_sentence(&mut random),
        );
        let mut all = enumerate(&grammar, &[Item::Symbol("S".to_owned())], &words);
        all.sort_by(|a, b| b.1.total_cmp(&a.1));
        let outcome = parse(&grammar.to_string(), &words.join(" "), 40);
        let found = ranked(&outcome);
        assert_eq!(
            (found.len(), outcome.parse.is_fallback()),
            (all.len().min(40), all.is_empty())
        );
        for ((tree, probability), (_, wanted, _)) in found.iter().zip(&all) {
            assert_close(*probability, *wanted);
            assert_close(
                *probability,
                all.iter().find(|(listed, ..)| listed == tree).unwrap().1,
            );
        }
        if all.is_empty() {
            continue;
        }
        ambiguous += usize::from(all.len() > 10);
        assert_close(
            outcome.total_logprob.unwrap().exp(),
            all.iter().map(|(_, p, _)| p).sum(),
        );
        let mut counts = vec![0.0; grammar.rules.len()];
        for (_, probability, used) in &all {
            for &rule in used {
                counts[rule] += probability;
            }
        }
        let found = one_round(&grammar, &words);
        grammar.set_relative_frequencies(&counts);
        found
            .into_iter()
            .zip(grammar.probabilities())
            .for_each(|(found, wanted)| assert_close(found, wanted));
    }
    assert!(ambiguous > 20);
}

/// A rule's expected count is the slope of log P(sentence) against the rule's log probability.
#[test]
fn expected_counts_through_cycles_are_slopes_of_the_total() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..30 {
        let (mut grammar, words) = (
            random_grammar(&mut random, true),
            random_sentence(&mut random),
        );
        let total = |rule: usize, nudge: f64| {
            let mut nudged = grammar.clone();
            nudged.rules[rule].probability *= nudge.exp();
            parser(&nudged)
                .parse(
                    tokens(&words.join(" ")),
                    Request {
                        total: true,
                        ..Request::default()
                    },
                )
                .total_logprob
        };
        let slope = |rule| Some((total(rule, 1e-5)? - total(rule, -1e-5)?) / 2e-5);
        let Some(slopes) = (0..grammar.rules.len())
            .map(slope)
            .collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let found = one_round(&grammar, &words);
        grammar.set_relative_frequencies(&slopes);
        assert!(
            found
                .iter()
                .zip(grammar.probabilities())
                .all(|(a, b)| (a - b).abs() < 1e-5),
            "{grammar}"
        );
    }
}

#[test]
fn the_likelihood_never_falls() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..10 {
        let mut grammar = random_grammar(&mut random, true);
        // Weights that sum to more than 1 would flatter the first round, if they were not scaled.
        grammar
            .rules
            .iter_mut()
            .for_each(|rule| rule.probability = rule.probability.sqrt());
        let mut sentences: Vec<_> = (0..12)
            .map(|_| tokens(&random_sentence(&mut random).join(" ")))
            .collect();
        sentences.push(tokens("x new"));
        let mut fitting = Reestimation::new(grammar, "S", Limits::default(), sentences).unwrap();
        let first = fitting.log_likelihood();
        for _ in 0..15 {
            let before = fitting.log_likelihood();
            fitting.step();
            assert!(fitting.log_likelihood() >= before - 1e-9);
        }
        assert!(fitting.log_likelihood() > first && fitting.new_words() == 1);
    }
}

#[test]
fn compaction_keeps_the_language() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut dropped = 0;
    for compaction in [Compaction::Full, Compaction::KeepLikelier].repeat(20) {
        let grammar = random_grammar(&mut random, true);
        let mut compact = grammar.clone();
        compact.compact(compaction);
        dropped += grammar.rule_count() - compact.rule_count();
        for _ in 0..5 {
            let sentence = random_sentence(&mut random).join(" ");
            let fails = |grammar: &Grammar| {
                parse(&grammar.to_string(), &sentence, 1)
                    .parse
                    .is_fallback()
            };
            assert_eq!(fails(&grammar), fails(&compact), "{sentence} in {grammar}");
        }
    }
    assert!(dropped > 40);
}
