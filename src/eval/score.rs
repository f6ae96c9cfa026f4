//! The figures of a whole test set.

use std::collections::BTreeMap;

use serde::Serialize;

use super::align::check;
use super::brackets::{Counts, Gold, crossing, pairs, percent};
use super::full::FullCounts;
use crate::heads::HeadRules;
use crate::{Result, Tree};

/// The papers also give figures for the sentences of at most this many words.
const SHORT: usize = 40;

/// How one parse did.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sentence {
    pub words: usize,
    pub brackets: Counts,
    failed: bool,
    crossing: usize,
    right_tags: usize,
    traces: Counts,
    full: FullCounts,
}

/// The figures of some sentences. Rates are in percent.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Figures {
    /// Labelled brackets. A failed parse counts against recall.
    #[serde(flatten)]
    pub brackets: Counts,
    /// All of them, failed or not.
    pub sentences: usize,
    /// Those with no usable parse.
    pub failed: usize,
    /// The gold trees' words, punctuation included.
    pub words: usize,
    /// Sentences with all the gold brackets and no others.
    pub exact_match: f64,
    /// Crossing brackets in the average parse.
    pub average_crossing: f64,
    /// Sentences that have a parse, and no crossing bracket in it.
    pub no_crossing: f64,
    /// Sentences that have a parse with at most two crossing brackets.
    pub two_or_fewer_crossing: f64,
    /// Words with the gold tag, punctuation included.
    pub tagging_accuracy: f64,
    /// Traces of extracted complements: right if head word, side and parent label are.
    pub traces: Counts,
    /// Function tags and empty elements.
    #[serde(flatten)]
    pub full: FullCounts,
}

impl Figures {
    pub(super) fn of<'a>(sentences: impl Iterator<Item = &'a Sentence>) -> Self {
        let all: Vec<&Sentence> = sentences.collect();
        let sum = |part: fn(&Sentence) -> usize| all.iter().map(|one| part(one)).sum::<usize>();
        let share = |test: fn(&Sentence) -> bool| {
            percent(
                all.iter().filter(|one| !one.failed && test(one)).count(),
                all.len(),
            )
        };
        let (mut brackets, mut traces) = (Counts::default(), Counts::default());
        let mut full = FullCounts::default();
        for one in &all {
            full += one.full;
            brackets += one.brackets;
            traces += one.traces;
        }
        let (failed, words) = (sum(|one| one.failed.into()), sum(|one| one.words));
        Figures {
            brackets,
            sentences: all.len(),
            failed,
            words,
            exact_match: share(|one| one.brackets.errors() == 0),
            average_crossing: sum(|one| one.crossing) as f64 / (all.len() - failed).max(1) as f64,
            no_crossing: share(|one| one.crossing == 0),
            two_or_fewer_crossing: share(|one| one.crossing <= 2),
            tagging_accuracy: percent(sum(|one| one.right_tags), words),
            traces,
            full,
        }
    }
}

/// How a set of parses did. It prints as the report of `collins eval`, and serializes as its JSON.
#[derive(Clone, Debug, Serialize)]
pub struct Score {
    /// All sentences.
    #[serde(flatten)]
    #[doc(hidden)]
    pub all: Figures,
    /// The sentences of up to 40 words, punctuation included.
    #[doc(hidden)]
    pub up_to_40_words: Figures,
    /// The brackets of each label.
    #[doc(hidden)]
    pub labels: BTreeMap<String, Counts>,
    #[serde(skip)]
    pub(super) each: Vec<Sentence>,
}

/// In a tree straight from the parser, Model 3's traces are complements. Those that were added to
/// make it a full tree are not, and here are emptied, so that the figure stays the model's.
fn with_own_traces(parse: &Tree) -> Tree {
    fn unbind(node: &mut Tree) {
        if node.head.is_some() && !node.complement && node.leaves().next().is_none() {
            node.children.clear();
        }
        node.children.iter_mut().for_each(unbind);
    }
    let mut parse = parse.clone();
    unbind(&mut parse);
    parse
}

