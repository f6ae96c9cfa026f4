//! A trained model: how it is stored, and what a parser looks up in it.

mod builtin;
mod classes;
pub(crate) mod coarse;
mod confidence;
mod damage;
pub(crate) mod file;
mod format_1;
mod format_2;
mod grammar;
mod habits;
mod inventory;
mod packed;
mod partition;
mod path;
mod reranker;
mod sections;
mod speller;
#[cfg(test)]
mod tests;
mod trained;
mod valid;
mod zstd;

use std::borrow::Cow;
use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

pub(crate) use classes::Classes;
pub(crate) use confidence::{Confidence, Evidence};
pub(crate) use grammar::Grammar;
pub(crate) use habits::{Habit, Habits};
pub(crate) use inventory::{Inventory, TagSet};
pub(crate) use packed::PackedRows;
pub(crate) use partition::Partition;
pub(crate) use reranker::{Bonuses, CANDIDATES, Reranker, Scores};
pub(crate) use sections::{Amount, CountsSection, NetworkSection, Provenance};
pub(crate) use speller::Speller;
pub(crate) use trained::Trained;

use crate::heads::HeadRules;
use crate::io::AtomicFile;
use crate::{Error, InputKind, Reader, Result};

/// A trained parsing model. It never changes, and its clones share their memory, so one model
/// serves any number of threads.
#[derive(Clone)]
pub struct Model(pub(crate) Arc<Trained>);

impl Model {
    /// Opens a model file. If it reads through a pretrained encoder, that is opened too, and the
    /// first time downloaded.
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

    /// A reader that cuts text into tokens as the model's treebank does.
    pub fn reader(&self) -> Reader {
        let Trained {
            conventions,
            rules,
            story,
            ..
        } = &*self.0;
        let tags = story.symbols.tag_names().map(str::to_owned).collect();
        Reader::new(conventions.clone(), rules.clone(), tags, InputKind::Text)
    }

    pub(crate) fn decode(bytes: Cow<'static, [u8]>) -> Result<Model> {
        Ok(Model(Arc::new(Trained::open(bytes)?)))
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
