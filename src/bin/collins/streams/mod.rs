//! What the parsing commands share: sentences in, and their results out in order.

pub mod figures;
mod guard;
mod input;
mod output;
mod report;

use std::path::Path;

use collins::internal::render::render;
use collins::{Document, Format, Parse};
use serde_json::{Map, Value};

pub use guard::{Inputs, is_model_file, protect_from_model};
pub use input::{InputArgs, encoding};
pub use output::{Output, OutputArgs, ThreadsArg};

use report::Report;

/// What is written and said of a sentence.
#[derive(Default)]
pub struct Rendered {
    pub text: String,
    pub is_fallback: bool,
    pub warnings: Vec<String>,
}

impl Rendered {
    pub fn new(text: String, parse: &Parse) -> Self {
        Rendered {
            text,
            is_fallback: parse.is_fallback(),
            warnings: parse.warnings().to_vec(),
        }
    }

    /// The entries of `extra` are added to the JSON form.
    pub fn of(format: Format, parse: &Parse, extra: &Map<String, Value>) -> collins::Result<Self> {
        Ok(Rendered::new(render(format, parse, extra)?, parse))
    }
}

/// The results of a run, and its report.
pub struct Results {
    pub document: Document<Output>,
    pub report: Report,
}

impl Results {
    pub fn new(
        format: Format,
        path: Option<&Path>,
        inputs: &Inputs,
        is_typed: bool,
    ) -> anyhow::Result<Self> {
        let out = Output::create(path, inputs)?;
        Ok(Results {
            report: Report::new(!is_typed, matches!(out, Output::Stdout(_))),
            document: Document::new(format, out),
        })
    }

    pub fn push(&mut self, rendered: &Rendered) -> anyhow::Result<()> {
        self.report.count(rendered.is_fallback, &rendered.warnings);
        Ok(self.document.push(&rendered.text)?)
    }

    /// Someone may be waiting for them.
    pub fn deliver(&mut self, batch: Vec<collins::Result<Rendered>>) -> anyhow::Result<()> {
        batch
            .into_iter()
            .try_for_each(|rendered| self.push(&rendered?))?;
        Ok(self.document.flush()?)
    }

    pub fn finish(self) -> anyhow::Result<()> {
        self.document.finish()?.finish()?;
        self.report.finish();
        Ok(())
    }
}