fn traces(gold: &Tree, parse: Option<&Tree>, rules: &HeadRules) -> Counts {
    let find = |tree: &Tree| {
        if tree.nodes().any(Tree::is_empty_element) {
            rules.traces(tree)
        } else {
            Vec::new()
        }
    };
    let given = parse.map(|parse| find(&with_own_traces(parse)));
    Counts::of(find(gold), given.unwrap_or_default())
}

impl Score {
    /// Scores each parse against the gold tree in the same place, as `collins eval` does. Fails if
    /// the slices differ in length, or if most parses are of other sentences.
    ///
    /// ```
    /// let gold: collins::Tree = "(S (NP-SBJ (NNS Dogs)) (VP (VBP chase) (NP (NNS cats))))".parse()?;
    /// let model = collins::Model::builtin("best")?;
    /// let parse = collins::Parser::new(&model).parse_tokens(gold.words());
    /// let score = collins::Score::new(&[gold], &[parse.tree().unwrap().clone()], model.head_rules())?;
    /// assert_eq!(score.f1(), 100.0);
    /// # Ok::<(), collins::Error>(())
    /// ```
    pub fn new(gold: &[Tree], parsed: &[Tree], rules: &HeadRules) -> Result<Score> {
        score(gold, parsed, rules)
    }

    /// Of labelled brackets, in percent.
    pub fn precision(&self) -> f64 {
        self.all.brackets.precision()
    }

    /// Of labelled brackets, in percent. A failed parse counts against it.
    pub fn recall(&self) -> f64 {
        self.all.brackets.recall()
    }

    /// Of labelled brackets, in percent.
    pub fn f1(&self) -> f64 {
        self.all.brackets.f1()
    }

    /// Of function tags, over the brackets that both trees have, in percent.
    pub fn function_tags_f1(&self) -> f64 {
        self.all.full.function_tags.f1()
    }

    /// Of empty elements, by their kind, label and position, in percent.
    pub fn empty_f1(&self) -> f64 {
        self.all.full.empty.f1()
    }

    /// Of empty elements together with their antecedents, in percent.
    pub fn antecedents_f1(&self) -> f64 {
        self.all.full.antecedents.f1()
    }
}

/// Scores each parse against the gold tree in the same place. The trees are cleaned ones or a
/// parser's own; the rules serve to find the head words that traces belong to.
///
/// A parse with another number of words than its gold tree, such as `Tree::default()`, has failed.
/// It is an error if the slices differ in length, or if most parses are of other sentences.
pub fn score(gold: &[Tree], parsed: &[Tree], rules: &HeadRules) -> Result<Score> {
    check(gold, parsed, |_| String::new())?;
    let mut labels: BTreeMap<&str, Counts> = BTreeMap::new();
    let mut each = Vec::with_capacity(gold.len());
    for (tree, parse) in gold.iter().zip(parsed) {
        let gold = Gold::new(tree);
        let given = gold.brackets_of(parse);
        let parse = given.is_some().then_some(parse);
        let full = FullCounts::of(&gold, tree, parse);
        let (wanted, given) = (gold.brackets, given.unwrap_or_default());
        let mut brackets = Counts {
            matched: 0,
            gold: wanted.len(),
            given: given.len(),
        };
        wanted
            .iter()
            .for_each(|bracket| labels.entry(bracket.label).or_default().gold += 1);
        given
            .iter()
            .for_each(|bracket| labels.entry(bracket.label).or_default().given += 1);
        for (bracket, _) in pairs(&wanted, &given) {
            labels.entry(bracket.label).or_default().matched += 1;
            brackets.matched += 1;
        }
        let tags = tree.leaves().zip(parse.into_iter().flat_map(Tree::leaves));
        each.push(Sentence {
            words: tree.leaves().count(),
            brackets,
            failed: parse.is_none(),
            crossing: crossing(&wanted, &given),
            right_tags: tags
                .filter(|(wanted, given)| wanted.label == given.label)
                .count(),
            traces: traces(tree, parse, rules),
            full,
        });
    }
    Ok(Score {
        all: Figures::of(each.iter()),
        up_to_40_words: Figures::of(each.iter().filter(|one| one.words <= SHORT)),
        labels: labels
            .into_iter()
            .map(|(label, counts)| (label.to_owned(), counts))
            .collect(),
        each,
    })
}
