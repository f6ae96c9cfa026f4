//! Reading a file of parses so that each keeps its place, even if it is missing or malformed.

use std::path::Path;

use super::align::{check, has_words, mismatch};
use crate::heads::HeadRules;
use crate::io::Source;
use crate::tree::{is_wrapper, plain_trees};
use crate::treebank::{Dialect, Notice, Purpose, ReadOptions, TreeFile, Treebank};
use crate::{Error, Result, Tree};

/// The label of a node put over the trees of a line that has several. No file can spell it.
pub(super) const SEVERAL_ROOTS: &str = "( )";

/// How many faulty parses are reported one by one.
const REPORTS: usize = 20;

pub(super) struct Entry {
    /// A tree as written, one with no words for a blank line, or what is wrong with it.
    pub tree: Result<Tree, String>,
    line: Option<usize>,
}

/// What a file of parses holds, sentence by sentence.
pub struct Parses {
    name: String,
    pub(super) entries: Vec<Entry>,
    dialect: Dialect,
    rules: HeadRules,
}

/// The cause alone, since the reader of one line does not know which line it is.
fn cause(error: &Error) -> String {
    error
        .cause()
        .replace("the tree that starts on line 1 ", "the tree ")
}

/// The parse on a line of `ptb` or `json` output. Scores around it and alternatives are passed over.
fn tree_on(line: &str) -> Result<Tree, String> {
    let object = serde_json::from_str::<serde_json::Value>(line).unwrap_or_default();
    let line = object["ptb"].as_str().unwrap_or(line).trim();
    // Parsers write (()) or (TOP) when they give up.
    if line.split(['(', ')', ' ']).all(is_wrapper) {
        return Ok(Tree::default());
    }
    let line = &line[line.find('(').ok_or("the line holds no tree")?..];
    let is_score = |rest: &str| {
        rest.split('\t')
            .next()
            .is_some_and(|field| field.parse::<f64>().is_ok())
    };
    let first_score = line
        .match_indices(")\t")
        .map(|(at, _)| at)
        .find(|at| is_score(&line[at + 2..]));
    let end = first_score
        .or(line.rfind(')'))
        .map_or(line.len(), |at| at + 1);
    let found = plain_trees(&line[..end]);
    let roots: Result<Vec<Tree>> = found.map(|found| Ok(found?.tree)).collect();
    let mut roots = roots.map_err(|error| cause(&error))?;
    Ok(if roots.len() == 1 {
        roots.remove(0)
    } else {
        Tree::phrase(SEVERAL_ROOTS, roots)
    })
}

/// The trees of a file whatever its layout, and whether it is other than one plain tree a line.
fn free_form(file: &mut TreeFile, lines: &[String]) -> Result<(Vec<Entry>, bool)> {
    let (mut entries, mut spans_lines) = (Vec::new(), !file.is_plain());
    while let Some(found) = file.next_written().transpose()? {
        match found {
            Ok(found) if (file.dialect.clean(found.tree.clone(), &file.rules)).is_none() => {}
            Ok(found) => {
                let first = &lines[found.line - 1];
                spans_lines =
                    spans_lines || first.matches('(').count() > first.matches(')').count();
                entries.push(Entry {
                    tree: Ok(found.tree),
                    line: Some(found.line),
                });
            }
            Err(error) => entries.push(Entry {
                tree: Err(cause(&error)),
                line: error.line(),
            }),
        }
    }
    Ok((entries, spans_lines))
}

