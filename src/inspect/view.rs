//! What the page asks for, whether of `collins serve` or of the parser in its own tab: one or two trees
//! of a sentence with their events, facts about a word, and a sentence drawn at random.

use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::alternative::Derived;
use super::{Derivation, frames, labels, tags, unshared_nodes};
use crate::render::{SvgOptions, render, svg};
use crate::{Error, Format, Model, Parser, Result, Search, Token, Tree};

/// A word is repeated in every event that it heads, so the page takes only a short text.
const TEXT_BYTES: usize = 4 << 10;
const SENTENCE_TOKENS: usize = 100;
/// Each forced phrase is compared with all the others.
const PHRASES: usize = 200;
/// How many of the best trees the page can step through, at most.
const ALTERNATIVES: usize = 10;
/// How many frames are listed for each use of a word.
const FRAMES: usize = 4;
/// A drawn sentence has so many words, if one of so many draws has.
const DRAWN_WORDS: std::ops::RangeInclusive<usize> = 4..=14;
const DRAWS: usize = 50;

/// A question of the page.
#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
pub enum Question {
    /// For the trees of a sentence.
    Trees {
        /// All that was typed.
        text: String,
        /// Which of its sentences, from 0.
        sentence: usize,
        /// A character whose sentence is wanted instead.
        at: Option<usize>,
        /// One or two.
        wishes: Vec<Wish>,
    },
    /// For a word's tags and frames.
    Word {
        /// Its name.
        model: String,
        /// As it was typed.
        word: String,
    },
    /// For a sentence from the model.
    Draw {
        /// Its name.
        model: String,
        /// The same one gives the same sentence.
        seed: u64,
    },
}

/// Which tree of the sentence is wanted.
#[derive(Deserialize)]
pub struct Wish {
    model: String,
    search: String,
    /// Among the best, from 0.
    rank: usize,
    /// The phrases that it must have.
    phrases: Vec<Phrase>,
    /// The nodes whose insides the picture leaves out.
    #[serde(default)]
    folded: Vec<usize>,
}

#[derive(Deserialize)]
struct Phrase {
    start: usize,
    end: usize,
    label: Option<String>,
}

/// Gives the listed name of the model that a name stands for, and a parser of it.
pub type Parsers<'a> = dyn Fn(&str) -> Result<(String, Parser)> + 'a;

/// The tree that a wish got.
struct Shown<'a> {
    wish: &'a Wish,
    name: String,
    parser: Parser,
    tree: Tree,
    derived: Derived,
}

impl Wish {
    /// The tokens, with the phrases marked on them.
    fn marked(&self, tokens: &[Token]) -> Result<Vec<Token>> {
        let fits = |phrase: &Phrase| phrase.start < phrase.end && phrase.end <= tokens.len();
        if self.phrases.len() > PHRASES || !self.phrases.iter().all(fits) {
            return Err(Error::input(
                "the forced phrases do not fit in the sentence",
            ));
        }
        let mut phrases: Vec<&Phrase> = self.phrases.iter().collect();
        phrases.sort_by_key(|phrase| std::cmp::Reverse(phrase.end));
        let mut marked = tokens.to_vec();
        for Phrase { start, end, label } in phrases {
            marked[*start].phrases.push((label.clone(), end - start));
        }
        Ok(marked)
    }

    fn grant(&self, tokens: &[Token], parsers: &Parsers) -> Result<Shown<'_>> {
        let ((name, parser), search) = (parsers(&self.model)?, self.search.parse()?);
        // The exact search pays dearly for each further tree.
        let k = match search {
            Search::Exact => self.rank.saturating_add(1).min(ALTERNATIVES),
            _ => ALTERNATIVES,
        };
        let mut parser = parser.search(search).k_best(k).confidence(true);
        let derived = parser.derive_alternative(&self.marked(tokens)?, self.rank);
        Ok(Shown {
            wish: self,
            name,
            parser,
            tree: derived.parse.tree().cloned().unwrap_or_default(),
            derived,
        })
    }
}

/// The tree with each folded phrase as one leaf, and the number that each of its nodes had.
fn fold(tree: &Tree, folded: &[usize]) -> (Tree, Vec<usize>) {
    let (mut tree, mut numbers, mut next) = (tree.clone(), Vec::new(), 0);
    tree.for_each_mut(|node| {
        numbers.push(next);
        let words: Vec<&str> = node.words().collect();
        if let ([first, .., last], true) = (&words[..], folded.contains(&next)) {
            let word = format!("{first} {}{last}", if words.len() > 2 { "… " } else { "" });
            next += node.nodes().count() - 1;
            (node.word, node.head, node.children) = (Some(word.into()), None, Vec::new());
        }
        next += 1;
    });
    (tree, numbers)
}

