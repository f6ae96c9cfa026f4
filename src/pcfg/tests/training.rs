//! Grammars read off trees: their annotation, and their unknown words.

use super::*;
use crate::Tree;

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
