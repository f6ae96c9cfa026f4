//! The model file, whose layout docs/model-file.md describes. Only this module knows `bincode`.

use std::io::Read;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::damaged;
use super::rows::Rows;
use crate::events::{Factor, Settings};
use crate::heads::Variant;
use crate::net::StoredNet;
use crate::smooth::{BUCKETS, Counts, Smoothing, Table, Weights};
use crate::{Error, ErrorKind, Result};

const MAGIC: &[u8; 8] = b"COLLINS\0";
const VERSION: u32 = 1;
const HEADER: usize = 24;
/// No real model shrinks by more than this when compressed, so a body that claims to is refused.
const MAX_RATIO: usize = 64;

/// What a model was trained on, and how.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Provenance {
    /// The treebank's files, without their folders, or a credit.
    pub source: String,
    pub trees: u64,
    pub words: u64,
    pub smoothing: Smoothing,
    pub folds: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StoredTable {
    pub weights: Weights,
    /// How many contexts and events each level will have, so that no table has to grow.
    pub sizes: Vec<(usize, usize)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Contents {
    pub provenance: Provenance,
    pub settings: Settings,
    /// The head rules' name and text.
    pub rules: (String, String),
    /// The tokenizer's conventions, in JSON.
    pub conventions: String,
    pub symbols: Vec<(String, Variant)>,
    /// Each followed by a line feed.
    pub words: String,
    pub frequent: u32,
    pub rows: Rows,
    pub tables: Vec<StoredTable>,
    pub net: StoredNet,
    pub reranker: Option<super::Reranker>,
}

impl StoredTable {
    /// The table before its counts are added, if the weights fit the factor's levels.
    pub fn empty_table(&self, factor: Factor, settings: &Settings, rows: usize) -> Option<Table> {
        let mut counts = Counts::new(factor, settings);
        if let Weights::Fitted(levels) = &self.weights {
            let fits = |level: &Vec<f32>| {
                level.len() == BUCKETS && level.iter().all(|&l| 0.0 < l && l < 1.0)
            };
            if levels.len() != counts.levels.len() || !levels.iter().all(fits) {
                return None;
            }
        }
        counts.reserve(
            self.sizes
                .iter()
                .map(|&(contexts, events)| (contexts.min(rows), events.min(rows))),
        );
        Some(Table {
            counts,
            weights: self.weights.clone(),
        })
    }
}

/// The format version of a file that has opened.
pub(crate) fn version(bytes: &[u8]) -> u32 {
    bytes
        .get(8..12)
        .and_then(|bytes| bytes.try_into().ok())
        .map_or(0, u32::from_le_bytes)
}

/// Reads a file, but no further than its start if that shows it to be no model.
pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
    let (mut file, mut bytes) = (std::fs::File::open(path)?, Vec::new());
    file.by_ref()
        .take(MAGIC.len() as u64)
        .read_to_end(&mut bytes)?;
    if bytes == MAGIC {
        file.read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

pub(crate) fn encode(contents: &Contents) -> Result<Vec<u8>> {
    let plain =
        bincode::serde::encode_to_vec(contents, bincode::config::standard()).map_err(|error| {
            Error::new(
                ErrorKind::Model,
                format!("the model cannot be written: {error}"),
            )
        })?;
    Ok(seal(&zstd::bulk::compress(&plain, 15)?))
}

/// Puts the header before a compressed body.
pub(super) fn seal(body: &[u8]) -> Vec<u8> {
    let (length, checksum) = (body.len() as u64, crc32fast::hash(body));
    [
        &MAGIC[..],
        &VERSION.to_le_bytes(),
        &checksum.to_le_bytes(),
        &length.to_le_bytes(),
        body,
    ]
    .concat()
}

/// Checks the header, and returns the body uncompressed.
pub(super) fn unseal(bytes: &[u8]) -> Result<Vec<u8>> {
    if bytes.is_empty() || !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
        return Err(Error::new(
            ErrorKind::Model,
            "this is not a model file; `collins train` makes one",
        ));
    }
    let (header, body) = bytes
        .split_at_checked(HEADER)
        .ok_or_else(|| damaged("it is truncated"))?;
    let number = |range: std::ops::Range<usize>| {
        header[range]
            .iter()
            .rev()
            .fold(0, |n, &byte| n << 8 | u64::from(byte))
    };
    let (version, checksum, length) = (version(header), number(12..16), number(16..24));
    if version > VERSION {
        let cause = format!(
            "the model file has format version {version}, and this program reads up to {VERSION}; use a newer collins"
        );
        return Err(Error::new(ErrorKind::Model, cause));
    }
    if (body.len() as u64) < length {
        return Err(damaged(&format!(
            "it is truncated, with {} of its {length} bytes",
            body.len()
        )));
    }
    if version == 0 || body.len() as u64 != length || u64::from(crc32fast::hash(body)) != checksum {
        return Err(damaged("its checksum is wrong"));
    }
    let (mut plain, limit) = (
        Vec::new(),
        body.len().saturating_mul(MAX_RATIO).max(1 << 24),
    );
    let inflated = zstd::Decoder::with_buffer(body)
        .and_then(|stream| stream.take(limit as u64).read_to_end(&mut plain));
    inflated
        .map(|_| plain)
        .map_err(|_| damaged("it does not decompress"))
}

pub(super) fn decode(bytes: &[u8]) -> Result<Contents> {
    let plain = unseal(bytes)?;
    // A string's length is believed before its bytes are read, so the limit bounds what a false
    // one can reserve. It counts decoded sizes, which are at most 8 for each byte.
    fn within<const LIMIT: usize>(plain: &[u8]) -> Option<(Contents, usize)> {
        bincode::serde::decode_from_slice(plain, bincode::config::standard().with_limit::<LIMIT>())
            .ok()
    }
    let decoded = if plain.len() < 1 << 24 {
        within::<{ 1 << 27 }>(&plain)
    } else {
        within::<{ usize::MAX / 2 }>(&plain)
    };
    match decoded {
        Some((contents, used)) if used == plain.len() => Ok(contents),
        _ => Err(damaged("its contents do not read")),
    }
}