impl Shown<'_> {
    /// The object of `--format json`, with the picture, the events, and the forms to be copied.
    fn json(&self, other: Option<&Shown>) -> Result<String> {
        let (
            Derived {
                parse,
                derivation,
                rank,
                logprobs,
            },
            model,
        ) = (&self.derived, &self.parser.model);
        let unshared = other.map_or_else(Vec::new, |other| unshared_nodes(&self.tree, &other.tree));
        let (folded, drawn) = fold(&self.tree, &self.wish.folded);
        let wrong: Vec<usize> = (0..drawn.len())
            .filter(|&at| unshared.contains(&drawn[at]))
            .collect();
        let picture = svg(
            &folded,
            SvgOptions {
                wrong: &wrong,
                numbered: true,
                caption: None,
            },
        );
        let may_have_more =
            logprobs.len() == self.parser.options.k_best && logprobs.len() < ALTERNATIVES;
        let extra = [
            ("model", describe(&self.name, model)),
            ("picture", json!(picture)),
            ("drawn", json!(drawn)),
            ("unshared", json!(unshared)),
            ("rank", json!(rank)),
            ("logprobs", json!(logprobs)),
            ("may_have_more", json!(may_have_more)),
            ("steps", json!(derivation.as_ref().map(Derivation::steps))),
            (
                "places",
                json!(derivation.as_ref().map(|it| it.places(&self.tree))),
            ),
            ("warnings", json!(parse.warnings())),
            ("latex", json!(parse.format(Format::Latex))),
            ("svg", json!(parse.format(Format::Svg))),
        ];
        render(
            Format::Json,
            parse,
            &Map::from_iter(extra.map(|(key, value)| (key.to_owned(), value))),
        )
    }

    /// The derivation of this tree in the model that found `judge`.
    fn derivation_by(&self, judge: &Shown) -> Result<Derivation> {
        if self.name != judge.name {
            return Ok(Parser::new(&judge.parser.model)
                .explain_tree(self.tree.clone())?
                .derivation);
        }
        let lacking = || Error::input("a tree that is joined from pieces has no probability");
        self.derived.derivation.clone().ok_or_else(lacking)
    }

    /// The events that differ between two trees, in this one's model. Two models have different
    /// events, so each must judge both trees.
    fn judge(&self, a: &Shown, b: &Shown) -> Value {
        match (a.derivation_by(self), b.derivation_by(self)) {
            (Ok(first), Ok(second)) => json!({
                "model": self.name,
                "difference": first.against(&second),
                "places": [first.places(&a.tree), second.places(&b.tree)],
            }),
            (Err(error), _) | (_, Err(error)) => {
                json!({"model": self.name, "error": error.to_string()})
            }
        }
    }
}

/// What the page says of a model.
pub fn describe(name: &str, model: &Model) -> Value {
    json!({"name": name, "number": model.number(), "head_rules": model.head_rules().name(), "labels": labels(model)})
}

/// The fields `trees` and `comparisons`, as JSON.
fn trees(tokens: &[Token], wishes: &[Wish], parsers: &Parsers) -> Result<String> {
    if tokens.len() > SENTENCE_TOKENS {
        let count = tokens.len();
        return Err(Error::input(format!(
            "this sentence has {count} tokens, over the page's limit of {SENTENCE_TOKENS}"
        )));
    }
    let shown = wishes.iter().map(|wish| wish.grant(tokens, parsers));
    let (trees, comparisons) = match &shown.collect::<Result<Vec<_>>>()?[..] {
        [only] => (only.json(None)?, Vec::new()),
        [a, b] => {
            let judges = [a, b].into_iter().take(1 + usize::from(a.name != b.name));
            (
                a.json(Some(b))? + "," + &b.json(Some(a))?,
                judges.map(|it| it.judge(a, b)).collect(),
            )
        }
        _ => (String::new(), Vec::new()),
    };
    Ok(format!(
        r#""trees":[{trees}],"comparisons":{}"#,
        Value::from(comparisons)
    ))
}

impl Question {
    /// Whether it needs another search than the fast one.
    pub fn is_slow(&self) -> bool {
        matches!(self, Question::Trees { wishes, .. } if wishes.iter().any(|it| it.search != "fast"))
    }

    /// The answer, as JSON. A sentence that fails has an `error` and no trees, so that the page can
    /// still step to the others.
    pub fn answer(&self, parsers: &Parsers) -> Result<String> {
        match self {
            Question::Trees {
                text,
                sentence,
                at,
                wishes,
            } => {
                let ([first] | [first, _]) = &wishes[..] else {
                    return Err(Error::input("there must be one wish, or two"));
                };
                if text.len() > TEXT_BYTES {
                    return Err(Error::input(format!(
                        "the text is over the page's limit of {TEXT_BYTES} bytes"
                    )));
                }
                let all =
                    crate::text::sentences(text, &parsers(&first.model)?.1.model.0.conventions);
                let last = all
                    .len()
                    .checked_sub(1)
                    .ok_or_else(|| Error::input("the text has no words"))?;
                let starts_by = |at: usize| {
                    all.iter()
                        .rposition(|it| it[0].offsets().is_some_and(|own| own.start <= at))
                };
                let sentence = at
                    .map_or(*sentence, |at| starts_by(at).unwrap_or(0))
                    .min(last);
                let failure =
                    |error: Error| format!(r#""trees":[],"error":{}"#, json!(error.to_string()));
                let fields = trees(&all[sentence], wishes, parsers).unwrap_or_else(failure);
                Ok(format!(
                    r#"{{"sentences":{},"sentence":{sentence},{fields}}}"#,
                    all.len()
                ))
            }
            Question::Word { model, word } => {
                let model = parsers(model)?.1.model;
                let mut facts = tags(&model, word).json;
                match frames(&model, word, None, None, FRAMES) {
                    Ok(frames) => facts["frames"] = frames.json,
                    Err(error) => facts["no_frames"] = error.to_string().into(),
                }
                Ok(facts.to_string())
            }
            Question::Draw { model, seed } => {
                let mut draws = parsers(model)?.1.model.sample(*seed).take(DRAWS).peekable();
                let first = draws.peek().cloned();
                let drawn = draws
                    .find(|it| DRAWN_WORDS.contains(&it.tokens().len()))
                    .or(first);
                Ok(json!({"text": drawn.and_then(|it| Some(it.tree()?.text()))}).to_string())
            }
        }
    }
}
