//! Where sentences come from: files, standard input or `--text`.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::Arc;

use collins::Result;
use collins::internal::heads::HeadRules;
use collins::internal::input::{InputKind, Sentences};
use collins::internal::io::{Encoding, Source, encoding_named};
use collins::internal::text::{Conventions, Sentence};

#[derive(clap::Args)]
pub struct InputArgs {
    /// Files to read, plain or gzipped; - or none for standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// What the input is; .mrg, .psd, .tree and .conllu files are known by their names
    #[arg(long, value_name = "KIND")]
    pub input: Option<InputKind>,
    /// Read this text instead of files
    #[arg(long, conflicts_with = "files", allow_hyphen_values = true)]
    pub text: Option<String>,
    /// The input's encoding, such as shift_jis; UTF-8, UTF-16 and Windows-1252 are detected
    #[arg(long, value_name = "NAME", value_parser = encoding_named)]
    pub encoding: Option<Encoding>,
}

/// What a command knows about how its input should be read.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub default_kind: InputKind,
    pub conventions: &'a Conventions,
    pub rules: &'a HeadRules,
}

/// A sentence, and the name of its file.
pub(super) type Named = (Arc<str>, Sentence);

impl InputArgs {
    /// Fails if any file cannot be read, so that a long run does not find that out at its end.
    pub fn check(&self) -> Result<()> {
        self.files.iter().try_for_each(|path| Source::check(path))
    }

    /// The sentences of all files in turn. Warnings about the input are printed on the way.
    pub fn sentences<'a>(
        &'a self,
        reading: Reading<'a>,
    ) -> impl Iterator<Item = Result<Sentence>> + 'a {
        let unreadable = self.check().err().map(Err);
        unreadable
            .into_iter()
            .chain(self.named_sentences(reading))
            .map(|named| {
                let (_, sentence) = named?;
                sentence
                    .warnings
                    .iter()
                    .for_each(|warning| crate::note(format_args!("warning: {warning}")));
                Ok(sentence)
            })
    }

    pub(super) fn is_typed(&self) -> bool {
        self.text.is_none() && self.files.is_empty() && std::io::stdin().is_terminal()
    }

    pub(super) fn named_sentences<'a>(
        &'a self,
        reading: Reading<'a>,
    ) -> impl Iterator<Item = Result<Named>> + 'a {
        if self.is_typed() {
            crate::note("Reading standard input. Type a sentence and press Enter; Ctrl-D ends.");
        }
        let paths = if self.files.is_empty() {
            vec![PathBuf::from("-")]
        } else {
            self.files.clone()
        };
        paths.into_iter().flat_map(move |path| {
            let kind = self
                .input
                .or(InputKind::of_path(&path))
                .unwrap_or(reading.default_kind);
            let source = match &self.text {
                Some(text) => Ok(Source::from_text("--text", text)),
                None => Source::open(&path, self.encoding),
            };
            let failure = source.as_ref().err().cloned().map(Err);
            let sentences = source.into_iter().flat_map(move |source| {
                let name = Arc::<str>::from(source.name());
                let sentences = Sentences::new(source, kind, reading.conventions, reading.rules);
                sentences.map(move |sentence| Ok((name.clone(), sentence?)))
            });
            sentences.chain(failure)
        })
    }
}
