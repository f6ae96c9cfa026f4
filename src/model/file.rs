//! The model file, whose layout docs/model-file.md describes. Only this module knows `bincode`.

use std::io::Read;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::damage::damaged;
use super::format_2::OldNetwork;
use super::sections::{CountsSection, NetworkSection};
use super::{format_1, zstd};
use crate::io::side_by_side;
use crate::{Error, ErrorKind, Result};

const MAGIC: &[u8; 8] = b"COLLINS\0";
const VERSION: u32 = 3;
const HEADER: usize = 24;
/// No real model shrinks by more than this when compressed, so a body that claims to is refused.
const MAX_RATIO: usize = 64;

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

pub(crate) fn encode(counts: &CountsSection, network: &NetworkSection) -> Result<Vec<u8>> {
    let (counts, network) = rayon::join(|| compress(counts), || compress(network));
    Ok(seal(VERSION, &counts?, &network?))
}

fn compress(section: &impl Serialize) -> Result<Vec<u8>> {
    let plain = bincode::serde::encode_to_vec(section, bincode::config::standard());
    let unwritable = |error| {
        Error::new(
            ErrorKind::Model,
            format!("the model cannot be written: {error}"),
        )
    };
    Ok(zstd::compress(&plain.map_err(unwritable)?)?)
}

/// Makes a file of two compressed sections.
pub(super) fn seal(version: u32, counts: &[u8], network: &[u8]) -> Vec<u8> {
    let body = [&(counts.len() as u64).to_le_bytes(), counts, network].concat();
    let (checksum, length) = (crc32fast::hash(&body), body.len() as u64);
    let header = [
        &MAGIC[..],
        &version.to_le_bytes(),
        &checksum.to_le_bytes(),
        &length.to_le_bytes(),
    ];
    [header.concat(), body].concat()
}

/// Checks the header, and returns the body.
fn unseal(bytes: &[u8]) -> Result<&[u8]> {
    if bytes.is_empty() || !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
        let cause = "this is not a model file; `collins train` makes one";
        return Err(Error::new(ErrorKind::Model, cause));
    }
    let (header, body) = bytes
        .split_at_checked(HEADER)
        .ok_or_else(|| damaged("it is truncated"))?;
    let number = |bytes: &[u8]| {
        bytes
            .iter()
            .rev()
            .fold(0, |n, &byte| n << 8 | u64::from(byte))
    };
    let (version, checksum, length) = (
        version(header),
        number(&header[12..16]),
        number(&header[16..]),
    );
    if version > VERSION {
        let cause = format!(
            "the model file has format version {version}, and this program reads up to {VERSION}; \
             use a newer collins"
        );
        return Err(Error::new(ErrorKind::Model, cause));
    }
    let found = body.len() as u64;
    if found < length {
        return Err(damaged(&format!(
            "it is truncated, with {found} of its {length} bytes"
        )));
    }
    if version == 0 || found != length || u64::from(crc32fast::hash(body)) != checksum {
        return Err(damaged("its checksum is wrong"));
    }
    Ok(body)
}

/// The two compressed sections of a file of format 2 or later.
pub(super) fn sections(bytes: &[u8]) -> Result<(&[u8], &[u8])> {
    let split = |(length, rest): (&[u8; 8], _)| {
        <[u8]>::split_at_checked(rest, usize::try_from(u64::from_le_bytes(*length)).ok()?)
    };
    let sections = unseal(bytes)?.split_first_chunk().and_then(split);
    sections.ok_or_else(|| damaged("its sections do not fit in it"))
}

/// A compressed section.
#[derive(Clone, Copy)]
pub(super) enum Section<'a> {
    Counts(&'a [u8]),
    Network(&'a [u8]),
}

/// The same file with another section of the same format.
pub(super) fn replace(bytes: &[u8], section: Section) -> Result<Vec<u8>> {
    let (counts, network) = sections(bytes)?;
    Ok(match section {
        Section::Counts(counts) => seal(version(bytes), counts, network),
        Section::Network(network) => seal(version(bytes), counts, network),
    })
}

fn decompress<T: DeserializeOwned>(section: &[u8]) -> Result<T> {
    let limit = section.len().saturating_mul(MAX_RATIO).max(1 << 24);
    let plain =
        zstd::decompress(section, limit).ok_or_else(|| damaged("it does not decompress"))?;
    // A string's length is believed before its bytes are read, so the limit bounds what a false
    // one can reserve. It counts decoded sizes, which are at most 8 for each byte.
    let config = bincode::config::standard();
    let decoded = if plain.len() < 1 << 24 {
        bincode::serde::decode_from_slice(&plain, config.with_limit::<{ 1 << 27 }>())
    } else {
        bincode::serde::decode_from_slice(&plain, config.with_limit::<{ u32::MAX as usize }>())
    };
    match decoded {
        Ok((contents, used)) if used == plain.len() => Ok(contents),
        _ => Err(damaged("its contents do not read")),
    }
}

/// Reads a file of any format, and gives each section to its function. They run side by side.
pub(crate) fn decode<C, N: Send>(
    bytes: &[u8],
    with_counts: impl FnOnce(CountsSection) -> Result<C>,
    with_network: impl Fn(NetworkSection) -> Result<N> + Sync,
) -> Result<(C, N)> {
    let with_counts = |mut counts: CountsSection| {
        counts.settings.words_see_gaps = version(bytes) < 3;
        with_counts(counts)
    };
    if version(bytes) == 1 {
        let (counts, network) = format_1::migrate(decompress(unseal(bytes)?)?)?;
        return Ok((with_counts(counts)?, with_network(network)?));
    }
    let (counts, network) = sections(bytes)?;
    let (counts, network) = side_by_side(
        || decompress(counts).and_then(with_counts),
        || {
            with_network(match version(bytes) {
                2 => decompress::<OldNetwork>(network)?.into(),
                _ => decompress(network)?,
            })
        },
    );
    Ok((counts?, network?))
}
