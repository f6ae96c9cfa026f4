//! Keeping a command's output from destroying its input.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use collins::internal::io::text_files;
use collins::internal::treebank::holds_trees;
use same_file::Handle;

/// All that a run reads: files, folders, and `-` for standard input.
#[derive(Clone, Default)]
pub struct Inputs(Vec<Input>);

#[derive(Clone)]
struct Input {
    path: PathBuf,
    /// Of a treebank's folder only the files of trees are read, and of any other all the text.
    is_treebank: bool,
}

impl Inputs {
    pub fn files(self, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.with(paths, false)
    }

    pub fn treebanks(self, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.with(paths, true)
    }

    pub fn and(mut self, more: Inputs) -> Self {
        self.0.extend(more.0);
        self
    }

    fn with(
        mut self,
        paths: impl IntoIterator<Item = impl Into<PathBuf>>,
        is_treebank: bool,
    ) -> Self {
        let paths = paths.into_iter().map(Into::into);
        self.0.extend(paths.map(|path| Input { path, is_treebank }));
        self
    }

    /// Fails if writing to `target`, or with none to standard output, would change an input. Links
    /// and other spellings of a path do not get round it.
    pub fn protect(&self, target: Option<&Path>) -> Result<()> {
        let Some(written) = regular_file(target, Handle::stdout) else {
            return Ok(());
        };
        let is_written = |path: &Path| {
            let path = Some(path).filter(|path| *path != Path::new("-"));
            regular_file(path, Handle::stdin).is_some_and(|read| read == written)
        };
        let name = target.map_or("standard output".into(), Path::to_string_lossy);
        for Input { path, is_treebank } in &self.0 {
            ensure!(
                !is_written(path),
                "{name}: the output would overwrite a file that this run reads; write it elsewhere"
            );
            if !path.is_dir() {
                continue;
            }
            let files = text_files(path, &mut |_| {}).unwrap_or_default();
            let is_lost = |file: &PathBuf| is_written(file) && (!is_treebank || holds_trees(file));
            ensure!(
                !files.iter().any(is_lost),
                "{name}: the output would overwrite a file of {}, which this run reads; write it \
                 elsewhere, or remove the file if it is an earlier result",
                path.display()
            );
        }
        Ok(())
    }
}

/// The file at a path, or else behind a standard stream. Opening a named pipe would disturb it.
fn regular_file(path: Option<&Path>, stream: fn() -> std::io::Result<Handle>) -> Option<Handle> {
    let handle = match path {
        Some(path) if path.is_file() => Handle::from_path(path).ok()?,
        Some(_) => return None,
        None => stream().ok()?,
    };
    let is_regular = handle.as_file().metadata().ok()?.is_file();
    is_regular.then_some(handle)
}

/// Whether this is a regular file that starts as a model does.
pub fn is_model_file(path: &Path) -> bool {
    let mut magic = [0; 8];
    path.is_file()
        && File::open(path).is_ok_and(|mut file| file.read_exact(&mut magic).is_ok())
        && magic == *b"COLLINS\0"
}

/// Fails if a model written to `target` would take the place of something else.
pub fn protect_from_model(target: &Path) -> Result<()> {
    ensure!(
        !has_data(target) || is_model_file(target),
        "{}: the model would overwrite a file that is no model; name another with -o",
        target.display()
    );
    Ok(())
}

/// Fails if a grammar written to `target` would take the place of trees, as with `-o *.mrg`.
pub(super) fn protect_from_grammar(target: Option<&Path>) -> Result<()> {
    match target.filter(|path| has_data(path) && holds_trees(path)) {
        Some(path) => bail!(
            "{}: the grammar would overwrite a treebank; name another file with -o",
            path.display()
        ),
        None => Ok(()),
    }
}

fn has_data(path: &Path) -> bool {
    path.metadata()
        .is_ok_and(|found| found.is_file() && found.len() > 0)
}
