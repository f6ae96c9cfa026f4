//! The parser and inside-outside against values worked out by hand, and against enumeration.

use std::collections::BTreeMap;

use super::grammar::Item;
use super::*;
use crate::{Token, Tree};

fn tokens(sentence: &str) -> Vec<Token> {
    let token = |text: &str| {
        text.split_once('/')
            .map_or(Token::new(text), |(w, tag)| Token::new(w).with_tag(tag))
    };
    sentence.split_whitespace().map(token).collect()
}

fn parser(grammar: &Grammar) -> Parser {
    Parser::new(
        grammar,
        &grammar.start_symbol(None, &mut |_| {}).unwrap(),
        Limits::default(),
    )
}

fn parse(grammar: &str, sentence: &str, k: usize) -> Outcome {
    parser(&grammar.parse().unwrap()).parse(
        tokens(sentence),
        Request {
            k: Some(k),
            total: true,
            trust_tags: false,
        },
    )
}

fn ranked(outcome: &Outcome) -> Vec<(String, f64)> {
    outcome
        .parse
        .alternatives()
        .iter()
        .map(|other| (other.tree().to_string(), other.logprob().exp()))
        .collect()
}

#[track_caller]
fn assert_close(found: f64, wanted: f64) {
    assert!(
        (found - wanted).abs() <= 1e-9 * wanted.abs().max(1e-6),
        "{found} is not {wanted}"
    );
}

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
    let mut grammar: Grammar = text.parse().unwrap();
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
    let find = |old: &grammar::Rule| {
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
        all.iter()
            .for_each(|(_, p, used)| used.iter().for_each(|&rule| counts[rule] += p));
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
fn unary_cycles_are_summed_and_listed() {
    let outcome = parse(
        "S -> A [0.5] | 'x' [0.5]\nA -> S [0.4] | A [0.25] | 'x' [0.35]",
        "x",
        4,
    );
    let wanted = [
        ("(S x)", 0.5),
        ("(S (A x))", 0.175),
        ("(S (A (S x)))", 0.1),
        ("(S (A (A x)))", 0.04375),
    ];
    assert_eq!(ranked(&outcome).len(), 4);
    for ((tree, probability), wanted) in ranked(&outcome).into_iter().zip(wanted) {
        assert_eq!(tree, wanted.0);
        assert_close(probability, wanted.1);
    }
    // The grammar can say nothing else.
    assert_close(outcome.total_logprob.unwrap().exp(), 1.0);
}

#[test]
fn cycles_of_weight_one_leave_best_trees_but_no_total() {
    let text = "S -> A [0.5] | 'y' [0.5]\nA -> B [1]\nB -> A [1] | C [1]\nC -> 'x' [1]";
    let outcome = parse(text, "x", 3);
    assert_eq!(outcome.parse.to_string(), "(S (A (B (C x))))");
    assert_eq!(ranked(&outcome)[1].0, "(S (A (B (A (B (C x))))))");
    assert_eq!(
        (outcome.parse.logprob(), outcome.total_logprob),
        (Some(0.5f64.ln()), None)
    );
    assert_close(parse(text, "y", 1).total_logprob.unwrap().exp(), 0.5);
    assert!(matches!(
        parser(&text.parse().unwrap()).divergence(),
        Some((2 | 3, _))
    ));
}

#[test]
fn long_sentences_do_not_underflow() {
    // X is over 10^1000 times as likely as S in the long cells, and of no use.
    let outcome = parse(
        "S -> 'a' S [0.00001] | 'a' [0.5]\nX -> 'a' X [0.9] | 'a' [0.1]",
        &"a ".repeat(300),
        2,
    );
    let wanted = 299.0 * 1e-5f64.ln() + 0.5f64.ln();
    assert_close(outcome.parse.logprob().unwrap(), wanted);
    assert_close(outcome.total_logprob.unwrap(), wanted);
    // 200 words have Catalan(199) binary trees.
    let catalan: f64 = (2..=199)
        .map(|k| (f64::from(199 + k) / f64::from(k)).ln())
        .sum();
    let outcome = parse("S -> S S [0.001] | 'a' [0.001]", &"a ".repeat(200), 1);
    assert_close(
        outcome.total_logprob.unwrap(),
        catalan + 399.0 * 0.001f64.ln(),
    );
}

const TOY: &str = "S -> NP V NP [1]\nNP -> D N [1]\nD -> 'the' [1]\nV -> 'saw' [0.5] | 'liked' [0.5] | 'ate' [0]\n\
                   N -> 'dog' [0.4] | 'saw' [0.2] | '-LRB-' [0.4]";

#[test]
fn unknown_words_and_other_spellings_get_a_parse() {
    let outcome = parse(TOY, "Every ( chased the dog", 1);
    assert_eq!(
        outcome.parse.to_string(),
        "(S (NP (D Every) (N -LRB-)) (V chased) (NP (D the) (N dog)))"
    );
    assert!(!outcome.parse.is_fallback());
    assert_eq!(outcome.unknown, [0, 2]);
    assert_close(
        parse("S -> 'a' [0.75] | '<unk>' [0.25]", "b", 1)
            .parse
            .logprob()
            .unwrap()
            .exp(),
        0.25,
    );
}

#[test]
fn what_cannot_be_derived_is_joined_from_the_fewest_pieces() {
    let outcome = parse(TOY, "the dog the dog ate liked", 3);
    assert_eq!(
        outcome.parse.to_string(),
        "(S (NP (D the) (N dog)) (NP (D the) (N dog)) (X ate) (V liked))"
    );
    assert!(outcome.parse.is_fallback() && outcome.parse.alternatives().is_empty());
    assert!(parse(TOY, "the dog ate the dog", 1).parse.is_fallback());
    assert!(parse("S -> 'a' 'b' [1]", "a c", 1).parse.is_fallback());
}

#[test]
fn limits_give_a_flat_fallback_and_a_warning() {
    for limits in [
        Limits {
            length: Some(4),
            megabytes: 9,
        },
        Limits {
            length: None,
            megabytes: 0,
        },
    ] {
        let outcome = Parser::new(&TOY.parse().unwrap(), "S", limits)
            .parse(tokens("the dog liked the dog"), Request::default());
        assert_eq!(
            outcome.parse.to_string(),
            "(S (D the) (N dog) (V liked) (D the) (N dog))"
        );
        assert!(outcome.parse.is_fallback() && outcome.warnings[0].contains("--max-"));
    }
}

#[test]
fn tags_bind_rare_and_unknown_words_unless_trusted() {
    let grammar = "S -> N [0.6] | V [0.4]\nN -> 'run' [0.98] | 'yak' [0.01] | 'elk' [0.01]\nV -> 'run' [0.99] | 'hop' [0.01]";
    let parser = parser(&grammar.parse().unwrap());
    let tree = |word, trust_tags| {
        parser
            .parse(
                tokens(word),
                Request {
                    trust_tags,
                    ..Request::default()
                },
            )
            .parse
            .to_string()
    };
    assert_eq!(
        ["run/V", "yak/V", "new/V", "new/Q"].map(|word| tree(word, false)),
        ["(S (N run))", "(S (V yak))", "(S (V new))", "(S (N new))"]
    );
    assert_eq!(tree("run/V", true), "(S (V run))");
}

/// A grammar trained on trees whose heads are the children labelled H, and read back from text.
fn trained(trees: &[&str], annotation: Annotation) -> Grammar {
    fn mark(tree: &mut Tree) {
        tree.head = tree.children.iter().position(|child| child.label == "H");
        tree.children.iter_mut().for_each(mark);
    }
    let trees = trees
        .iter()
        .map(|text| text.parse().unwrap())
        .map(|mut tree| {
            mark(&mut tree);
            tree
        });
    let grammar = train(trees, annotation).unwrap();
    assert_eq!(grammar.to_string().parse::<Grammar>().unwrap(), grammar);
    grammar
}

#[test]
fn markov_rules_are_generated_outward_from_the_head() {
    let trees = [
        "(TOP (P (L l) (H h) (A a) (B b)))",
        "(TOP (P (H h) (A a) (A a)))",
    ];
    let probability = |order, sentence| {
        let grammar = trained(
            &trees,
            Annotation {
                parent: true,
                markov: Some(order),
            },
        );
        parse(&grammar.to_string(), sentence, 1)
            .parse
            .logprob()
            .map_or(0.0, f64::exp)
    };
    // On the right, A is 3 of 6 events, B 1 and STOP 2. On the left, L is 1 of 3 and STOP 2.
    assert_close(
        probability(0, "l h b a"),
        (1.0 / 6.0 * 3.0 / 6.0 * 2.0 / 6.0) * (1.0 / 3.0 * 2.0 / 3.0),
    );
    // A comes first; after A, each of A, B and STOP is 1 of 3; after B, STOP. L is 1 of 2.
    assert_close(probability(1, "l h a a a b"), (1.0 / 27.0) * 0.5);
    assert_close(probability(1, "l h b a"), 0.0);
    assert_close(probability(2, "l h a a"), 0.25);
    assert_close(probability(3, "h a a b"), 0.0);
}

#[test]
fn annotation_is_undone_only_where_training_made_it() {
    let tree = "(TOP (S (NP (Q (^N NP) (@ S))) (VP' (H \"x\") (# #) (NP_NN (, ,)))))";
    for (parent, markov) in [
        (false, None),
        (true, None),
        (false, Some(0)),
        (true, Some(2)),
    ] {
        let grammar = trained(&[tree], Annotation { parent, markov }).to_string();
        assert_eq!(parse(&grammar, "NP S \"x\" # ,", 1).parse.to_string(), tree);
    }
    assert_eq!(
        parse("S\tNP^S @X\t1\nNP^S\ta\t1\n@X\tb\t1", "a b", 1)
            .parse
            .to_string(),
        "(S (NP^S a) (@X b))"
    );
}

#[test]
fn a_tree_with_two_possible_heads_is_listed_once() {
    let grammar = trained(
        &[
            "(TOP (P (H h) (A a)))",
            "(TOP (P (A a) (A a)))",
            "(TOP (P (A a) (H h)))",
        ],
        Annotation {
            parent: false,
            markov: Some(0),
        },
    );
    let mut both_sides = grammar.to_string();
    both_sides += "@P[A]<\tA @P[A]<\t0.5\n";
    assert_eq!(ranked(&parse(&both_sides, "a a a", 5)).len(), 1);
}

#[test]
fn unknown_words_follow_rare_words_of_like_shape_and_ending() {
    let rare = [
        ("G", "going"),
        ("G", "being"),
        ("G", "seeing"),
        ("R", "sadly"),
        ("R", "badly"),
        ("C", "12"),
        ("M", "Ann"),
    ];
    let mut trees = rare
        .map(|(tag, word)| format!("(TOP (D the) ({tag} {word}))"))
        .to_vec();
    trees.extend(vec!["(TOP (D the) (D the))".to_owned(); 20]);
    let grammar = trained(
        &trees.iter().map(String::as_str).collect::<Vec<_>>(),
        Annotation::default(),
    )
    .to_string();
    for (word, tag) in [("flying", "G"), ("madly", "R"), ("1997", "C"), ("Zoe", "M")] {
        assert_eq!(
            parse(&grammar, &format!("the {word}"), 1).parse.to_string(),
            format!("(TOP (D the) ({tag} {word}))")
        );
    }
}

#[test]
fn an_unknown_word_takes_an_unlikely_tag_if_nothing_else_parses() {
    let mut trees: Vec<_> = (0..200).map(|n| format!("(TOP (D the) (C {n}))")).collect();
    trees.extend(vec!["(TOP (D the) (C 0))".to_owned(); 9]);
    let grammar = trained(
        &trees.iter().map(String::as_str).collect::<Vec<_>>(),
        Annotation::default(),
    );
    let outcome = parse(&grammar.to_string(), "777 0", 1);
    assert!(outcome.parse.to_string() == "(TOP (D 777) (C 0))" && !outcome.parse.is_fallback());
}

#[test]
fn shortening_changes_no_tree_and_no_probability() {
    let trees = [
        "(TOP (P (A a) (P (H a) (A a)) (H a) (A a) (P (A a))))",
        "(TOP (P (P (A a) (A a) (H a))))",
    ];
    for order in 0..=3 {
        let grammar = trained(
            &trees,
            Annotation {
                parent: order % 2 == 0,
                markov: Some(order),
            },
        );
        assert!(grammar.shortened("TOP").rule_count() < grammar.rule_count());
        let request = Request {
            k: Some(3),
            total: true,
            trust_tags: false,
        };
        let [short, long] = [Parser::new, Parser::rule_for_rule].map(|new| {
            new(&grammar, "TOP", Limits::default()).parse(tokens("a a a a a a"), request)
        });
        assert_close(short.total_logprob.unwrap(), long.total_logprob.unwrap());
        assert_eq!(ranked(&short).len(), ranked(&long).len());
        ranked(&short)
            .iter()
            .zip(ranked(&long))
            .for_each(|(short, long)| assert_close(short.1, long.1));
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
