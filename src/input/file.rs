//! The sentences of one source, in each kind of input.

use std::collections::VecDeque;
use std::time::Duration;

use super::InputKind;
use super::conllu::Conllu;
use super::jsonl::Jsonl;
use super::record::Record;
use super::settings::Settings;
use super::table::{CSV_DELIMITERS, Table};
use crate::io::{PART_BYTES, Source};
use crate::text::{Id, Sentence, Splitter, pretokenized, sentences, tokenize, without_escapes};
use crate::treebank::{Dialect, Notice, Purpose, TreeFile};
use crate::{Result, Token};

/// How long a pipe must be silent before its last line is taken to end a sentence: one that has a
/// final stop, and one that has none.
const PAUSE_AFTER_STOP: Duration = Duration::from_millis(20);
const PAUSE_WITHOUT_STOP: Duration = Duration::from_millis(500);

enum Form<'a> {
    Text(Source, Box<Splitter<'a>>),
    /// One sentence a line.
    Lines(Source, InputKind),
    Conllu(Conllu),
    Trees(Box<TreeFile>),
    Jsonl(Jsonl),
    Table(Option<Box<Table>>),
}

/// It gives each sentence as soon as that is known to be complete.
pub(super) struct OpenFile<'a> {
    settings: &'a Settings,
    name: String,
    form: Form<'a>,
    /// How many records have been read, or without records how many sentences.
    count: usize,
    /// The rest of the last record.
    waiting: VecDeque<Sentence>,
}

impl<'a> OpenFile<'a> {
    pub fn new(source: Source, kind: InputKind, settings: &'a Settings) -> Result<Self> {
        let name = source.name().to_owned();
        let table = |source, delimiters: &[u8]| -> Result<Form> {
            let table = Table::open(source, delimiters, &settings.fields);
            Ok(Form::Table(
                table.map_err(|error| error.in_file(&name))?.map(Box::new),
            ))
        };
        let form = match kind {
            InputKind::Text => Form::Text(source, Box::new(Splitter::new(&settings.conventions))),
            InputKind::Conllu => Form::Conllu(Conllu::new(source)),
            InputKind::Jsonl => Form::Jsonl(Jsonl::new(source)),
            InputKind::Csv => table(source, CSV_DELIMITERS)?,
            InputKind::Tsv => table(source, b"\t")?,
            InputKind::Trees => {
                let rules = settings.rules.unless_default();
                let file = TreeFile::open(source, rules, &Dialect::default(), Purpose::Stream)?;
                Form::Trees(Box::new(file))
            }
            _ => Form::Lines(source, kind),
        };
        Ok(OpenFile {
            settings,
            name,
            form,
            count: 0,
            waiting: VecDeque::new(),
        })
    }

    /// A line on how trees are being read, if there is anything to say.
    pub fn note(&self) -> Option<String> {
        match &self.form {
            Form::Trees(file) => file.note(),
            _ => None,
        }
    }

    pub fn has_mixed_encodings(&self) -> bool {
        match &self.form {
            Form::Text(source, _)
            | Form::Lines(source, _)
            | Form::Conllu(Conllu { source, .. })
            | Form::Jsonl(Jsonl { source, .. }) => source.has_mixed_encodings(),
            Form::Table(Some(table)) => table.source().has_mixed_encodings(),
            Form::Table(None) | Form::Trees(_) => false,
        }
    }

    pub fn read(&mut self) -> Result<Option<Sentence>> {
        let mut sentence = match &mut self.form {
            Form::Text(source, splitter) => running_text(source, splitter)?,
            Form::Lines(source, kind) => one_line(source, *kind, self.settings)?,
            Form::Conllu(conllu) => conllu.read()?,
            Form::Trees(file) => tree_words(file)?,
            Form::Jsonl(_) | Form::Table(_) => return self.read_records(),
        };
        if let Some(sentence) = &mut sentence {
            self.count += 1;
            sentence.origin.number = self.count;
        }
        Ok(sentence)
    }

    fn read_records(&mut self) -> Result<Option<Sentence>> {
        while self.waiting.is_empty() {
            let record = match &mut self.form {
                Form::Jsonl(jsonl) => jsonl.read(&self.settings.fields)?,
                Form::Table(Some(table)) => table.read()?,
                _ => None,
            };
            self.count += 1;
            match record {
                Some(Ok(record)) => self.split(record),
                Some(Err(error)) => {
                    let warning = format!("{}; skipped", error.in_file(&self.name));
                    (self.settings.report)(Notice::Warning(warning));
                }
                None => break,
            }
        }
        Ok(self.waiting.pop_front())
    }

    fn split(&mut self, record: Record) {
        let id = record.id.unwrap_or_else(|| Id {
            text: self.count.to_string().into(),
            is_json: true,
        });
        let mut all = sentences(&record.text, &self.settings.conventions);
        if all.is_empty() {
            all.push(Vec::new());
        }
        for (number, tokens) in (1..).zip(all) {
            let mut sentence = Sentence::at(record.line, tokens);
            (sentence.origin.id, sentence.origin.number) = (Some(id.clone()), number);
            self.waiting.push_back(sentence);
        }
        if let Some(warning) = record.warning {
            self.waiting[0].warn(warning);
        }
    }
}

fn running_text(source: &mut Source, splitter: &mut Splitter) -> Result<Option<Sentence>> {
    loop {
        if let Some(sentence) = splitter.pop() {
            return Ok(Some(sentence));
        }
        let pause = if splitter.is_at_stop() {
            PAUSE_AFTER_STOP
        } else {
            PAUSE_WITHOUT_STOP
        };
        if splitter.is_in_sentence() && source.falls_silent(pause) {
            splitter.end_sentence();
        } else if let Some(line) = source.next_part(PART_BYTES)? {
            splitter.push(&line);
        } else {
            splitter.end_sentence();
            return Ok(splitter.pop());
        }
    }
}

fn one_line(source: &mut Source, kind: InputKind, settings: &Settings) -> Result<Option<Sentence>> {
    let Some(line) = source.next_line()? else {
        return Ok(None);
    };
    let plain = || without_escapes(&line.text);
    let (tokens, warning) = match kind {
        InputKind::Tokens => pretokenized::tokens(&plain()),
        InputKind::Tagged => pretokenized::tagged(&plain(), &settings.tags),
        InputKind::Marked => pretokenized::marked(&plain()),
        InputKind::Collins => pretokenized::collins(&plain()),
        _ => (tokenize(&line.text, &settings.conventions), None),
    };
    let mut sentence = Sentence::at(line.number, tokens);
    if let Some(warning) = warning {
        sentence.warn(warning);
    }
    Ok(Some(sentence))
}

/// A malformed tree is a sentence with no tokens, so that the others keep their places.
fn tree_words(file: &mut TreeFile) -> Result<Option<Sentence>> {
    Ok(file.next().transpose()?.map(|found| match found {
        Ok(found) => {
            let mut sentence =
                Sentence::at(found.line, found.tree.words().map(Token::new).collect());
            sentence.origin.id = found.id.as_deref().map(Id::of);
            sentence
        }
        Err(error) => {
            let mut sentence = Sentence::at(error.line().unwrap_or_default(), Vec::new());
            sentence.warnings.push(error);
            sentence
        }
    }))
}
