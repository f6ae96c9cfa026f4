//! A sentence's probability: the sum over its derivations, by the Collins model alone.

use super::draw::log_completion;
use super::search::{Buffers, SLOW};
use super::{Parser, Search};
use crate::decode::{Limits, MAX_TOKENS, Outcome};
use crate::parse::{Answer, answer_all};
use crate::prune::{Constraints, Least, Words};
use crate::{Error, Origin, Result, Sentence, Token};

/// As those of the pure search, but wider, since a sum needs more than the best tree.
const THRESHOLD: f64 = -11.0;
const BEAM: f64 = -1.5;

/// How probable a sentence is. The manual's page on probabilities says what the distribution is over.
#[derive(Clone, Debug, Default)]
pub struct Likelihood {
    tokens: Vec<Token>,
    words: usize,
    logprob: Option<f64>,
    origin: Option<Origin>,
    warnings: Vec<String>,
}

impl Likelihood {
    /// The natural logarithm of the probability. There is none for a sentence with no words, nor,
    /// with a warning, if no derivation was found.
    pub fn logprob(&self) -> Option<f64> {
        self.logprob
    }

    /// All the sentence's tokens.
    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    /// How many of them the model generates: all but the marks that it sets aside.
    pub fn words(&self) -> usize {
        self.words
    }

    /// Where the sentence comes from, if a [`Reader`](crate::Reader) gave it.
    pub fn origin(&self) -> Option<&Origin> {
        self.origin.as_ref()
    }

    /// What the user should be told.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Answer for Likelihood {
    fn context(&mut self) -> (&mut Option<Origin>, &mut Vec<String>) {
        (&mut self.origin, &mut self.warnings)
    }
}

impl Parser {
    /// The probability of a sentence's tokens. Their tags and phrases are ignored, and no network is
    /// asked. The sum is pruned much as the pure search is, by the parser's [`effort`](Self::effort), or
    /// not at all if its search is the exact one.
    ///
    /// ```
    /// let model = collins::Model::builtin("3")?;
    /// let mut parser = collins::Parser::new(&model);
    /// let mut of = |text| parser.likelihood(model.reader().tokenize(text)).logprob();
    /// assert!(of("The dog chased the cat.") > of("The dog chased the xqzptv."));
    /// # Ok::<(), collins::Error>(())
    /// ```
    pub fn likelihood(&mut self, tokens: impl IntoIterator<Item = impl Into<Token>>) -> Likelihood {
        let tokens: Vec<Token> = tokens.into_iter().map(Into::into).collect();
        let (mut words, mut warnings) = (
            Words::default(),
            Vec::from_iter(self.model.0.scripts.warning(&tokens)),
        );
        words.read_by_counts(&self.model.0, &tokens);
        let sum = (!words.kept.is_empty()).then(|| self.sum(&words));
        let logprob = sum.and_then(|sum| {
            sum.map_err(|cause| warnings.push(format!("the sentence has no likelihood: {cause}")))
                .ok()
        });
        Likelihood {
            words: words.kept.len(),
            logprob: logprob.map(|sum| sum - log_completion(&self.model.0)),
            tokens,
            origin: None,
            warnings,
        }
    }

    /// The same for a stream of sentences on all cores, as in [`parse_all`](Self::parse_all).
    pub fn likelihoods<E: Send + From<Error>>(
        &self,
        sentences: impl IntoIterator<Item = Result<Sentence>>,
        deliver: impl FnMut(Vec<Likelihood>) -> Result<(), E> + Send,
    ) -> Result<(), E> {
        let make_worker = || {
            let mut parser = self.clone();
            move |batch: Vec<_>| {
                batch
                    .into_iter()
                    .map(|it: Vec<Token>| parser.likelihood(it))
                    .collect()
            }
        };
        answer_all(
            sentences,
            self.options.threads,
            make_worker,
            |it| it,
            deliver,
        )
    }

    fn sum(&mut self, words: &Words) -> Result<f64, &'static str> {
        let (model, options, none) = (&*self.model.0, &self.options, &Constraints::default());
        let Buffers { pruner, chart } = &mut self.workspace.buffers;
        if words.kept.len() > MAX_TOKENS {
            return Err("it is too long");
        }
        // No other search follows this one, so its last round is far wider than a parse's.
        for leniency in [0.0, 4.0, 12.0] {
            let threshold = THRESHOLD - options.effort.ln() - leniency;
            let least = Least::new(threshold, threshold);
            if options.search == Search::Exact {
                pruner.by_bound(model, words, none, None, || false);
            } else if !pruner.by_counts(model, words, none, least, BEAM - threshold) {
                continue;
            }
            match chart.parse(
                model,
                &pruner.guide,
                Limits {
                    forest: true,
                    ..SLOW
                },
                options.cancelled.as_deref(),
            ) {
                Outcome::Parsed(goal) => return Ok(chart.total(goal)),
                Outcome::TooMuchWork => return Err("it is too much for the search"),
                Outcome::NoParse if options.search == Search::Exact => break,
                Outcome::NoParse => {}
            }
        }
        Err("the model has no derivation of it")
    }
}
