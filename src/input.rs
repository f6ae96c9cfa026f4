//! The sentences of a source, in each kind of input.

use std::path::Path;
use std::time::Duration;

use crate::heads::HeadRules;
use crate::io::{Line, Source, too_long};
use crate::text::pretokenized::{self, Read};
use crate::text::{
    Conventions, MAX_RUN_TOKENS, Sentence, Splitter, is_space, tokenize, without_escapes,
};
use crate::treebank::{Dialect, Purpose, TreeFile, is_named_as_trees};
use crate::{Error, Result, Token};

/// How long a pipe must be silent before its last line is taken to end a sentence: one that has a
/// final stop, and one that has none.
const PAUSE_AFTER_STOP: Duration = Duration::from_millis(20);
const PAUSE_WITHOUT_STOP: Duration = Duration::from_millis(500);
/// How much of a long line of running text is tokenized at once.
const PART_BYTES: usize = 1 << 20;

/// How the input marks its sentences and tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum InputKind {
    /// Running text, to be split into sentences and tokens
    Text,
    /// One sentence a line, to be tokenized
    Lines,
    /// One sentence a line, with spaces between tokens
    Tokens,
    /// As tokens, each word/TAG or word_TAG
    Tagged,
    /// As tokens, with brackets that the parse must have: \[NP The old\] man the boats
    #[cfg_attr(
        feature = "cli",
        value(
            help = "As tokens, with brackets that the parse must have: [NP The old] man the boats"
        )
    )]
    Marked,
    /// The words of a treebank
    Trees,
    /// One sentence a line, as N word tag word tag ...
    Collins,
    /// The FORM and XPOS columns of CoNLL-U
    Conllu,
}

impl InputKind {
    /// The kind that a file's name shows, with or without `.gz`.
    pub fn of_path(path: &Path) -> Option<InputKind> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        if is_named_as_trees(&name) {
            return Some(InputKind::Trees);
        }
        let is_conllu = name.trim_end_matches(".gz").ends_with(".conllu");
        is_conllu.then_some(InputKind::Conllu)
    }
}

enum Reader<'a> {
    Text(Source, Box<Splitter<'a>>),
    Lines(Source, &'a Conventions),
    Fields(Source, fn(&str) -> Read),
    Conllu(Source),
    /// A failure to open is given once.
    Trees(Result<Box<TreeFile>, Option<Error>>),
}

/// An iterator over sentences, each given as soon as it is known to be complete.
pub struct Sentences<'a> {
    name: String,
    reader: Reader<'a>,
    warned_of_encodings: bool,
    is_tagged: bool,
    warned_of_tags: bool,
}

impl<'a> Sentences<'a> {
    /// Reads `source`. Raw text follows `conventions`, and trees are cleaned by `rules`, or by
    /// rules that fit them better if those are the default.
    pub fn new(
        source: Source,
        kind: InputKind,
        conventions: &'a Conventions,
        rules: &'a HeadRules,
    ) -> Self {
        let name = source.name().to_owned();
        let reader = match kind {
            InputKind::Text => Reader::Text(source, Box::new(Splitter::new(conventions))),
            InputKind::Lines => Reader::Lines(source, conventions),
            InputKind::Tokens => Reader::Fields(source, pretokenized::tokens),
            InputKind::Tagged => Reader::Fields(source, pretokenized::tagged),
            InputKind::Marked => Reader::Fields(source, pretokenized::marked),
            InputKind::Collins => Reader::Fields(source, pretokenized::collins),
            InputKind::Conllu => Reader::Conllu(source),
            InputKind::Trees => {
                let rules = rules.unless_default();
                let file = TreeFile::open(source, rules, &Dialect::default(), Purpose::Stream);
                Reader::Trees(file.map(Box::new).map_err(Some))
            }
        };
        Sentences {
            name,
            reader,
            warned_of_encodings: false,
            is_tagged: kind == InputKind::Tagged,
            warned_of_tags: false,
        }
    }

    /// Leaves out the warnings that are given once a run, if the `earlier` source has had them.
    pub fn follow(&mut self, earlier: &Sentences) {
        self.warned_of_tags = earlier.warned_of_tags;
    }

