//! The sentences of one source after another.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::InputKind;
use super::file::OpenFile;
use super::settings::Settings;
use super::table::kind_of_table;
use crate::Result;
use crate::io::Source;
use crate::text::Sentence;
use crate::treebank::Notice;

pub(super) enum Input {
    Path(PathBuf),
    Open(Box<Source>),
}

/// An iterator over the sentences that a [`Reader`](crate::Reader) finds. It gives each as soon as
/// that is complete, holds no more than one record in memory, and ends after an error.
pub struct Sentences<'a> {
    settings: &'a Settings,
    inputs: VecDeque<Input>,
    current: Option<Current<'a>>,
    count: usize,
    /// What is said only once.
    last_note: Option<String>,
    warned_of_tags: bool,
}

struct Current<'a> {
    file: OpenFile<'a>,
    name: Arc<str>,
    is_path: bool,
    kind: InputKind,
    warned_of_encodings: bool,
}

impl std::fmt::Debug for Sentences<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Sentences").finish_non_exhaustive()
    }
}

impl<'a> Sentences<'a> {
    pub(super) fn new(settings: &'a Settings, inputs: VecDeque<Input>) -> Self {
        Sentences {
            settings,
            inputs,
            current: None,
            count: 0,
            last_note: None,
            warned_of_tags: false,
        }
    }

    fn open(&mut self, input: Input) -> Result<Current<'a>> {
        let settings = self.settings;
        let (mut source, is_path) = match input {
            Input::Path(path) => (
                Source::open(&path, settings.encoding)?,
                path.as_os_str() != "-",
            ),
            Input::Open(source) => (*source, false),
        };
        let name: Arc<str> = source.name().into();
        let known = settings.kind.or(InputKind::of_path(Path::new(&*name)));
        if known.is_none()
            && let Some(kind) = InputKind::of_opening(source.opening())
                .or_else(|| kind_of_table(source.opening(), &settings.fields))
                .map(InputKind::name)
        {
            (settings.report)(Notice::Warning(format!(
                "{name}: this is read as {}, but it looks as if it needs --input {kind}",
                settings.usual_kind.name()
            )));
        }
        let kind = known.unwrap_or(settings.usual_kind);
        let file = OpenFile::new(source, kind, settings)?;
        let note = file.note();
        if let Some(note) = note.as_ref().filter(|_| note != self.last_note) {
            (settings.report)(Notice::Note(format!("{name}: {note}")));
        }
        self.last_note = note;
        Ok(Current {
            file,
            name,
            is_path,
            kind,
            warned_of_encodings: false,
        })
    }

    fn read(&mut self) -> Result<Option<Sentence>> {
        loop {
            if let Some(current) = &mut self.current
                && let Some(mut sentence) = current
                    .file
                    .read()
                    .map_err(|error| error.in_file(&current.name))?
            {
                self.count += 1;
                let origin = &mut sentence.origin;
                (origin.file, origin.is_path, origin.serial) =
                    (Some(current.name.clone()), current.is_path, self.count);
                current.warn(&mut sentence, &mut self.warned_of_tags);
                return Ok(Some(sentence));
            }
            let Some(input) = self.inputs.pop_front() else {
                return Ok(None);
            };
            self.current = Some(self.open(input)?);
        }
    }
}

impl Current<'_> {
    fn warn(&mut self, sentence: &mut Sentence, warned_of_tags: &mut bool) {
        if self.file.has_mixed_encodings()
            && !std::mem::replace(&mut self.warned_of_encodings, true)
        {
            sentence.warn("only part of the text is UTF-8; the rest is read as Windows-1252");
        }
        if self.kind == InputKind::Tagged
            && let Some(token) = sentence.tokens.iter().find(|token| token.tag.is_none())
            && !std::mem::replace(warned_of_tags, true)
        {
            sentence.warn(format!(
                "{:?} has no tag, as in word/TAG or word_TAG; the parser chooses one for every such word",
                token.text
            ));
        }
        for warning in &mut sentence.warnings {
            *warning = warning.clone().in_file(&self.name);
        }
    }
}

impl Iterator for Sentences<'_> {
    type Item = Result<Sentence>;

    fn next(&mut self) -> Option<Result<Sentence>> {
        let read = self.read();
        if read.is_err() {
            (self.current, self.inputs) = (None, VecDeque::new());
        }
        read.transpose()
    }
}
