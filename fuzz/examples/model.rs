//! Model files, and parsing with those that open.
#![no_main]

use collins::{Model, Parser};

/// The magic number and the version, and then the whole header, as docs/model-file.md has them.
const VERSION_END: usize = 12;
const HEADER: usize = 24;

/// Changes a section as it is before compression.
fn mutate_section(section: &[u8]) -> Option<Vec<u8>> {
    let mut plain = zstd::decode_all(section).ok()?;
    let size = plain.len();
    plain.resize(size + 64, 0);
    let size = libfuzzer_sys::fuzzer_mutate(&mut plain, size, size + 64);
    zstd::bulk::compress(&plain[..size], 1).ok()
}

/// Changes one of the two sections that a file of format 2 has.
fn mutate_sections(body: &[u8], first: bool) -> Option<Vec<u8>> {
    let (length, rest) = body.split_first_chunk()?;
    let (counts, network) = rest.split_at_checked(u64::from_le_bytes(*length) as usize)?;
    let (counts, network) = if first {
        (mutate_section(counts)?, network.to_vec())
    } else {
        (counts.to_vec(), mutate_section(network)?)
    };
    Some([&(counts.len() as u64).to_le_bytes()[..], &counts, &network].concat())
}

/// Changes the body, and makes the header fit, since a file whose checksum is wrong is read no
/// further.
fn mutate_body(file: &[u8], seed: u32) -> Option<Vec<u8>> {
    let (start, body) = (file.get(..VERSION_END)?, file.get(HEADER..)?);
    let body = if start.ends_with(&1u32.to_le_bytes()) {
        mutate_section(body)?
    } else {
        mutate_sections(body, !seed.is_multiple_of(3))?
    };
    let (checksum, length) = (crc32fast::hash(&body), body.len() as u64);
    Some([start, &checksum.to_le_bytes(), &length.to_le_bytes(), &body].concat())
}

libfuzzer_sys::fuzz_mutator!(|bytes: &mut [u8], size: usize, limit: usize, seed: u32| {
    if !seed.is_multiple_of(10)
        && let Some(file) = mutate_body(&bytes[..size], seed).filter(|file| file.len() <= limit)
    {
        bytes[..file.len()].copy_from_slice(&file);
        return file.len();
    }
    libfuzzer_sys::fuzzer_mutate(bytes, size, limit)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(model) = Model::from_bytes(bytes) {
        let plain = Parser::new(&model).confidence(true);
        let mut parser = plain.clone().full(true).unwrap_or(plain);
        let parse = parser.parse("The dog that we saw barked, and left.");
        assert!(!parse.tokens().is_empty());
    }
});
