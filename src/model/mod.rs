//! A trained model: how it is stored, and what a parser looks up in it.

mod builtin;
mod classes;
pub(crate) mod coarse;
pub(crate) mod file;
mod grammar;
mod path;
mod reranker;
mod rows;
#[cfg(test)]
mod tests;
mod valid;

use std::borrow::Cow;
use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

pub(crate) use classes::Classes;
pub(crate) use file::{Contents, Provenance, version};
pub(crate) use grammar::Grammar;
pub(crate) use path::add_spans;
pub(crate) use reranker::{Bonuses, CANDIDATES, Reranker, Scores};
pub(crate) use rows::Rows;

use crate::events::{FACTORS, Factor, Lexicon, Record, Story, Symbols};
use crate::heads::HeadRules;
use crate::io::AtomicFile;
use crate::net::Net;
use crate::smooth::{Counts, Resolved, Table};
use crate::text::Conventions;
use crate::{Error, ErrorKind, Result};
use coarse::CoarseGrammar;

/// A trained parsing model. It never changes, and its clones share their memory, so one model
/// serves any number of threads.
#[derive(Clone)]
pub struct Model(pub(crate) Arc<Trained>);

/// A model laid out for look-up.
pub(crate) struct Trained {
    /// The model file, byte for byte.
    pub bytes: Cow<'static, [u8]>,
    pub provenance: Provenance,
    pub rules: HeadRules,
    pub conventions: Conventions,
    pub story: Story,
    pub rows: Rows,
    /// One for each of [`FACTORS`].
    pub tables: Vec<Table>,
    pub grammar: Grammar,
    pub coarse: CoarseGrammar,
    pub net: Net,
    pub reranker: Option<Reranker>,
}

impl Model {
    /// Opens a model file.
    pub fn load(path: impl AsRef<Path>) -> Result<Model> {
        let path = path.as_ref();
        let load = || Model::decode(file::read(path)?.into());
        load().map_err(|error| error.in_file(path.display()))
    }

    /// Opens a model from the bytes of its file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Model> {
        Model::decode(bytes.to_vec().into())
    }

    /// The bytes of the model's file.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    /// Writes the model's file. If that fails, any earlier file of that name stays as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let mut file = AtomicFile::create(path)?;
        file.write_all(self.as_bytes())
            .map_err(|error| Error::from(error).in_file(path.display()))?;
        file.commit()
    }

    /// Which of Collins's models this is: 1, 2 or 3.
    pub fn number(&self) -> u8 {
        self.0.story.settings.model
    }

    /// The head rules that it was trained with.
    pub fn head_rules(&self) -> &HeadRules {
        &self.0.rules
    }

    /// How its treebank cuts text into tokens.
    #[doc(hidden)]
    pub fn conventions(&self) -> &Conventions {
        &self.0.conventions
    }

    pub(crate) fn decode(bytes: Cow<'static, [u8]>) -> Result<Model> {
        let contents = file::decode(&bytes)?;
        Ok(Model(Arc::new(Trained::new(contents, bytes)?)))
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("number", &self.number())
            .field("rules", &self.0.rules.name())
            .finish()
    }
}

fn damaged(what: &str) -> Error {
    Error::new(
        ErrorKind::Model,
        format!("the model file is damaged: {what}; get another copy, or train again"),
    )
}

impl Trained {
    /// Checks everything that is later used as an index, since a file may hold anything.
    pub(crate) fn new(contents: Contents, bytes: Cow<'static, [u8]>) -> Result<Trained> {
        let Contents {
            provenance,
            settings,
            rules,
            conventions,
            symbols,
            words,
            frequent,
            rows,
            tables,
            net,
            reranker,
        } = contents;
        let rules = HeadRules::from_source(&rules.0, &rules.1)
            .map_err(|_| damaged("its head rules do not read"))?;
        let conventions = serde_json::from_str(&conventions)
            .map_err(|_| damaged("its tokenizer does not read"))?;
        let lexicon = Lexicon::new(
            words.split_terminator('\n').map(Box::from).collect(),
            frequent,
        );
        if !(1..=3).contains(&settings.model)
            || settings.history > 3
            || frequent as usize > lexicon.words.len()
        {
            return Err(damaged("its settings are impossible"));
        }
        if reranker.is_some_and(|reranker| !reranker.is_valid()) {
            return Err(damaged("its reranker has impossible weights"));
        }
        let story = Story {
            settings,
            symbols: Symbols::new(symbols, &rules),
            lexicon,
        };
        let count = |factors: &[Factor]| -> Option<Vec<Table>> {
            let empty = |&factor: &Factor| {
                tables
                    .get(factor as usize)?
                    .empty_table(factor, &settings, rows.len())
            };
            let mut built: Vec<Table> = factors.iter().map(empty).collect::<Option<_>>()?;
            rows.for_each_block(|block| {
                built.iter_mut().for_each(|table| table.counts.add(block))
            })?;
            Some(built)
        };
        // Two halves of about equal work.
        let (first, second) = FACTORS.split_at(Factor::Word as usize);
        let (tables, rest) = std::thread::scope(|scope| {
            let tables = scope.spawn(|| count(first));
            let rest = (|| Some((Grammar::new(&story, &rows)?, count(second)?)))();
            (tables.join().ok().flatten(), rest)
        });
        let (Some(mut tables), Some((grammar, more))) = (tables, rest) else {
            return Err(damaged("its counts do not fit its symbols"));
        };
        tables.extend(more);
        let fits = |net: &Net| {
            net.shape.tags == story.symbols.tags && net.shape.labels == 2 * grammar.classes.width
        };
        let net = Net::load(&net)
            .filter(fits)
            .ok_or_else(|| damaged("its tagger has the wrong size"))?;
        let coarse = CoarseGrammar::new(&story, &grammar);
        Ok(Trained {
            bytes,
            provenance,
            rules,
            conventions,
            story,
            rows,
            tables,
            grammar,
            coarse,
            net,
            reranker,
        })
    }

    /// A token as the user spells it.
    pub fn word(&self, text: &str) -> crate::events::Word {
        self.story
            .lexicon
            .word(&crate::events::lookup_form(&crate::text::fold(text)))
    }

    #[inline]
    pub fn table(&self, factor: Factor) -> &Table {
        &self.tables[factor as usize]
    }

    pub fn counts(&self, factor: Factor) -> &Counts {
        &self.table(factor).counts
    }

    #[inline]
    pub fn resolve(&self, factor: Factor, context: &Record) -> Resolved {
        self.table(factor)
            .resolve(context, self.grammar.uniform(factor, context))
    }

    /// The probability of one factor of a step that the story allows.
    #[inline]
    pub fn probability(&self, factor: Factor, record: &Record) -> f64 {
        self.table(factor)
            .probability(&self.resolve(factor, record), record)
    }
}
