//! Reading a treebank from files and folders as they are distributed.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use hashbrown::HashMap;

use crate::heads::HeadRules;
use crate::io::{Encoding, Source};
use crate::tree::{TreeReader, category};
use crate::{Error, ErrorKind, Result, Tree};

/// How many malformed trees of one file are reported one by one.
const REPORTS_PER_FILE: usize = 20;

/// How to read a treebank.
pub struct ReadOptions<'a> {
    /// The scheme, which says what in a tree is not syntax.
    pub rules: &'a HeadRules,
    /// The encoding, where it cannot be detected.
    pub encoding: Option<Encoding>,
    /// Whether a malformed tree is an error, and not skipped.
    pub strict: bool,
}

/// Cleaned trees, and what was noticed in reading them.
pub struct Treebank {
    /// The trees, in the order of their files' names.
    pub trees: Vec<Tree>,
    /// How many malformed trees were skipped.
    pub skipped: usize,
    /// How many files gave trees.
    pub files: usize,
    rules: HeadRules,
}

/// Reads a treebank's file, `.gz` file or folder, as it is distributed. The trees are rooted in
/// `TOP`, and have no comments, IDs or lemmas. A malformed tree is an error that gives its place.
///
/// ```no_run
/// let rules = collins::HeadRules::load("keyaki")?;
/// let trees = collins::read_trees("treebank/", &rules)?;
/// collins::Trainer::new().head_rules(rules).train(trees)?.save("japanese.collins")?;
/// # Ok::<(), collins::Error>(())
/// ```
pub fn read_trees(path: impl AsRef<Path>, rules: &HeadRules) -> Result<Vec<Tree>> {
    let options = ReadOptions {
        rules,
        encoding: None,
        strict: true,
    };
    Ok(
        Treebank::read(&[path.as_ref().to_owned()], &options, &mut |warning| {
            tracing::warn!("{warning}")
        })?
        .trees,
    )
}

fn is_named_as_trees(name: &str) -> bool {
    [".mrg", ".psd", ".tree"]
        .iter()
        .any(|end| name.trim_end_matches(".gz").ends_with(end))
}

/// Why a file or folder inside a treebank's folder is not read, if it is not.
fn reason_to_pass(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase();
    let stem = name.split(['.', '-', '_']).next().unwrap_or_default();
    if name.starts_with('.') || name == "__macosx" {
        Some("hidden")
    } else if name.ends_with(['~']) || name.ends_with(".bak") || name.ends_with(".orig") {
        Some("a backup")
    } else if (!is_named_as_trees(&name) || name.starts_with(&format!("{stem}.")))
        && matches!(
            stem,
            "readme" | "license" | "licence" | "copying" | "changelog" | "mergelog"
        )
    {
        Some("documentation")
    } else {
        None
    }
}

/// The files below a folder, in order of name.
fn files_in(folder: &Path, warn: &mut dyn FnMut(&str)) -> Result<Vec<PathBuf>> {
    let walk = walkdir::WalkDir::new(folder)
        .follow_links(true)
        .min_depth(1)
        .sort_by_file_name();
    let mut entries = walk.into_iter();
    let mut files = Vec::new();
    while let Some(entry) = entries.next() {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => {
                warn(&format!("passed over: {error}"));
                continue;
            }
        };
        if let Some(reason) = reason_to_pass(&entry.file_name().to_string_lossy()) {
            warn(&format!(
                "{}: passed over ({reason})",
                entry.path().display()
            ));
            if entry.file_type().is_dir() {
                entries.skip_current_dir();
            }
        } else if entry.file_type().is_file() {
            files.push(entry.into_path());
        }
    }
    Ok(files)
}

/// Whether a file found in a folder is of another kind: binary, or text with no tree near its top.
fn is_foreign(path: &Path, encoding: Option<Encoding>) -> bool {
    if is_named_as_trees(&path.to_string_lossy().to_lowercase()) {
        return false;
    }
    let Ok(source) = Source::open(path, encoding) else {
        return false;
    };
    let lines = source.take(2_000).map_while(Result::ok).map(Ok);
    !TreeReader::new(lines)
        .take(50)
        .flatten()
        .flatten()
        .any(|found| found.tree.word.is_none())
}

impl Treebank {
    /// Reads files, `.gz` files, folders and `-`. `warn` is told of each thing that is passed over.
    pub fn read(
        paths: &[PathBuf],
        options: &ReadOptions,
        warn: &mut dyn FnMut(&str),
    ) -> Result<Treebank> {
        let mut treebank = Treebank {
            trees: Vec::new(),
            skipped: 0,
            files: 0,
            rules: options.rules.clone(),
        };
        for path in paths {
            if !path.is_dir() {
                treebank.read_file(path, options, warn)?;
                continue;
            }
            for file in files_in(path, warn)? {
                if is_foreign(&file, options.encoding) {
                    warn(&format!(
                        "{}: passed over (it holds no bracketed trees)",
                        file.display()
                    ));
                } else {
                    treebank.read_file(&file, options, warn)?;
                }
            }
        }
        if treebank.trees.is_empty() {
            let names: Vec<_> = paths
                .iter()
                .map(|path| path.display().to_string())
                .collect();
            let cause = "no usable tree was found. A treebank holds bracketed trees with a tag on each word, \
                         such as (S (NP (PRP It)) (VP (VBZ works))); CoNLL, XML and plain text must be converted first";
            return Err(Error::input(cause).in_file(names.join(", ")));
        }
        Ok(treebank)
    }