    /// A line on how trees are being read, if there is anything to say.
    pub fn note(&self) -> Option<String> {
        match &self.reader {
            Reader::Trees(Ok(file)) => file.note(),
            _ => None,
        }
    }

    fn read(&mut self) -> Result<Option<Sentence>> {
        let (sentence, source) = match &mut self.reader {
            Reader::Text(source, splitter) => (running_text(source, splitter)?, source),
            Reader::Lines(source, conventions) => (
                one_line(source, |line| (tokenize(line, conventions), None))?,
                source,
            ),
            Reader::Fields(source, read) => (
                one_line(source, |line| read(&without_escapes(line)))?,
                source,
            ),
            Reader::Conllu(source) => (conllu(source)?, source),
            Reader::Trees(Ok(file)) => return tree_words(file),
            Reader::Trees(Err(failure)) => return failure.take().map_or(Ok(None), Err),
        };
        let Some(mut sentence) = sentence else {
            return Ok(None);
        };
        if source.has_mixed_encodings() && !std::mem::replace(&mut self.warned_of_encodings, true) {
            let cause = "only part of the text is UTF-8; the rest is read as Windows-1252";
            sentence.warnings.push(Error::input(cause));
        }
        if self.is_tagged
            && !self.warned_of_tags
            && let Some(token) = sentence.tokens.iter().find(|token| token.tag.is_none())
        {
            self.warned_of_tags = true;
            let cause = format!(
                "{:?} has no tag, as in word/TAG or word_TAG; the parser chooses one for every such word",
                token.text
            );
            sentence
                .warnings
                .push(Error::input(cause).at_line(sentence.line));
        }
        Ok(Some(sentence))
    }
}

impl Iterator for Sentences<'_> {
    type Item = Result<Sentence>;

    fn next(&mut self) -> Option<Result<Sentence>> {
        let read = self.read().transpose()?;
        Some(read.map(|mut sentence| {
            sentence.warnings = sentence
                .warnings
                .into_iter()
                .map(|each| each.in_file(&self.name))
                .collect();
            sentence
        }))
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

fn one_line(source: &mut Source, read: impl Fn(&str) -> Read) -> Result<Option<Sentence>> {
    let Some(line) = source.next_line()? else {
        return Ok(None);
    };
    let (tokens, warning) = if line.is_complete {
        read(&line.text)
    } else {
        (
            Vec::new(),
            Some(format!(
                "{} and is left blank; --input text has no such limit",
                too_long()
            )),
        )
    };
    let warnings = warning
        .map(|cause| Error::input(cause).at_line(line.number))
        .into_iter()
        .collect();
    Ok(Some(Sentence {
        tokens,
        line: line.number,
        warnings,
    }))
}

fn conllu(source: &mut Source) -> Result<Option<Sentence>> {
    let mut sentence: Option<Sentence> = None;
    while let Some(Line {
        text, number: line, ..
    }) = source.next_line()?
    {
        let is_blank = text.chars().all(is_space);
        let (tokens, warning) = if is_blank {
            Read::default()
        } else {
            pretokenized::conllu(&without_escapes(&text))
        };
        if !tokens.is_empty() || warning.is_some() {
            let sentence = sentence.get_or_insert_with(|| Sentence {
                line,
                ..Sentence::default()
            });
            sentence.tokens.extend(tokens);
            sentence
                .warnings
                .extend(warning.map(|cause| Error::input(cause).at_line(line)));
        }
        if sentence.as_ref().is_some_and(|so_far| {
            is_blank || so_far.tokens.len() + so_far.warnings.len() >= MAX_RUN_TOKENS
        }) {
            break;
        }
    }
    Ok(sentence)
}

/// A malformed tree is a sentence with no tokens, so that the others keep their places.
fn tree_words(file: &mut TreeFile) -> Result<Option<Sentence>> {
    Ok(file.next().transpose()?.map(|found| match found {
        Ok(found) => Sentence {
            tokens: found.tree.words().map(Token::new).collect(),
            line: found.line,
            warnings: Vec::new(),
        },
        Err(error) => Sentence {
            tokens: Vec::new(),
            line: error.line().unwrap_or_default(),
            warnings: vec![error],
        },
    }))
}