impl Parses {
    /// Reads a file or a folder. In a file with a tree a line, a blank line is a failed parse, unless
    /// the `expected` number of sentences shows that blank lines only set the trees apart.
    pub fn read(
        path: &Path,
        expected: Option<usize>,
        options: &ReadOptions,
        warn: &mut dyn FnMut(&str),
    ) -> Result<Parses> {
        if path.is_dir() {
            let report = |notice| {
                if let Notice::Warning(text) = notice {
                    warn(&text);
                }
            };
            let mut treebank = Treebank::open(&[path.to_owned()], options, report)?;
            let rules = treebank.rules.clone();
            let entries = treebank
                .rest()?
                .into_iter()
                .map(|tree| Entry {
                    tree: Ok(tree),
                    line: None,
                })
                .collect();
            return Ok(Parses {
                name: path.display().to_string(),
                entries,
                dialect: Dialect::default(),
                rules,
            });
        }
        let source = Source::open(path, options.encoding)?;
        let name = source.name().to_owned();
        let mut lines: Vec<String> = source.collect::<Result<_>>()?;
        while lines.len() > expected.unwrap_or(0)
            && lines.pop_if(|line| line.trim().is_empty()).is_some()
        {}

        let text = Source::from_text(&name, &lines.join("\n"));
        let mut file = TreeFile::open(text, options.rules, &Dialect::default(), Purpose::Parses)?;
        let (mut entries, spans_lines) = free_form(&mut file, &lines)?;
        let fits = |count: usize| expected == Some(count);
        if !spans_lines && expected.is_some() && (fits(lines.len()) || !fits(entries.len())) {
            let entry = |(line, text): (usize, &String)| Entry {
                tree: tree_on(text),
                line: Some(line),
            };
            entries = (1..).zip(&lines).map(entry).collect();
        }
        // A treebank that is scored against a copy of itself has the same malformed trees skipped.
        if spans_lines && fits(entries.iter().filter(|entry| entry.tree.is_ok()).count()) {
            for entry in entries.extract_if(.., |entry| entry.tree.is_err()) {
                let (line, cause) = (
                    entry.line.unwrap_or(1),
                    entry.tree.err().unwrap_or_default(),
                );
                warn(&format!("{name}:{line}: {cause}; skipped"));
            }
        }
        let has_tree = entries.iter().any(|entry| {
            entry
                .tree
                .as_ref()
                .is_ok_and(|tree| !tree.children.is_empty())
        });
        if !has_tree
            && lines
                .first()
                .is_some_and(|line| line.trim().starts_with(|c| !"({".contains(c)))
        {
            let cause =
                "no tree was found; parses are brackets such as (S (NP (PRP It)) (VP (VBZ works)))";
            return Err(Error::input(cause).in_file(name));
        }
        Ok(Parses {
            name,
            entries,
            dialect: file.dialect,
            rules: file.rules,
        })
    }

    /// The trees as they were written. It is an error if one is malformed, or if there are none.
    pub fn into_trees(self) -> Result<Vec<Tree>> {
        if self.entries.is_empty() {
            return Err(Error::input("no tree was found").in_file(self.name));
        }
        let tree = |Entry { tree, line }| {
            tree.map_err(|cause| {
                Error::input(cause)
                    .at_line(line.unwrap_or(1))
                    .in_file(&self.name)
            })
        };
        self.entries.into_iter().map(tree).collect()
    }

    pub(super) fn trees(&self) -> Vec<Tree> {
        self.entries
            .iter()
            .map(|entry| entry.tree.clone().unwrap_or_default())
            .collect()
    }

    /// Where a sentence is, to follow its number in a message.
    pub(super) fn place(&self, at: usize) -> String {
        match self.entries.get(at).and_then(|entry| entry.line) {
            Some(line) => format!(" ({}:{line})", self.name),
            None => format!(" ({})", self.name),
        }
    }

    /// A cleaned tree for each gold tree, ready for [`score`](super::score). It is an error if the
    /// files do not line up. Each failed or differently spelled parse is named to `warn`, or is an
    /// error if the options are strict.
    pub fn lined_up(
        &self,
        gold: &[Tree],
        options: &ReadOptions,
        warn: &mut dyn FnMut(&str),
    ) -> Result<Vec<Tree>> {
        let clean = |(at, mut tree): (usize, Tree)| {
            if tree.label == SEVERAL_ROOTS {
                tree = tree.children.into_iter().next().unwrap_or_default();
            }
            let cleaned = self
                .dialect
                .clean(tree.clone(), &self.rules)
                .unwrap_or_default();
            // Cleaning is meant for treebanks, and may take a parser's word for a comment or a trace.
            let fits = |tree: &Tree| {
                gold.get(at)
                    .is_some_and(|gold| mismatch(gold, tree).is_none())
            };
            if !fits(&cleaned) && fits(&tree) {
                tree
            } else {
                cleaned
            }
        };
        let trees: Vec<Tree> = self.trees().into_iter().enumerate().map(clean).collect();
        check(gold, &trees, |at| self.place(at))?;

        let mut faults = 0;
        for (at, (gold, tree)) in gold.iter().zip(&trees).enumerate() {
            let (cause, is_scored) = match (&self.entries[at].tree, mismatch(gold, tree)) {
                (Err(cause), _) => (cause.clone(), false),
                _ if !has_words(tree) => ("there is no parse".to_owned(), false),
                (_, Some(mismatch)) => (mismatch.cause, mismatch.same_length),
                (_, None) => continue,
            };
            let fault = format!("sentence {}{}: {cause}", at + 1, self.place(at));
            if options.strict {
                return Err(Error::input(fault));
            }
            faults += 1;
            if faults <= REPORTS {
                warn(&format!(
                    "{fault}; {}",
                    if is_scored {
                        "scored all the same"
                    } else {
                        "counted as failed"
                    }
                ));
            }
        }
        if faults > REPORTS {
            warn(&format!(
                "{}: {} more parses are missing, malformed or mismatched",
                self.name,
                faults - REPORTS
            ));
        }
        Ok(trees)
    }
}