    fn read_file(
        &mut self,
        path: &Path,
        options: &ReadOptions,
        warn: &mut dyn FnMut(&str),
    ) -> Result<()> {
        let source = Source::open(path, options.encoding)?;
        let name = source.name().to_owned();
        let (before, mut faults) = (self.trees.len(), 0);
        for item in TreeReader::new(source) {
            // A lone leaf is no tree, but a pair of words in round brackets.
            let found = item?.and_then(|found| match found.tree.word {
                Some(_)
                    if !options
                        .rules
                        .scheme
                        .reading
                        .ignore
                        .matches(&found.tree.label) =>
                {
                    Err(Error::new(
                        ErrorKind::Input,
                        "a word with its tag stands outside any tree",
                    )
                    .at_line(found.line))
                }
                _ => Ok(found.tree),
            });
            match found {
                Ok(tree) => self.trees.extend(options.rules.clean(tree)),
                Err(error) if options.strict => return Err(error.in_file(name)),
                Err(error) => {
                    faults += 1;
                    if faults <= REPORTS_PER_FILE {
                        warn(&format!("{}; skipped", error.in_file(&name)));
                    }
                }
            }
        }
        if faults > REPORTS_PER_FILE {
            warn(&format!(
                "{name}: {} more malformed trees were skipped",
                faults - REPORTS_PER_FILE
            ));
        }
        self.skipped += faults;
        self.files += usize::from(self.trees.len() > before);
        Ok(())
    }

    /// How often each phrase label occurs over words, and how many tags and words there are.
    fn census(&self) -> (HashMap<&str, usize>, usize, usize) {
        let (mut labels, mut tags, mut words) = (HashMap::new(), hashbrown::HashSet::new(), 0);
        for node in self.trees.iter().flat_map(|tree| tree.nodes().skip(1)) {
            if node.word.is_none() && !node.children.iter().all(Tree::is_empty_element) {
                *labels.entry(node.label.as_str()).or_default() += 1;
            } else if node.word.is_some() && !node.is_empty_element() {
                tags.insert(node.label.as_str());
                words += 1;
            }
        }
        (labels, tags.len(), words)
    }

    /// What was read, which labels have no head rule, and whether the rules fit at all.
    pub fn summary(&self) -> String {
        let (labels, tags, words) = self.census();
        let (mut categories, mut uncovered) =
            (hashbrown::HashSet::new(), BTreeMap::<&str, usize>::new());
        for (label, count) in &labels {
            categories.insert(category(label));
            if self.rules.names_labels() && !self.rules.covers(label) {
                *uncovered.entry(category(label)).or_default() += count;
            }
        }
        let mut text = format!(
            "read {} trees from {} file{}, skipped {}: {words} words, {tags} tags, {} labels",
            self.trees.len(),
            self.files,
            if self.files == 1 { "" } else { "s" },
            self.skipped,
            categories.len()
        );
        if uncovered.is_empty() {
            return text;
        }
        let mut listed: Vec<_> = uncovered.iter().collect();
        listed.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
        let shown: Vec<_> = listed
            .iter()
            .take(30)
            .map(|(label, count)| format!("{label} ({count})"))
            .collect();
        let more = if listed.len() > shown.len() {
            ", ..."
        } else {
            ""
        };
        let _ = write!(
            text,
            "\nlabels with no head rule in {}: {}{more}",
            self.rules.name(),
            shown.join(", ")
        );
        let missed = |rules: &HeadRules| -> f64 {
            let sum = labels
                .iter()
                .filter(|(label, _)| !rules.covers(label))
                .map(|(_, count)| count)
                .sum::<usize>();
            sum as f64 / labels.values().sum::<usize>() as f64
        };
        let share = missed(&self.rules);
        if share > 0.1 {
            let better = HeadRules::shipped().filter(|rules| missed(rules) < 0.05);
            let fix = match better.min_by(|a, b| missed(a).total_cmp(&missed(b))) {
                Some(rules) => format!("try --head-rules {}", rules.name()),
                None => {
                    "try --head-rules left or right, or write a head-rules file for this scheme"
                        .to_owned()
                }
            };
            let (name, percent) = (self.rules.name(), 100.0 * share);
            let _ = write!(
                text,
                "\nwarning: the head rules {name} do not fit: {percent:.0}% of phrases have no rule; {fix}"
            );
        }
        text
    }
}
