//! Records as the rows of a CSV or TSV file.

use std::collections::VecDeque;

use csv::StringRecord;

use super::InputKind;
use super::record::{Fields, Record};
use crate::io::{Feed, Line, Source};
use crate::text::Id;
use crate::{Error, Result};

/// A title and some notes may stand above the header, which is among so many lines.
const HEADER_LINES: usize = 20;
pub(super) const CSV_DELIMITERS: &[u8] = b",;\t|";

pub(super) struct Table {
    rows: csv::Reader<Feed>,
    delimiter: u8,
    /// How many columns there are, and those of the text and the id.
    width: usize,
    text: usize,
    id: Option<usize>,
}

fn rows<R: std::io::Read>(reader: R, delimiter: u8) -> csv::Reader<R> {
    let mut builder = csv::ReaderBuilder::new();
    builder
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true);
    builder.from_reader(reader)
}

fn header(line: &str, delimiter: u8) -> Option<StringRecord> {
    rows(line.as_bytes(), delimiter).into_records().next()?.ok()
}

/// The kind of table that a text starts as, if its first line is a header with these fields.
pub(super) fn kind_of_table(opening: &str, fields: &Fields) -> Option<InputKind> {
    let line = opening.lines().next()?;
    let is_header = |&delimiter: &u8| {
        header(line, delimiter)
            .is_some_and(|names| names.len() > 1 && fields.find(&Vec::from_iter(&names)).is_ok())
    };
    match CSV_DELIMITERS.iter().copied().find(is_header)? {
        b'\t' => Some(InputKind::Tsv),
        _ => Some(InputKind::Csv),
    }
}

/// Whether the row's quotes are as a spreadsheet writes them. The reader takes any others too, but it
/// drops them, or takes the rows up to the next quote into the field.
fn is_well_quoted(row: &StringRecord, typed: &str) -> bool {
    let mut rest = Some(typed.trim_start_matches(['\r', '\n', '\u{feff}']));
    for field in row {
        rest = rest.and_then(|rest| match rest.strip_prefix('"') {
            Some(rest) => rest
                .strip_prefix(&field.replace('"', "\"\""))?
                .strip_prefix('"'),
            None => rest.strip_prefix(field),
        });
        rest = rest.map(|rest| rest.get(1..).unwrap_or_default());
    }
    rest.is_some()
}

impl Table {
    /// The header is the first line that has the text's field, by one of the `delimiters`. A file of
    /// blank lines has no table.
    pub fn open(mut source: Source, delimiters: &[u8], fields: &Fields) -> Result<Option<Table>> {
        let mut faults = Vec::new();
        while faults.len() < HEADER_LINES * delimiters.len()
            && let Some(line) = source.next_line()?
        {
            for &delimiter in delimiters {
                let Some(header) = header(&line.text, delimiter) else {
                    continue;
                };
                match fields.find(&Vec::from_iter(&header)) {
                    Ok((text, id)) => {
                        // With one column, a spreadsheet that uses another delimiter quotes no comma.
                        let delimiter = if header.len() == 1 { 0 } else { delimiter };
                        let rows = rows(Feed::new(source, VecDeque::new()), delimiter);
                        return Ok(Some(Table {
                            rows,
                            delimiter,
                            width: header.len(),
                            text,
                            id,
                        }));
                    }
                    Err(error) => faults.push((line.number, header.len(), error)),
                }
            }
        }
        // The likeliest header is the first line that has several fields.
        faults.sort_by_key(|&(line, width, _)| (width < 2, line, std::cmp::Reverse(width)));
        let first = faults.into_iter().next();
        first.map_or(Ok(None), |(line, _, error)| Err(error.at_line(line)))
    }

    pub fn source(&self) -> &Source {
        &self.rows.get_ref().source
    }

    /// Has the reader start afresh, with these lines.
    fn read_again(&mut self, lines: Vec<Line>) {
        let feed = self.rows.get_mut();
        let source = std::mem::replace(&mut feed.source, Source::from_text("", ""));
        let waiting = lines.into_iter().chain(feed.waiting.drain(..)).collect();
        self.rows = rows(Feed::new(source, waiting), self.delimiter);
    }

    /// The outer error ends the reading, and the inner one is a malformed record.
    pub fn read(&mut self) -> Result<Option<Result<Record>>> {
        let mut row = StringRecord::new();
        loop {
            let has_row = self.rows.read_record(&mut row).map_err(|error| {
                let failure = self.rows.get_mut().failure.take();
                failure.unwrap_or_else(|| Error::input(error.to_string()))
            });
            if !has_row? {
                return Ok(None);
            }
            let mut lines = std::mem::take(&mut self.rows.get_mut().given);
            lines.drain(..lines.iter().take_while(|line| line.text.is_empty()).count());
            let line = lines.first().map_or(0, |line| line.number);
            let malformed = |cause: String| Ok(Some(Err(Error::input(cause).at_line(line))));
            if !is_well_quoted(&row, &lines.iter().map(Line::typed).collect::<String>()) {
                let count = lines.iter().take_while(|it| it.number == line).count();
                self.read_again(lines.split_off(count));
                // Most programs that write tabs leave quotes as they are.
                if !matches!(self.delimiter, b'\t' | 0) {
                    return malformed("a quote in the record is not closed, or not doubled".into());
                }
                let text: String = lines.into_iter().map(|line| line.text).collect();
                row = text.split(char::from(self.delimiter)).collect();
            }
            let used = Vec::from_iter(&row)
                .iter()
                .rposition(|field| !field.trim().is_empty());
            if used.is_none() && self.width > 1 {
                continue;
            }
            let Some(text) = row.get(self.text).filter(|_| used < Some(self.width)) else {
                let (found, wanted) = (row.len(), self.width);
                return malformed(format!(
                    "the header has {wanted} fields, but the record has {found}"
                ));
            };
            return Ok(Some(Ok(Record {
                text: text.to_owned(),
                id: self.id.and_then(|id| row.get(id)).map(Id::of),
                line,
                warning: None,
            })));
        }
    }
}
