//! The rows as a model file has them: streams of LEB128 numbers, one for each kind of number, since
//! those compress far better than one mixed stream.

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::events::{FIELDS, NONE, Record};
use crate::smooth::{Row, Rows};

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
pub(super) fn take(stream: &mut &[u8]) -> Option<u32> {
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

/// Records, each as its difference from the one before: the first field that differs, how much
/// that grew, and the fields after it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct PackedRecords {
    pub first_changes: ByteBuf,
    /// For each field, its growths and then its whole values.
    pub fields: Vec<[ByteBuf; 2]>,
}

impl PackedRecords {
    fn new(records: &[Record]) -> Self {
        let (mut first_changes, mut fields) =
            (ByteBuf::new(), vec![<[ByteBuf; 2]>::default(); FIELDS]);
        let mut before = [0; FIELDS];
        for Record(record) in records {
            let first = (0..FIELDS)
                .find(|&field| record[field] != before[field])
                .unwrap_or(0);
            first_changes.push(first as u8);
            put(
                &mut fields[first][0],
                record[first].wrapping_sub(before[first]),
            );
            for field in first + 1..FIELDS {
                put(&mut fields[field][1], record[field].wrapping_add(SHIFT));
            }
            before = *record;
        }
        PackedRecords {
            first_changes,
            fields,
        }
    }

    /// Fails if the streams do not agree. The fields that have no stream do not apply.
    pub fn unpack(&self, mut found: impl FnMut(&Record) -> Option<()>) -> Option<()> {
        let streams = self
            .fields
            .iter()
            .map(|[growths, values]| (&growths[..], &values[..]));
        let mut streams: Vec<(&[u8], &[u8])> = streams.collect();
        let mut record = Record::EMPTY;
        record.0.get_mut(..streams.len())?.fill(0);
        for first in self.first_changes.iter().map(|&first| usize::from(first)) {
            let growth = take(&mut streams.get_mut(first)?.0)?;
            record.0[first] = record.0[first].wrapping_add(growth);
            for (value, stream) in record.0[first + 1..]
                .iter_mut()
                .zip(&mut streams[first + 1..])
            {
                *value = take(&mut stream.1)?.wrapping_sub(SHIFT);
            }
            found(&record)?;
        }
        Some(())
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct PackedRows {
    steps: PackedRecords,
    /// For each head word that has rows: how much it grew, and how many rows it has.
    words: ByteBuf,
    /// For each word, the step of its first row.
    first_steps: ByteBuf,
    /// For each later row, how much its step grew.
    step_growths: ByteBuf,
    /// For each row whose step may generate a word: that word, or its growth within the step.
    modifier_words: ByteBuf,
    modifier_growths: ByteBuf,
    counts: ByteBuf,
}

impl PackedRows {
    pub fn new(rows: &Rows) -> Self {
        let mut packed = PackedRows {
            steps: PackedRecords::new(&rows.steps),
            ..PackedRows::default()
        };
        let mut word = 0;
        for own in rows.rows.chunk_by(|a, b| a.word == b.word) {
            put(&mut packed.words, own[0].word - word);
            put(&mut packed.words, own.len() as u32);
            put(&mut packed.first_steps, own[0].step);
            word = own[0].word;
            for (place, row) in own.iter().enumerate() {
                let before = place.checked_sub(1).map(|place| own[place]);
                if let Some(before) = before {
                    put(&mut packed.step_growths, row.step - before.step);
                }
                if let Some(before) = before.filter(|before| before.step == row.step) {
                    put(
                        &mut packed.modifier_growths,
                        row.modifier_word - before.modifier_word,
                    );
                } else if rows.steps[row.step as usize].may_generate_word() {
                    put(
                        &mut packed.modifier_words,
                        row.modifier_word.wrapping_add(SHIFT),
                    );
                }
                put(&mut packed.counts, row.count);
            }
        }
        packed
    }

    /// Fails if the streams do not agree.
    pub fn unpack(&self) -> Option<Rows> {
        let mut steps = Vec::with_capacity(self.steps.first_changes.len());
        self.steps.unpack(|step| {
            steps.push(*step);
            Some(())
        })?;
        let generates: Vec<bool> = steps.iter().map(Record::may_generate_word).collect();
        let (mut words, mut counts) = (&self.words[..], &self.counts[..]);
        let (mut first_steps, mut step_growths) = (&self.first_steps[..], &self.step_growths[..]);
        let mut modifier_words = &self.modifier_words[..];
        let mut modifier_growths = &self.modifier_growths[..];
        let mut rows = Vec::with_capacity(counts.len());
        let mut row = Row {
            word: 0,
            step: 0,
            modifier_word: NONE,
            count: 0,
        };
        while !words.is_empty() {
            row.word = row.word.checked_add(take(&mut words)?)?;
            row.step = take(&mut first_steps)?;
            for place in 0..take(&mut words)? {
                let growth = if place == 0 {
                    0
                } else {
                    take(&mut step_growths)?
                };
                row.step = row.step.checked_add(growth)?;
                row.modifier_word = if !*generates.get(row.step as usize)? {
                    NONE
                } else if place > 0 && growth == 0 {
                    row.modifier_word
                        .checked_add(take(&mut modifier_growths)?)?
                } else {
                    take(&mut modifier_words)?.wrapping_sub(SHIFT)
                };
                row.count = take(&mut counts).filter(|&count| count > 0)?;
                rows.push(row);
            }
        }
        Some(Rows::new(steps, rows))
    }
}
