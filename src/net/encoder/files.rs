//! Finding an encoder's files: in a folder, in Hugging Face's cache, or on its [hub](super::hub).

use std::io::Write;
use std::path::{Path, PathBuf};

use super::hub::Hub;
use crate::io::AtomicFile;
use crate::{Error, ErrorKind, Result};

/// Names a folder to take a model's encoder from, in place of where the model says it is.
pub(super) const FOLDER_VARIABLE: &str = "COLLINS_ENCODER";

pub(super) struct Files {
    pub config: PathBuf,
    pub tokenizer: PathBuf,
    pub weights: PathBuf,
}

impl Files {
    /// The files of the folder `name`, or else of the hub's model of that name.
    pub fn find(name: &str) -> Result<Files> {
        let is_folder = Path::new(name).is_dir() || !is_hub_name(name);
        let find = |file| {
            if is_folder {
                in_folder(name, file)
            } else {
                from_hub(name, file)
            }
        };
        Ok(Files {
            config: find("config.json")?,
            tokenizer: find("tokenizer.json")?,
            weights: find("model.safetensors")?,
        })
    }
}

/// `roberta-base` or `FacebookAI/roberta-base`, and nothing that could leave the cache's folder.
fn is_hub_name(name: &str) -> bool {
    let is_part = |part: &str| {
        part.starts_with(|c: char| c.is_ascii_alphanumeric())
            && part
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
    };
    name.split('/').count() <= 2 && name.split('/').all(is_part)
}

fn missing(cause: String) -> Error {
    Error::new(ErrorKind::Io(std::io::ErrorKind::NotFound), cause)
}

fn in_folder(folder: &str, file: &str) -> Result<PathBuf> {
    let path = Path::new(folder).join(file);
    if path.is_file() {
        return Ok(path);
    }
    Err(missing(format!(
        "there is no file {}; an encoder's folder has config.json, tokenizer.json and \
         model.safetensors, and {FOLDER_VARIABLE} can say where that of a trained model is now",
        path.display()
    )))
}

/// The cache that Python's `transformers` uses.
fn cache() -> Result<PathBuf> {
    let variable = |name| {
        std::env::var_os(name)
            .filter(|value| !value.is_empty())
            .map(PathBuf::from)
    };
    let folder = variable("HF_HUB_CACHE")
        .or_else(|| Some(variable("HF_HOME")?.join("hub")))
        .or_else(|| Some(variable("XDG_CACHE_HOME")?.join("huggingface/hub")))
        .or_else(|| Some(std::env::home_dir()?.join(".cache/huggingface/hub")));
    let homeless =
        || missing("there is no home folder to keep encoders in; set HF_HOME".to_owned());
    folder.ok_or_else(homeless)
}

fn is_offline() -> bool {
    let value = std::env::var("HF_HUB_OFFLINE")
        .unwrap_or_default()
        .to_lowercase();
    ["1", "true", "on", "yes"].contains(&&*value)
}

/// In the cache, a model's folder has the files of each commit under `snapshots`, and names the
/// latest commit in `refs/main`.
fn from_hub(name: &str, file: &str) -> Result<PathBuf> {
    let cache = cache()?;
    let own = cache.join(format!("models--{}", name.replace('/', "--")));
    let place = |commit: &str| own.join("snapshots").join(commit.trim()).join(file);
    let latest = own.join("refs").join("main");
    let cached = std::fs::read_to_string(&latest).map(|commit| place(&commit));
    if let Some(path) = cached.ok().filter(|path| path.is_file()) {
        return Ok(path);
    }
    let folder = cache.display();
    let unavailable = |cause: String| {
        missing(format!(
            "{file} of the encoder {name} is not in {folder}, and cannot be downloaded: {cause}. \
             To work offline, copy the encoder's folder here, and give it as --encoder, or for a \
             trained model as {FOLDER_VARIABLE}"
        ))
    };
    if is_offline() {
        return Err(unavailable("HF_HUB_OFFLINE is set".to_owned()));
    }
    tracing::warn!("downloading {file} of the encoder {name} into {folder}");
    let download = || -> Result<PathBuf> {
        let hub = Hub::new(name, file);
        let commit = hub.commit()?;
        let path = place(&commit);
        replace(&path, |target| hub.fetch(target))?;
        replace(&latest, |target| Ok(target.write_all(commit.as_bytes())?))?;
        Ok(path)
    };
    download().map_err(|error| unavailable(error.to_string()))
}

fn replace(path: &Path, write: impl FnOnce(&mut AtomicFile) -> Result<()>) -> Result<()> {
    std::fs::create_dir_all(path.parent().unwrap_or(path))?;
    let mut target = AtomicFile::create(path)?;
    write(&mut target)?;
    target.commit()
}
