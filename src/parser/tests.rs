use std::collections::HashMap;

use crate::events::{GapGoes, Label, NONE, Subcat};
use crate::heads::{Gap, Node, Variant};
use crate::model::Trained;
use crate::testing::{corpus, score, toy, toy_trees, trees};
use crate::{HeadRules, Model, Parser, Search, Token, Trainer};

/// No phrase here can stand alone above its own kind, so a sentence has finitely many trees.
const TINY: &str = "
    (S (NP-SBJ (N dogs)) (VP (VB chase) (NP (N cats))))
    (S (NP-SBJ (N cats)) (VP (VB fish)))
    (NP (NP (N fish)) (SBAR (WHNP-1 (W that)) (S (NP-SBJ (-NONE- *T*-1)) (VP (VB chase)))))
    (NP (NP (N cats)) (SBAR (WHNP-1 (-NONE- 0)) (S (NP-SBJ (N dogs)) (VP (VB chase) (NP (-NONE- *T*-1))))))";

/// Lists every tree that the grammar allows, with no chart and no scores.
struct Enumerator<'a> {
    model: &'a Trained,
    words: &'a crate::prune::Words,
}

impl Enumerator<'_> {
    fn label(&self, node: &Node) -> Label {
        Label::new(
            self.model
                .story
                .symbols
                .find(&node.label, node.variant)
                .unwrap(),
            node.complement,
            node.gap,
        )
    }

    fn over(&self, start: usize, end: usize) -> Vec<Node> {
        let symbols = &self.model.story.symbols;
        let mut found: Vec<Node> = match end - start {
            1 => self.words.leaves[self.words.leaves_at(start)]
                .iter()
                .map(|l| Node::word(&symbols[l.headed.tag].name, start))
                .collect(),
            _ => (start + 1..end)
                .flat_map(|split| self.rows(start, split, end))
                .flat_map(|row| self.parents(&row))
                .collect(),
        };
        let mut done = 0;
        while let Some(node) = found.get(done) {
            found.extend(self.parents(std::slice::from_ref(node)));
            done += 1;
        }
        found
    }

    /// Every row of sisters whose first ends at `split`.
    fn rows(&self, start: usize, split: usize, end: usize) -> Vec<Vec<Node>> {
        let rests: Vec<_> = if split == end {
            vec![vec![]]
        } else {
            (split + 1..=end)
                .flat_map(|next| self.rows(split, next, end))
                .collect()
        };
        self.over(start, split)
            .iter()
            .flat_map(|first| {
                rests
                    .iter()
                    .map(|rest| [std::slice::from_ref(first), rest].concat())
            })
            .collect()
    }

    fn parents(&self, row: &[Node]) -> Vec<Node> {
        let (symbols, mut found) = (&self.model.story.symbols, Vec::new());
        let trace = Node {
            variant: Variant::Trace,
            complement: true,
            ..Node::phrase("NP", vec![])
        };
        for (head, child) in row.iter().enumerate() {
            for shape in &self.model.grammar.projections
                [self.model.grammar.projections_of(self.label(child))]
            {
                let symbol = &symbols[shape.parent.symbol()];
                for place in std::iter::once(None)
                    .chain((0..=row.len()).map(Some).filter(|_| shape.gap_goes != NONE))
                {
                    let mut node = Node {
                        variant: symbol.variant,
                        gap: shape.parent.gap(),
                        head,
                        ..Node::phrase(&symbol.name, row.to_vec())
                    };
                    place
                        .into_iter()
                        .for_each(|place| node.insert(place, trace.clone()));
                    let sides = [
                        (GapGoes::Left, &node.children[..node.head]),
                        (GapGoes::Right, &node.children[node.head + 1..]),
                    ];
                    let fits = sides.iter().all(|&(side, children)| {
                        let demand = children.iter().fold(Subcat(0), |sum, child| {
                            sum.plus(symbols.demand(self.label(child)))
                        });
                        let gap = if shape.gap_goes == side as u32 {
                            Subcat::GAP
                        } else {
                            Subcat(0)
                        };
                        shape.frames[side as usize]
                            .iter()
                            .any(|frame| frame.plus(gap) == demand)
                    });
                    let roles = [false, true]
                        .into_iter()
                        .filter(|&complement| fits && shape.roles[usize::from(complement)]);
                    found.extend(roles.map(|complement| Node {
                        complement,
                        ..node.clone()
                    }));
                }
            }
        }
        found
    }
}

