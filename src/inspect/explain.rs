//! Explaining a sentence's best parse, or a tree that the user gives.

use std::fmt;

use serde::Serialize;

use super::reranking::Reranking;
use super::{Derivation, Difference};
use crate::decode::MAX_TOKENS;
use crate::heads::{Node, plain_tag};
use crate::model::CANDIDATES;
use crate::parser::{Options, describe};
use crate::render::visible;
use crate::tree::function_tags;
use crate::treebank::clean_trees;
use crate::{Error, Parser, Result, Token, Tree};

/// Why the parser does or does not give a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// It gives this tree.
    Correct,
    /// The model prefers this tree to the one that the search found.
    SearchError,
    /// The model prefers another tree.
    ModelError,
}

/// A derivation, and what else bears on it.
#[derive(Clone, Debug, Serialize)]
pub struct Explanation {
    /// The tree's events.
    #[serde(flatten)]
    pub derivation: Derivation,
    /// For a tree that the user gave.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verdict: Option<Verdict>,
    /// The parser's own tree, where it is another.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parse: Option<Rival>,
    /// For a parse that a reranker chose.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reranker: Option<Reranking>,
}

/// Another tree of the same words.
#[derive(Clone, Debug, Serialize)]
pub struct Rival {
    pub ptb: String,
    pub logprob: f64,
    /// The given tree is the first, and this one the second.
    pub difference: Difference,
}

fn check_length(tokens: &[Token]) -> Result<()> {
    match tokens.len() {
        1..=MAX_TOKENS => Ok(()),
        count => Err(Error::input(format!(
            "a sentence of {count} tokens has no derivation; it needs 1 to {MAX_TOKENS}"
        ))),
    }
}

#[doc(hidden)]
impl Parser {
    /// The derivation of the best parse. Fails if the sentence gets only a fallback.
    pub fn explain(&mut self, tokens: &[Token]) -> Result<Explanation> {
        check_length(tokens)?;
        let reranker = self.model.0.reranker.filter(|_| self.options.rerank);
        let found = self.ranked(
            tokens,
            Options {
                k_best: if reranker.is_some() { CANDIDATES } else { 0 },
                ..self.options
            },
        );
        let mut trees = found.map_err(|_| {
            Error::input("the sentence gets a fallback parse, which has no derivation")
        })?;
        trees.truncate(CANDIDATES);
        let (model, decoder) = (&*self.model.0, &mut self.decoder);
        let derivation = Derivation::new(model, decoder, &trees[0].0, tokens)?;
        let reranker = reranker.and_then(|reranker| {
            let candidates = describe(model, &mut decoder.words, &trees);
            reranker.reasons(&candidates, |place| {
                decoder
                    .restore(model, trees[place].0.clone(), tokens)
                    .to_string()
            })
        });
        Ok(Explanation {
            derivation,
            verdict: None,
            parse: None,
            reranker,
        })
    }

    /// The derivation of a tree, and how it stands to the parser's own, before any reranking.
    ///
    /// Function tags say which phrases are complements, so a tree with any is derived as in training.
    /// One with none, such as the parser writes, gets the likeliest derivation that yields it.
    pub fn explain_tree(&mut self, tree: Tree) -> Result<Explanation> {
        let shared = self.model.clone();
        let (model, rules) = (&*shared.0, shared.head_rules());
        let nothing =
            || Error::input("the tree has no word but punctuation, so it has no derivation");
        let tree = clean_trees([tree], rules)
            .flatten()
            .next()
            .ok_or_else(nothing)?;
        let prepared = rules.prepare(&tree, shared.number()).ok_or_else(nothing)?;
        let plain: Vec<Token> = tree.words().map(Token::new).collect();
        check_length(&plain)?;
        let tagged: Vec<Token> = plain
            .iter()
            .zip(tree.leaves())
            .map(|(token, leaf)| token.clone().with_tag(plain_tag(leaf.label())))
            .collect();

        // Trees are the same if they differ only in function tags, marks that are set aside, and
        // traces that the given tree does not speak of.
        let with_traces = shared.number() == 3 && tree.nodes().any(Tree::is_empty_element);
        let outline = |tree: &Tree| {
            rules
                .prepare(tree, if with_traces { 3 } else { 1 })
                .map(|node| node.outline())
        };
        let wanted = outline(&tree);
        let is_same = |parser: &Parser, node: &Node| {
            outline(&parser.decoder.restore(model, node.clone(), &plain)) == wanted
        };

        let options = Options {
            rerank: false,
            k_best: 0,
            ..self.options
        };
        let parse = self
            .ranked(&plain, options)
            .ok()
            .map(|mut trees| trees.swap_remove(0).0);
        let is_correct = parse.as_ref().is_some_and(|node| is_same(self, node));
        let parse = parse
            .map(|node| Derivation::new(model, &self.decoder, &node, &plain))
            .transpose()?;
        self.decoder.words.read(model, &tagged, true);
        let trained = Derivation::new(model, &self.decoder, &prepared, &plain)?;
        let likeliest = match parse.clone().filter(|_| is_correct) {
            Some(parse) => parse,
            None => match self
                .decoder
                .search_within(model, &prepared)
                .into_iter()
                .find(|(node, _)| is_same(self, node))
            {
                Some((node, logprob)) if logprob > trained.logprob => {
                    Derivation::new(model, &self.decoder, &node, &plain)?
                }
                _ => trained.clone(),
            },
        };
        let verdict = match &parse {
            _ if is_correct => Verdict::Correct,
            Some(parse) if parse.logprob >= likeliest.logprob => Verdict::ModelError,
            _ => Verdict::SearchError,
        };
        let is_functional = |node: &Tree| {
            function_tags(node.label()).any(|tag| !rules.scheme.keep_function_tags.contains(tag))
        };
        let is_annotated = tree
            .nodes()
            .any(|node| node.word().is_none() && is_functional(node));
        let derivation = if is_annotated { trained } else { likeliest };
        let parse = parse.filter(|_| !is_correct).map(|parse| Rival {
            difference: derivation.against(&parse),
            ptb: parse.ptb,
            logprob: parse.logprob,
        });
        Ok(Explanation {
            derivation,
            verdict: Some(verdict),
            parse,
            reranker: None,
        })
    }
}

impl Explanation {
    /// What follows the events: the verdict, the parser's own tree, and the reranker's reasons.
    pub fn remarks(&self) -> String {
        let mut text = match self.verdict {
            None => "",
            Some(Verdict::Correct) => "Correct: the parser gives this tree.\n",
            Some(Verdict::SearchError) => {
                "Search error: the model prefers this tree, but the search missed it.\n"
            }
            Some(Verdict::ModelError) => "Model error: the model prefers another tree.\n",
        }
        .to_owned();
        if let Some(Rival {
            ptb,
            logprob,
            difference,
        }) = &self.parse
        {
            let events = difference.show(["the given tree", "the parser's tree"]);
            text += &format!(
                "The parser gives, at {logprob:.3}:\n{}\n\n{events}",
                visible(ptb)
            );
        }
        text + &self
            .reranker
            .as_ref()
            .map(Reranking::to_string)
            .unwrap_or_default()
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}\n\n{}",
            visible(&self.derivation.ptb),
            self.derivation
        )?;
        let remarks = self.remarks();
        if remarks.is_empty() {
            Ok(())
        } else {
            write!(f, "\n{remarks}")
        }
    }
}
