//! Bytes in and out: encodings, lines, files that appear whole, and work in order on many threads.

mod atomic;
mod beside;
mod bytes;
mod encoding;
mod folder;
mod ordered;
mod sniff;
mod source;

pub use atomic::{AtomicFile, remove_unfinished_files};
pub(crate) use beside::side_by_side;
pub use encoding::{Encoding, encoding_named};
pub use folder::text_files;
pub(crate) use folder::{clutter, files_in};
pub use ordered::map_ordered;
pub(crate) use source::{Line, too_long};
pub use source::{MAX_LINE_BYTES, Source};
