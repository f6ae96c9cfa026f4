//! Model files, and parsing with those that open.
#![no_main]

use collins::{Model, Parser};

/// The magic number and the version, and then the whole header, as docs/model-file.md has them.
const VERSION_END: usize = 12;
const HEADER: usize = 24;

/// Changes the body as it is before compression, and makes the header fit, since a file whose
/// checksum is wrong is read no further.
fn mutate_body(file: &[u8]) -> Option<Vec<u8>> {
    let mut plain = zstd::decode_all(file.get(HEADER..)?).ok()?;
    let size = plain.len();
    plain.resize(size + 64, 0);
    let size = libfuzzer_sys::fuzzer_mutate(&mut plain, size, size + 64);
    let body = zstd::bulk::compress(&plain[..size], 1).ok()?;
    let (checksum, length) = (crc32fast::hash(&body), body.len() as u64);
    let start = &file[..VERSION_END];
    Some([start, &checksum.to_le_bytes(), &length.to_le_bytes(), &body].concat())
}

libfuzzer_sys::fuzz_mutator!(|bytes: &mut [u8], size: usize, limit: usize, seed: u32| {
    if !seed.is_multiple_of(10)
        && let Some(file) = mutate_body(&bytes[..size]).filter(|file| file.len() <= limit)
    {
        bytes[..file.len()].copy_from_slice(&file);
        return file.len();
    }
    libfuzzer_sys::fuzzer_mutate(bytes, size, limit)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(model) = Model::from_bytes(bytes) {
        let parse = Parser::new(&model).parse("The dog that we saw barked, and left.");
        assert!(!parse.tokens().is_empty());
    }
});
