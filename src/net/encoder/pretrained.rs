//! From words to their states: cutting them into the transformer's pieces, and back.

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use sha2::{Digest, Sha256};
use tokenizers::Tokenizer;

use super::files::{FOLDER_VARIABLE, Files};
use super::transformer::{Config, Transformer};
use super::{Checksums, StoredEncoder};
use crate::{Error, ErrorKind, Result};

/// Of a longer word, only the first and last pieces are read.
const WORD_PIECES: usize = 8;
/// About how many pieces go through the transformer at once.
const BATCH_PIECES: usize = 512;

/// The encoders in use, so that models which share one share its memory.
static OPEN: Mutex<Vec<Weak<Pretrained>>> = Mutex::new(Vec::new());

pub(crate) struct Pretrained {
    name: String,
    checksums: Checksums,
    tokenizer: Tokenizer,
    /// The pieces that open and close a text.
    bounds: [u32; 2],
    transformer: Transformer,
}

/// As much of a sentence as the transformer takes at once.
struct Window {
    sentence: usize,
    pieces: Vec<u32>,
    /// Each word's places in `pieces`.
    words: Vec<Range<usize>>,
}

fn unusable(file: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(
        ErrorKind::Model,
        format!("the encoder cannot be used: {cause}"),
    )
    .in_file(file.display())
}

fn read(file: &Path) -> Result<Vec<u8>> {
    std::fs::read(file).map_err(|error| Error::from(error).in_file(file.display()))
}

