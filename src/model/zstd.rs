//! Zstandard. Its own library is in C, so WebAssembly has a slower one in Rust.

use std::io;

#[cfg(not(target_family = "wasm"))]
pub(super) fn compress(plain: &[u8]) -> io::Result<Vec<u8>> {
    zstd::bulk::compress(plain, 12)
}

/// There is nothing if it would come to more than `limit` bytes.
#[cfg(not(target_family = "wasm"))]
pub(super) fn decompress(frame: &[u8], limit: usize) -> Option<Vec<u8>> {
    let size = zstd::zstd_safe::get_frame_content_size(frame).ok()??;
    zstd::bulk::decompress(
        frame,
        usize::try_from(size).ok().filter(|&size| size <= limit)?,
    )
    .ok()
}

#[cfg(target_family = "wasm")]
pub(super) fn compress(_: &[u8]) -> io::Result<Vec<u8>> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(target_family = "wasm")]
pub(super) fn decompress(frame: &[u8], limit: usize) -> Option<Vec<u8>> {
    let (decoder, mut plain) = (
        ruzstd::decoding::StreamingDecoder::new(frame).ok()?,
        Vec::new(),
    );
    io::Read::read_to_end(&mut io::Read::take(decoder, limit as u64), &mut plain).ok()?;
    Some(plain)
}
