//! What the chart may build: which tags, which spans, and which labels over each.

mod coarse;
mod guide;
mod spans;
mod words;

pub(crate) use coarse::{CoarsePass, Thresholds};
pub(crate) use guide::{Advice, Guide, Kind, SUREST};
pub(crate) use spans::SpanIndex;
pub(crate) use words::{Leaf, Words};
