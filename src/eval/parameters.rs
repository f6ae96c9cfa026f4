//! EVALB's parameter files.

use compact_str::CompactString;

use std::path::Path;

use crate::io::{Encoding, Source};
use crate::{Error, Result};

/// What an EVALB parameter file says.
#[derive(Clone, Debug, Default)]
pub struct Parameters {
    pub(super) max_errors: usize,
    pub(super) cutoff: usize,
    pub(super) labelled: bool,
    pub(super) deleted: Vec<CompactString>,
    pub(super) deleted_for_length: Vec<CompactString>,
    pub(super) quote_labels: Vec<CompactString>,
    equal_labels: Vec<[String; 2]>,
    equal_words: Vec<[String; 2]>,
}

fn are_equal(pairs: &[[String; 2]], a: &str, b: &str) -> bool {
    a == b || pairs.iter().any(|pair| *pair == [a, b] || *pair == [b, a])
}

impl Parameters {
    /// Reads a `.prm` file. A setting that is not understood is an error, since it might have
    /// changed the figures.
    pub fn read(path: &Path, encoding: Option<Encoding>) -> Result<Self> {
        let mut parameters = Parameters {
            max_errors: 10,
            cutoff: 40,
            labelled: true,
            ..Default::default()
        };
        let lines: Vec<String> = Source::open(path, encoding)?.collect::<Result<_>>()?;
        if lines.iter().all(|line| line.trim().is_empty()) {
            return Err(Error::input("the parameter file is empty").in_file(path.display()));
        }
        for (number, line) in (1..).zip(&lines) {
            parameters
                .set(line)
                .map_err(|error| error.at_line(number).in_file(path.display()))?;
        }
        Ok(parameters)
    }

    pub(super) fn are_same_label(&self, a: &str, b: &str) -> bool {
        are_equal(&self.equal_labels, a, b)
    }

    pub(super) fn are_same_word(&self, a: &str, b: &str) -> bool {
        are_equal(&self.equal_words, a, b)
    }

    /// `EQ_LABEL` widens `DELETE_LABEL` for phrases, though not for tags.
    pub(super) fn deletes_phrase(&self, label: &str) -> bool {
        self.deleted
            .iter()
            .any(|deleted| self.are_same_label(deleted, label))
    }

    fn set(&mut self, line: &str) -> Result<()> {
        let mut fields = line.split_whitespace();
        let Some(key) = fields.next().filter(|key| !key.starts_with('#')) else {
            return Ok(());
        };
        let mut value = || {
            fields
                .next()
                .map(str::to_owned)
                .ok_or_else(|| Error::input(format!("{key} lacks a value")))
        };
        let number = |value: String| {
            value
                .parse::<usize>()
                .map_err(|_| Error::input(format!("{key} takes a number, not {value:?}")))
        };
        match key {
            "DEBUG" => drop(number(value()?)?),
            "MAX_ERROR" => self.max_errors = number(value()?)?,
            "CUTOFF_LEN" => self.cutoff = number(value()?)?,
            "LABELED" => self.labelled = number(value()?)? != 0,
            "DELETE_LABEL" => self.deleted.push(value()?.into()),
            "DELETE_LABEL_FOR_LENGTH" => self.deleted_for_length.push(value()?.into()),
            "QUOTE_LABEL" => self.quote_labels.push(value()?.into()),
            "EQ_LABEL" => self.equal_labels.push([value()?, value()?]),
            "EQ_WORD" => self.equal_words.push([value()?, value()?]),
            _ => {
                return Err(Error::input(format!(
                    "unknown setting {key:?}; there are DEBUG, MAX_ERROR, CUTOFF_LEN, LABELED, DELETE_LABEL, \
                     DELETE_LABEL_FOR_LENGTH, QUOTE_LABEL, EQ_LABEL and EQ_WORD"
                )));
            }
        }
        Ok(())
    }
}
