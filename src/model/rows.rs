//! The counted records, packed. All of a model's tables are added up from them when it is opened.
//!
//! Records are in sorted order, and each is written as its difference from the one before: the
//! first field that differs, how much that grew, and the fields after it. Each field has a stream
//! of its own, which compresses far better than one mixed stream.

use serde::{Deserialize, Serialize};

use crate::events::{FIELDS, Record};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Rows {
    first_changes: Vec<u8>,
    counts: Vec<u8>,
    /// For each field, its growths and then its whole values.
    fields: Vec<[Vec<u8>; 2]>,
}

/// Makes `BOUNDARY` and `NONE` the smallest numbers, which are the shortest.
const SHIFT: u32 = 2;

fn put(stream: &mut Vec<u8>, mut value: u32) {
    while value >= 0x80 {
        stream.push(value as u8 | 0x80);
        value >>= 7;
    }
    stream.push(value as u8);
}

#[inline]
fn take(stream: &mut &[u8]) -> Option<u32> {
    let mut value = 0;
    for shift in [0, 7, 14, 21, 28] {
        let byte = *stream.split_off_first()?;
        value |= u32::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(value);
        }
    }
    None
}

impl Rows {
    /// `sorted` has each record once.
    pub fn pack(sorted: &[(Record, u32)]) -> Self {
        let mut rows = Rows {
            fields: vec![Default::default(); FIELDS],
            ..Rows::default()
        };
        let mut before = [0; FIELDS];
        for (Record(record), count) in sorted {
            let first = (0..FIELDS)
                .find(|&field| record[field] != before[field])
                .unwrap_or(0);
            rows.first_changes.push(first as u8);
            put(&mut rows.counts, *count);
            put(
                &mut rows.fields[first][0],
                record[first].wrapping_sub(before[first]),
            );
            (first + 1..FIELDS).for_each(|field| {
                put(
                    &mut rows.fields[field][1],
                    record[field].wrapping_add(SHIFT),
                )
            });
            before = *record;
        }
        rows
    }

    pub fn len(&self) -> usize {
        self.first_changes.len()
    }

    /// Gives `visit` the records with their counts, some at a time. Fails if the streams do not agree.
    pub fn for_each_block(&self, mut visit: impl FnMut(&[(Record, u32)])) -> Option<()> {
        let fields: &[_; FIELDS] = self.fields[..].try_into().ok()?;
        let mut streams = fields
            .each_ref()
            .map(|[growths, values]| (&growths[..], &values[..]));
        let (mut record, mut counts, mut block) =
            (Record([0; FIELDS]), &self.counts[..], Vec::new());
        for first_changes in self.first_changes.chunks(256) {
            block.clear();
            for first in first_changes.iter().map(|&first| usize::from(first)) {
                let growth = take(&mut streams.get_mut(first)?.0)?;
                record.0[first] = record.0[first].wrapping_add(growth);
                for (value, stream) in record.0.iter_mut().zip(&mut streams).skip(first + 1) {
                    *value = take(&mut stream.1)?.wrapping_sub(SHIFT);
                }
                block.push((record, take(&mut counts).filter(|&count| count > 0)?));
            }
            visit(&block);
        }
        Some(())
    }

    pub fn for_each(&self, mut visit: impl FnMut(&Record, u32)) -> Option<()> {
        self.for_each_block(|block| {
            block
                .iter()
                .for_each(|(record, count)| visit(record, *count))
        })
    }
}