#[test]
fn exact_search_agrees_with_enumeration() {
    let rich = Trainer::new().model(3).history(2).grandparent(true);
    for trainer in [
        Trainer::new().model(1),
        Trainer::new().model(2),
        Trainer::new().model(3),
        rich,
    ] {
        let shared = trainer.train(trees(&TINY.repeat(6))).unwrap();
        let (model, mut parser) = (
            &*shared.0,
            Parser::new(&shared).search(Search::Exact).k_best(25),
        );
        for sentence in [
            "fish",
            "cats fish",
            "dogs chase fish",
            "cats dogs chase",
            "fish that chase",
        ] {
            let parse = parser.parse(sentence);
            let (words, mut best) = (&parser.decoder.words, HashMap::<String, f64>::new());
            for node in (Enumerator { model, words }).over(0, words.kept.len()) {
                // The search tries only the grandparents that training saw, TOP among them.
                let mut is_seen = true;
                let derived = model
                    .story
                    .derive(&node, &words.words, &mut |record, _, _| {
                        use crate::events::Field::{Grandparent, Parent};
                        let mut shapes = model
                            .grammar
                            .projections
                            .iter()
                            .filter(|shape| shape.parent.symbol() == record[Parent]);
                        is_seen &= shapes.next().is_none_or(|shape| {
                            shape
                                .grandparents
                                .iter()
                                .any(|seen| seen.0 == record[Grandparent])
                        });
                    });
                if derived.is_ok() && is_seen && !node.complement && node.gap != Gap::Carried {
                    let logprob = score(model, words, &node);
                    let known = best
                        .entry(
                            parser
                                .decoder
                                .restore(model, node, parse.tokens())
                                .to_string(),
                        )
                        .or_insert(logprob);
                    *known = known.max(logprob);
                }
            }
            let mut expected: Vec<f64> = best.values().copied().collect();
            expected.sort_by(|a, b| b.total_cmp(a));
            assert_eq!(
                parse.alternatives().len(),
                expected.len().min(25),
                "{sentence}"
            );
            for (found, expected) in parse.alternatives().iter().zip(expected) {
                assert!(
                    (found.logprob - expected).abs() < 1e-9,
                    "{sentence}: {} has {}, not {expected}",
                    found.tree,
                    found.logprob
                );
                assert!((found.logprob - best[&found.tree.to_string()]).abs() < 1e-9);
            }
        }
    }
}

fn assert_scores_are_sums(model: &Model, search: Search, sentences: &[crate::Tree]) {
    let mut parser = Parser::new(model).search(search).k_best(5);
    for sentence in sentences {
        let tokens: Vec<Token> = sentence.words().map(Token::new).collect();
        for (node, logprob) in parser.ranked(&tokens, parser.options).unwrap() {
            let sum = score(&model.0, &parser.decoder.words, &node);
            assert!(
                (logprob - sum).abs() < 1e-8,
                "{sentence}: {logprob} is not {sum}"
            );
        }
    }
}

#[test]
fn the_decoders_score_is_the_sum_of_the_trees_events() {
    let rich = Trainer::new()
        .model(3)
        .history(3)
        .grandparent(true)
        .rerank(true)
        .train(toy_trees())
        .unwrap();
    for model in [toy(1), toy(2), toy(3), &rich] {
        assert_scores_are_sums(model, Search::Fast, &toy_trees());
        assert_scores_are_sums(model, Search::Beam, &toy_trees());
    }
    for (name, dev) in ["1", "2", "3", "best"]
        .into_iter()
        .zip(std::iter::repeat(corpus(
            "wsj-sample/dev.mrg",
            &HeadRules::default(),
        )))
    {
        dev.into_iter().for_each(|dev| {
            assert_scores_are_sums(&Model::builtin(name).unwrap(), Search::Fast, &dev)
        });
    }
}

#[test]
fn no_search_beats_exact() {
    for sentence in ["She saw the old cat.", "The dog I met left."] {
        let [fast, beam, exact] = [Search::Fast, Search::Beam, Search::Exact].map(|s| {
            Parser::new(toy(3))
                .search(s)
                .parse(sentence)
                .logprob()
                .unwrap()
        });
        assert!(
            fast <= exact + 1e-9 && beam <= exact + 1e-9,
            "{fast} {beam} {exact}"
        );
    }
}

#[test]
fn a_sentence_that_cannot_be_derived_is_joined_from_pieces() {
    let model = Trainer::new()
        .train(trees("(S (NP-SBJ (PRP it)) (VP (VBZ works)) (. .))"))
        .unwrap();
    let parse = Parser::new(&model)
        .trust_tags(true)
        .parse_tokens([Token::new(".").with_tag(".")]);
    assert_eq!(
        (parse.to_string(), parse.is_fallback()),
        ("(TOP (FRAG (. .)))".to_owned(), true)
    );
    let mut parser = Parser::new(toy(2));
    let expected = parser
        .parse("The dog barked")
        .tree
        .unwrap()
        .children
        .remove(0)
        .to_string();
    let pieces = parser.decoder.pieces(&toy(2).0);
    let tree = parser
        .decoder
        .restore(&toy(2).0, pieces, &["The", "dog", "barked"].map(Token::new));
    assert_eq!(tree.to_string(), format!("(TOP (FRAG {expected}))"));
}