fn checksum(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// Whether running text would have a space between the two words.
fn is_spaced(before: &str, word: &str) -> bool {
    let closes = word.starts_with(['.', ',', ';', ':', '!', '?', ')', ']', '}', '%', '\''])
        && !word.contains(char::is_numeric);
    !(closes || word == "-" || ["(", "[", "{", "$", "-"].contains(&before))
}

impl Pretrained {
    /// The encoder in the folder `name`, or of that name on Hugging Face.
    pub fn open(name: &str) -> Result<Arc<Self>> {
        let files = Files::find(name)?;
        let config: Config = serde_json::from_slice(&read(&files.config)?)
            .map_err(|error| unusable(&files.config, error))?;
        config
            .check()
            .map_err(|cause| unusable(&files.config, cause))?;
        let (vocabulary, weights) = (read(&files.tokenizer)?, read(&files.weights)?);
        let bad_tokenizer = |cause| unusable(&files.tokenizer, cause);
        let mut tokenizer = Tokenizer::from_bytes(&vocabulary).map_err(bad_tokenizer)?;
        tokenizer
            .with_padding(None)
            .with_truncation(None)
            .map_err(bad_tokenizer)?;
        // A user's `<s>` or `[SEP]` is text like any other.
        tokenizer.set_encode_special_tokens(true);
        let bounds = tokenizer
            .encode_fast("", true)
            .map_err(bad_tokenizer)?
            .get_ids()
            .try_into();
        // A folder is remembered by its whole path, so that the model works from anywhere.
        let folder = Path::new(name)
            .canonicalize()
            .ok()
            .filter(|folder| folder.is_dir());
        let pretrained = Arc::new(Pretrained {
            name: folder.map_or(name.to_owned(), |folder| {
                folder.to_string_lossy().into_owned()
            }),
            checksums: Checksums {
                weights: checksum(&weights),
                tokenizer: checksum(&vocabulary),
            },
            bounds: bounds
                .map_err(|_| bad_tokenizer("it does not mark both ends of a text".into()))?,
            tokenizer,
            transformer: Transformer::new(config, &weights)
                .map_err(|error| unusable(&files.weights, error))?,
        });
        let mut open = OPEN.lock().unwrap_or_else(PoisonError::into_inner);
        open.retain(|other| other.strong_count() > 0);
        open.push(Arc::downgrade(&pretrained));
        Ok(pretrained)
    }

    /// The encoder that a model was trained with.
    pub(super) fn reopen(stored: &StoredEncoder) -> Result<Arc<Self>> {
        let open = OPEN.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let mut open = open.iter().filter_map(Weak::upgrade);
        let folder = std::env::var(FOLDER_VARIABLE)
            .ok()
            .filter(|folder| !folder.is_empty());
        let found = match open.find(|other| other.checksums == stored.checksums) {
            Some(same) => same,
            None => Pretrained::open(folder.as_ref().unwrap_or(&stored.name))?,
        };
        let (has, wanted) = (&found.checksums, &stored.checksums);
        let (what, has, wanted) = if has.weights != wanted.weights {
            ("other weights", &has.weights, &wanted.weights)
        } else if has != wanted || found.width() != stored.moments.len() {
            (
                "another tokenizer or size",
                &has.tokenizer,
                &wanted.tokenizer,
            )
        } else {
            return Ok(found);
        };
        let cause = format!(
            "the encoder {} has {what} than the model was trained with (SHA-256 {has}, not \
             {wanted}); set {FOLDER_VARIABLE} to a folder with the right {}, or train again",
            found.name, stored.name
        );
        Err(Error::new(ErrorKind::Model, cause))
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn checksums(&self) -> &Checksums {
        &self.checksums
    }

    /// How many states a word has.
    pub(super) fn width(&self) -> usize {
        self.transformer.width()
    }

    /// Each word is cut by itself, so that no piece belongs to two. It may have none.
    fn pieces(&self, word: &str, is_spaced: bool) -> Vec<u32> {
        let mut text = String::from(if is_spaced { " " } else { "" });
        text.extend(word.chars().take(100));
        let encoded = self.tokenizer.encode_fast(text, false);
        let mut pieces = encoded
            .map(|encoded| encoded.get_ids().to_vec())
            .unwrap_or_default();
        pieces.retain(|&piece| self.transformer.has_piece(piece));
        if pieces.len() > WORD_PIECES {
            pieces.drain(WORD_PIECES / 2..pieces.len() - WORD_PIECES / 2);
        }
        pieces
    }

    fn add_windows(&self, sentence: usize, words: &[&str], windows: &mut Vec<Window>) {
        let [opening, closing] = self.bounds;
        let fresh = || Window {
            sentence,
            pieces: vec![opening],
            words: Vec::new(),
        };
        // Text in capitals would be cut to shreds.
        let shouts = words.len() > 1 && !words.iter().any(|word| word.contains(char::is_lowercase));
        let mut window = fresh();
        for (at, word) in words.iter().enumerate() {
            let spelling = if shouts {
                word.to_lowercase()
            } else {
                word.to_string()
            };
            let pieces = self.pieces(&spelling, at == 0 || is_spaced(words[at - 1], word));
            if window.pieces.len() + pieces.len() >= self.transformer.window() {
                window.pieces.push(closing);
                windows.push(std::mem::replace(&mut window, fresh()));
            }
            window
                .words
                .push(window.pieces.len()..window.pieces.len() + pieces.len());
            window.pieces.extend(pieces);
        }
        window.pieces.push(closing);
        windows.push(window);
    }

    /// Candle spreads its work over the pool that it runs in. Our callers have a thread for each core
    /// already, so it gets a pool of one.
    fn run_alone(&self, texts: &[&[u32]]) -> Result<Vec<Vec<f32>>, String> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
        let pool = pool.map_err(|error| error.to_string())?;
        let run = || {
            pool.install(|| self.transformer.run(texts))
                .map_err(|error| error.to_string())
        };
        // A caller in a pool of its own would take up other work while it waits, and call again.
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().spawn_scoped(scope, run);
            let finished = thread.map_err(|error| error.to_string())?.join();
            finished.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    /// For each sentence, each word's states: the mean of its pieces', or zeros if it has none.
    pub(super) fn states(&self, sentences: &[Vec<&str>]) -> Result<Vec<Vec<f32>>> {
        let mut windows = Vec::new();
        for (sentence, words) in sentences.iter().enumerate() {
            self.add_windows(sentence, words, &mut windows);
        }
        let mut states = vec![Vec::new(); sentences.len()];
        let mut rest = &windows[..];
        while !rest.is_empty() {
            let (mut count, mut pieces) = (0, 0);
            while count < rest.len() && pieces < BATCH_PIECES {
                pieces += rest[count].pieces.len();
                count += 1;
            }
            let batch = &rest[..count];
            rest = &rest[count..];
            let texts: Vec<&[u32]> = batch.iter().map(|window| &window.pieces[..]).collect();
            let rows = self.run_alone(&texts).map_err(|cause| {
                Error::new(ErrorKind::Model, format!("the encoder failed: {cause}"))
            })?;
            let mut first = 0;
            for window in batch {
                for word in &window.words {
                    let own = &rows[first + word.start..first + word.end];
                    push_mean(own, self.width(), &mut states[window.sentence]);
                }
                first += window.pieces.len();
            }
        }
        Ok(states)
    }
}

fn push_mean(rows: &[Vec<f32>], width: usize, target: &mut Vec<f32>) {
    let start = target.len();
    target.resize(start + width, 0.0);
    for row in rows {
        for (mean, state) in target[start..].iter_mut().zip(row) {
            *mean += state / rows.len() as f32;
        }
    }
}
