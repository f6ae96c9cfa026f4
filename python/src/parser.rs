//! Models, and parsing with them.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use collins::internal::{inspect, text};
use collins::{Parser, Search, Token};
use pyo3::prelude::*;

use crate::result::RawParse;
use crate::{CollinsError, interruptible, raise, spawner};

#[pyclass(frozen, module = "collins_parser._native")]
pub struct Model(pub collins::Model);

#[pymethods]
impl Model {
    #[staticmethod]
    fn builtin(py: Python, name: &str) -> PyResult<Self> {
        py.detach(|| collins::Model::builtin(name))
            .map(Model)
            .map_err(raise)
    }

    #[staticmethod]
    fn load(py: Python, path: PathBuf) -> PyResult<Self> {
        py.detach(|| collins::Model::load(path))
            .map(Model)
            .map_err(raise)
    }

    #[staticmethod]
    fn from_bytes(py: Python, data: &[u8]) -> PyResult<Self> {
        py.detach(|| collins::Model::from_bytes(data))
            .map(Model)
            .map_err(raise)
    }

    fn to_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(path).map_err(raise)
    }

    fn summary(&self) -> String {
        inspect::summary(&self.0).json.to_string()
    }
}

/// A sentence to be tokenized, or its tokens, each with a tag or none.
#[derive(FromPyObject)]
enum Sentence {
    Text(String),
    Tokens(Vec<(String, Option<String>)>),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    search: String,
    effort: f64,
    rerank: bool,
    traces: bool,
    trust_tags: bool,
    full: bool,
    confidence: bool,
    binarize: bool,
    root: Option<String>,
}

#[pyclass(frozen, module = "collins_parser._native")]
pub struct Engine(Arc<Pool>);

/// Parsers that are not in use. Each has buffers that are worth keeping.
struct Pool {
    model: collins::Model,
    first: Parser,
    idle: Mutex<Vec<Parser>>,
    /// Whether one sentence is sure to take only a moment.
    is_quick: bool,
}

impl Pool {
    /// It never waits for the lock, which a thread that a fork left behind might hold for ever.
    fn with_parser<T>(&self, k: usize, work: impl FnOnce(&mut Parser) -> T) -> T {
        let idle = self.idle.try_lock().ok().and_then(|mut idle| idle.pop());
        let mut parser = idle.unwrap_or_else(|| self.first.clone()).k_best(k);
        let result = work(&mut parser);
        if let Ok(mut idle) = self.idle.try_lock() {
            idle.push(parser);
        }
        result
    }

    fn tokens(&self, sentence: &Sentence) -> Vec<Token> {
        match sentence {
            Sentence::Text(text) => text::tokenize(text, self.model.conventions()),
            Sentence::Tokens(tokens) => tokens
                .iter()
                .map(|(text, tag)| tag.iter().fold(Token::new(text), Token::with_tag))
                .collect(),
        }
    }

    fn parse_all(
        &self,
        sentences: &[Vec<Token>],
        k: usize,
        threads: usize,
        cancelled: &AtomicBool,
    ) -> Vec<RawParse> {
        // Batches are small enough for each thread to get several, and to heed Ctrl-C soon.
        let size = if self.is_quick {
            sentences.len().div_ceil(4 * threads).clamp(1, 16)
        } else {
            1
        };
        let (batches, next) = (
            sentences.chunks(size).collect::<Vec<_>>(),
            AtomicUsize::new(0),
        );
        let work = || {
            self.with_parser(k, |parser| {
                let mut done = Vec::new();
                while !cancelled.load(Relaxed) {
                    let place = next.fetch_add(1, Relaxed);
                    let Some(batch) = batches.get(place) else {
                        break;
                    };
                    done.push((place, parser.parse_batch(batch.to_vec())));
                }
                done
            })
        };
        let mut parses = std::thread::scope(|scope| {
            let others: Vec<_> = (1..threads.min(sentences.len()))
                .filter_map(|_| spawner().spawn_scoped(scope, work).ok())
                .collect();
            let mut parses = work();
            parses.extend(others.into_iter().flat_map(|other| {
                other
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            }));
            parses
        });
        parses.sort_by_key(|(place, _)| *place);
        parses
            .into_iter()
            .flat_map(|(_, batch)| batch)
            .map(RawParse)
            .collect()
    }
}

#[pymethods]
impl Engine {
    #[new]
    fn new(model: &Model, options: Options) -> PyResult<Self> {
        let (search, effort) = (options.search.parse().map_err(raise)?, options.effort);
        if !(0.01..=1_000.0).contains(&effort) {
            return Err(CollinsError::new_err(format!(
                "effort is from 0.01 to 1000, not {effort}"
            )));
        }
        let mut first = Parser::new(&model.0)
            .search(search)
            .effort(effort)
            .rerank(options.rerank)
            .traces(options.traces)
            .trust_tags(options.trust_tags)
            .confidence(options.confidence)
            .binarize(options.binarize)
            .full(options.full)
            .map_err(raise)?;
        if let Some(label) = &options.root {
            first = first.root(label).map_err(raise)?;
        }
        Ok(Engine(Arc::new(Pool {
            model: model.0.clone(),
            first,
            idle: Mutex::default(),
            is_quick: search == Search::Fast,
        })))
    }

    fn parse_marked(&self, py: Python, sentence: String, k: usize) -> PyResult<RawParse> {
        let pool = self.0.clone();
        interruptible(py, move |_| {
            RawParse(pool.with_parser(k, |parser| parser.parse_marked(&sentence)))
        })
    }

    fn parse(
        &self,
        py: Python,
        sentences: Vec<Sentence>,
        k: usize,
        threads: usize,
    ) -> PyResult<Vec<RawParse>> {
        let pool = self.0.clone();
        let sentences: Vec<Vec<Token>> = py.detach(|| {
            sentences
                .iter()
                .map(|sentence| pool.tokens(sentence))
                .collect()
        });
        if pool.is_quick && k <= 100 && matches!(&sentences[..], [tokens] if tokens.len() <= 200) {
            return Ok(py.detach(|| pool.parse_all(&sentences, k, 1, &AtomicBool::new(false))));
        }
        interruptible(py, move |cancelled| {
            pool.parse_all(&sentences, k, threads, &cancelled)
        })
    }

    fn parse_text(
        &self,
        py: Python,
        text: String,
        k: usize,
        threads: usize,
    ) -> PyResult<Vec<RawParse>> {
        let pool = self.0.clone();
        interruptible(py, move |cancelled| {
            pool.parse_all(
                &text::sentences(&text, pool.model.conventions()),
                k,
                threads,
                &cancelled,
            )
        })
    }

    /// The explanation of a sentence or else of a tree: as text, as JSON and as a page.
    fn explain(
        &self,
        py: Python,
        sentence: Option<Sentence>,
        tree: String,
    ) -> PyResult<(String, String, String)> {
        let pool = self.0.clone();
        let explain = move |_| {
            pool.with_parser(0, |parser| match &sentence {
                Some(sentence) => parser.explain_tokens(pool.tokens(sentence)),
                None => parser.explain_tree(tree.parse()?),
            })
        };
        let found = interruptible(py, explain)?.map_err(raise)?;
        let (text, json, remarks) = (
            found.to_string(),
            serde_json::json!(found).to_string(),
            found.remarks(),
        );
        Ok((text, json, inspect::explanation_page(&[(found, remarks)])))
    }
}
