//! Joining rendered sentences into one valid file.

use std::io::{self, Write};

use super::{Format, html, latex, svg};

/// Writes rendered sentences with the header and footer that their format needs.
///
/// A picture's header holds its size, and LaTeX's the fonts for its scripts, so `svg` and `latex`
/// are held back until [`finish`](Self::finish). The other forms are written at once.
pub struct Document {
    format: Format,
    started: bool,
    held: String,
}

impl Document {
    /// A document of which nothing is written yet.
    pub fn new(format: Format) -> Self {
        Document {
            format,
            started: false,
            held: String::new(),
        }
    }

    /// Adds a sentence, as [`render`](super::render) gave it.
    pub fn push(&mut self, rendered: &str, out: &mut dyn Write) -> io::Result<()> {
        if matches!(self.format, Format::Svg | Format::Latex) {
            self.held.push_str(rendered);
            return Ok(());
        }
        if self.format == Format::Html && !std::mem::replace(&mut self.started, true) {
            out.write_all(html::header("Parse trees").as_bytes())?;
        }
        out.write_all(rendered.as_bytes())
    }

    /// Ends the document, which is valid even if it has no sentences.
    pub fn finish(mut self, out: &mut dyn Write) -> io::Result<()> {
        match self.format {
            Format::Html => self.push(html::FOOTER, out),
            Format::Svg => out.write_all(svg::stack(&self.held).as_bytes()),
            Format::Latex => out.write_all(latex::document(&self.held).as_bytes()),
            _ => Ok(()),
        }
    }
}
