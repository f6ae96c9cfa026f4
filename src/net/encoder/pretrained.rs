//! An opened encoder: finding the right one, and going from words to their states.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::checksum::sha256;
use super::config::Config;
use super::files::{CONFIG, FOLDER_VARIABLE, Repository, Snapshot, TOKENIZER, WEIGHTS};
use super::identity::{Checksums, Identity};
use super::layer::Buffers;
use super::pieces::{Cutter, Window};
use super::rounded::Rounded;
use super::transformer::Transformer;
use super::{environment, weights};
use crate::io::side_by_side;

use crate::{Error, ErrorKind, Result};

/// About how many pieces go through the transformer at once.
const BATCH_PIECES: usize = 240;

/// The encoders in use, so that models which share one share its memory.
static OPEN: Mutex<Vec<Weak<Pretrained>>> = Mutex::new(Vec::new());

pub(crate) struct Pretrained {
    identity: Identity,
    cutter: Cutter,
    transformer: Transformer,
}

fn unusable(file: PathBuf, cause: impl std::fmt::Display) -> Error {
    let cause = format!("the encoder cannot be used: {cause}");
    Error::new(ErrorKind::Model, cause).in_file(file.display())
}

impl Snapshot {
    fn read(&self, file: &str) -> Result<Vec<u8>> {
        let path = self.folder.join(file);
        std::fs::read(&path).map_err(|error| Error::from(error).in_file(path.display()))
    }

    fn checksums(&self) -> Result<Checksums> {
        let of = |file| {
            let path = self.folder.join(file);
            let checksum = File::open(&path).and_then(sha256);
            checksum.map_err(|error| Error::from(error).in_file(path.display()))
        };
        let config = of(CONFIG)?;
        let known = Rounded::of(&self.folder.join(WEIGHTS), &config).and_then(|it| it.checksum());
        Ok(Checksums {
            weights: known.map_or_else(|| of(WEIGHTS), Ok)?,
            tokenizer: of(TOKENIZER)?,
            config: Some(config),
        })
    }

    fn transformer_and_cutter(&self, checksums: &Checksums) -> Result<(Transformer, Cutter)> {
        let config = Config::read(&self.read(CONFIG)?);
        let config = config.map_err(|cause| unusable(self.folder.join(CONFIG), cause))?;
        let path = self.folder.join(WEIGHTS);
        let rounded = Rounded::of(&path, checksums.config.as_deref().unwrap_or_default());
        let cutter = || {
            let cutter = Cutter::read(&self.read(TOKENIZER)?);
            cutter.map_err(|cause| unusable(self.folder.join(TOKENIZER), cause))
        };
        let (kept, cutter) = side_by_side(|| rounded.as_ref().and_then(Rounded::load), cutter);
        let cutter = cutter?;
        if let Some(matrices) = kept {
            return Ok((Transformer::new(config, matrices), cutter));
        }
        let matrices = weights::read(&config, &path).map_err(|cause| unusable(path, cause))?;
        if let Some(Err(error)) = rounded.map(|it| it.save(&checksums.weights, &matrices)) {
            tracing::warn!("the rounded weights are not kept, so each start is slow: {error}");
        }
        Ok((Transformer::new(config, matrices), cutter))
    }

    fn open(self, name: String, checksums: Checksums) -> Result<Arc<Pretrained>> {
        let (transformer, cutter) = self.transformer_and_cutter(&checksums)?;
        let pretrained = Arc::new(Pretrained {
            transformer,
            cutter,
            identity: Identity {
                name,
                revision: self.revision,
                checksums,
            },
        });
        let mut open = OPEN.lock().unwrap_or_else(PoisonError::into_inner);
        open.retain(|other| other.strong_count() > 0);
        open.push(Arc::downgrade(&pretrained));
        Ok(pretrained)
    }
}

impl Pretrained {
    /// The encoder in the folder `name`, or of that name on Hugging Face.
    pub fn open(name: &str) -> Result<Arc<Self>> {
        let (snapshot, name) = match Repository::named(name)? {
            Some(repository) => (repository.latest()?, name.to_owned()),
            // A folder is remembered by its whole path, so that the model works from anywhere.
            None => (
                Snapshot::in_folder(Path::new(name))?,
                Path::new(name).canonicalize()?.display().to_string(),
            ),
        };
        let checksums = snapshot.checksums()?;
        snapshot.open(name, checksums)
    }

    /// The encoder that a model was trained with.
    pub(super) fn reopen(wanted: &Identity) -> Result<Arc<Self>> {
        let fits = |checksums: &Checksums| wanted.checksums.difference(checksums).is_none();
        let open = OPEN.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let mut open = open.iter().filter_map(Weak::upgrade);
        if let Some(same) = open.find(|other| fits(&other.identity.checksums)) {
            return Ok(same);
        }
        let folder = environment::path(FOLDER_VARIABLE);
        let snapshot = match (folder, Repository::named(&wanted.name)?) {
            (None, Some(repository)) => {
                let revision = wanted.revision.as_deref();
                for snapshot in repository.all_cached(revision) {
                    if let Some(checksums) = snapshot.checksums().ok().filter(fits) {
                        return snapshot.open(wanted.name.clone(), checksums);
                    }
                }
                repository.download(revision, Some(&wanted.checksums.weights))?
            }
            (folder, _) => Snapshot::in_folder(&folder.unwrap_or((&wanted.name).into()))?,
        };
        let checksums = snapshot.checksums()?;
        let Some(what) = wanted.checksums.difference(&checksums) else {
            return snapshot.open(wanted.name.clone(), checksums);
        };
        let cause = format!(
            "the encoder in {} has {what} than the model was trained with; set {FOLDER_VARIABLE} to \
             a folder with the right {}, or train again",
            snapshot.folder.display(),
            wanted.name
        );
        Err(Error::new(ErrorKind::Model, cause))
    }

    pub(super) fn identity(&self) -> &Identity {
        &self.identity
    }

    /// How many states a word has.
    pub(super) fn width(&self) -> usize {
        self.transformer.width()
    }

    /// For each sentence, each word's states in turn.
    pub(super) fn states(&self, sentences: &[Vec<&str>], is_as_format_2: bool) -> Vec<Vec<f32>> {
        let mut windows: Vec<(usize, Window)> = Vec::new();
        for (sentence, words) in sentences.iter().enumerate() {
            let own = self
                .cutter
                .windows(&self.transformer.config, words, is_as_format_2);
            windows.extend(own.into_iter().map(|window| (sentence, window)));
        }
        let (mut states, mut rest) = (vec![Vec::new(); sentences.len()], &windows[..]);
        let (hidden, mut buffers) = (self.transformer.config.hidden_size, Buffers::default());
        while !rest.is_empty() {
            let (mut texts, mut pieces) = (Vec::new(), 0);
            while let Some((_, window)) = rest.get(texts.len()).filter(|_| pieces < BATCH_PIECES) {
                texts.push(window);
                pieces += window.pieces.len();
            }
            let halves = self.transformer.run(&texts, !is_as_format_2, &mut buffers);
            let mut first = 0;
            for (sentence, window) in &rest[..texts.len()] {
                let end = first + window.words.len();
                // The first row and the last are the marks'.
                for row in first + 1..end - 1 {
                    for half in &halves {
                        states[*sentence].extend(&half.row(row)[..hidden]);
                    }
                }
                first = end;
            }
            rest = &rest[texts.len()..];
        }
        states
    }
}
