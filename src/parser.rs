//! The parser that callers hold: a model, the options, and one thread's buffers.

mod features;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use features::describe;
pub use search::Search;
pub(crate) use search::{Decoder, Found, Request};

use crate::decode::{MAX_TOKENS, cut, join};
use crate::heads::Node;
use crate::{Alternative, Model, Parse, Token, text};

/// Parses sentences with a model. It reuses its buffers from one sentence to the next, so keep it,
/// and give each thread a clone.
///
/// Parsing cannot fail: a sentence that the model cannot derive gets a
/// [fallback](Parse::is_fallback) tree.
#[derive(Debug)]
#[must_use]
pub struct Parser {
    pub(crate) model: Model,
    pub(crate) options: Options,
    pub(crate) decoder: Decoder,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    pub search: Search,
    pub effort: f64,
    pub k_best: usize,
    pub rerank: bool,
    pub traces: bool,
    pub trust_tags: bool,
}

/// Reading a tree out of the chart recurses several times for each word. A long sentence gets a
/// thread of its own for that, since the caller's stack may be small.
fn with_stack_for<T: Send>(tokens: usize, mut work: impl FnMut() -> T + Send) -> T {
    let on_own_thread = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(32 << 20);
        (tokens > 150)
            .then(|| thread.spawn_scoped(scope, &mut work).ok())
            .flatten()
            .map(|thread| thread.join())
    });
    on_own_thread.map_or_else(work, |result| {
        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

impl Clone for Parser {
    fn clone(&self) -> Self {
        Parser {
            options: self.options,
            ..Parser::new(&self.model)
        }
    }
}

impl Parser {
    /// A parser with the fast search, which gives one tree for each sentence.
    pub fn new(model: &Model) -> Self {
        let options = Options {
            search: Search::Fast,
            effort: 1.0,
            k_best: 0,
            rerank: true,
            traces: true,
            trust_tags: false,
        };
        Parser {
            model: model.clone(),
            options,
            decoder: Decoder::default(),
        }
    }

    /// How the best tree is looked for.
    pub fn search(mut self, search: Search) -> Self {
        self.options.search = search;
        self
    }

    /// Trades speed against accuracy: every threshold of the search is this many times as lenient.
    /// The default is 1. Values are kept within 0.01 and 1,000.
    pub fn effort(mut self, effort: f64) -> Self {
        self.options.effort = if effort.is_nan() {
            1.0
        } else {
            effort.clamp(0.01, 1_000.0)
        };
        self
    }

    /// Also gives the `k` best distinct trees, as [`Parse::alternatives`]. There are fewer if the
    /// search finds fewer, and never more than 10,000.
    pub fn k_best(mut self, k: usize) -> Self {
        self.options.k_best = k.min(10_000);
        self
    }

    /// Whether to use the model's reranker, if it has one. The default is to.
    pub fn rerank(mut self, rerank: bool) -> Self {
        self.options.rerank = rerank;
        self
    }

    /// Whether Model 3's traces are in the tree. The default is that they are.
    pub fn traces(mut self, traces: bool) -> Self {
        self.options.traces = traces;
        self
    }

    /// Whether a token's own tag is binding for every word. By default it decides only rare and
    /// unknown ones.
    pub fn trust_tags(mut self, trust: bool) -> Self {
        self.options.trust_tags = trust;
        self
    }

    /// Cuts one sentence into tokens, as the model's treebank would, and parses it.
    pub fn parse(&mut self, sentence: &str) -> Parse {
        self.parse_tokens(text::tokenize(sentence, self.model.conventions()))
    }

    /// Cuts running text into sentences, and parses each when it is asked for.
    pub fn parse_text<'a>(&'a mut self, text: &str) -> impl Iterator<Item = Parse> + use<'a> {
        text::sentences(text, self.model.conventions())
            .into_iter()
            .map(|tokens| self.parse_tokens(tokens))
    }

    /// Parses one sentence that is cut into tokens already: strings, or [`Token`]s with tags.
    pub fn parse_tokens(&mut self, tokens: impl IntoIterator<Item = impl Into<Token>>) -> Parse {
        let tokens: Vec<Token> = tokens.into_iter().map(Into::into).collect();
        let mut parse = match tokens.len() {
            0 => Parse::default(),
            1..=MAX_TOKENS => {
                with_stack_for(tokens.len(), || self.parse_whole(&tokens, self.options))
            }
            _ => self.parse_in_parts(&tokens),
        };
        parse.tokens = tokens;
        parse
    }

    fn parse_in_parts(&mut self, tokens: &[Token]) -> Parse {
        let options = Options {
            search: Search::Fast,
            k_best: 0,
            ..self.options
        };
        let (mut trees, mut warnings) = (Vec::new(), Vec::new());
        for part in cut(tokens) {
            let parse = self.parse_whole(&tokens[part], options);
            trees.extend(parse.tree);
            warnings.extend(
                parse
                    .warnings
                    .into_iter()
                    .filter(|warning| !warnings.contains(warning))
                    .collect::<Vec<_>>(),
            );
        }
        let (length, parts) = (tokens.len(), trees.len());
        warnings.insert(0, format!("the sentence has {length} tokens, over the limit of {MAX_TOKENS}; it was parsed in {parts} pieces"));
        Parse {
            tree: Some(join(&self.model.0.rules, trees)),
            warnings,
            ..Parse::default()
        }
    }

    /// The sentence's trees, best first, or else its best pieces.
    pub(crate) fn ranked(&mut self, tokens: &[Token], options: Options) -> Found {
        let model = &*self.model.0;
        self.decoder.words.read(model, tokens, options.trust_tags);
        // Some derivations turn out to be the same tree, above all Model 3's without their traces.
        let trees = match options.k_best {
            0 | 1 => 1,
            k if !options.traces && model.story.symbols.trace.is_some() => 4 * k + 4,
            k => k + k / 4 + 2,
        };
        let bonuses = model
            .reranker
            .filter(|_| options.rerank)
            .map(|reranker| reranker.bonuses());
        self.decoder.search(
            model,
            Request {
                search: options.search,
                effort: options.effort,
                trees,
                bonuses,
            },
        )
    }

    fn parse_whole(&mut self, tokens: &[Token], options: Options) -> Parse {
        let found = self.ranked(tokens, options);
        let (model, decoder) = (&*self.model.0, &mut self.decoder);
        let restore = |node: Node| {
            decoder.restore(
                model,
                if options.traces {
                    node
                } else {
                    node.without_gaps()
                },
                tokens,
            )
        };
        let mut parse = Parse::default();
        match found {
            Err(node) => parse.tree = Some(restore(node)),
            Ok(trees) => {
                let mut trees = trees.into_iter().map(|(node, logprob)| Alternative {
                    tree: restore(node),
                    logprob,
                });
                let best = if options.k_best == 0 {
                    trees.next()
                } else {
                    let mut seen = hashbrown::HashSet::new();
                    parse.alternatives = trees
                        .filter(|found| seen.insert(found.tree.to_string()))
                        .take(options.k_best)
                        .collect();
                    parse.alternatives.first().cloned()
                };
                (parse.tree, parse.logprob) = best.map(|best| (best.tree, best.logprob)).unzip();
            }
        }
        decoder.words.unknown_tags.sort();
        decoder.words.unknown_tags.dedup();
        let unknown = decoder
            .words
            .unknown_tags
            .iter()
            .map(|tag| format!("the model has no tag {tag:?}; it was ignored"));
        parse.warnings.extend(unknown);
        if decoder.gave_up {
            parse.warnings.push(
                "the sentence is too much for this search; a narrower one was used".to_owned(),
            );
        }
        parse
    }
}
