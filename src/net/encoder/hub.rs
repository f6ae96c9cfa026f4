//! Downloading a file from Hugging Face's hub, or from a mirror of it.
//!
//! The crate `hf-hub` asks for a file's commit by a ranged GET, which mirrors answer without it.
//! This asks by HEAD, as the Python client does.

use std::io::{self, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use ureq::{AgentBuilder, RedirectAuthHeaders, Response};

use crate::{Error, ErrorKind, Result};

const REDIRECTS: u32 = 5;
/// A mirror may be silent for this long while it fetches the file itself.
const PATIENCE: Duration = Duration::from_secs(300);

pub(super) struct Hub {
    endpoint: String,
    file: String,
    address: String,
}

fn failed(cause: impl ToString) -> Error {
    Error::new(ErrorKind::Io(io::ErrorKind::Other), cause.to_string())
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

fn ask(method: &str, address: &str, redirects: u32) -> Result<Response> {
    let agent = AgentBuilder::new()
        .try_proxy_from_env(true)
        .timeout_read(PATIENCE)
        .redirects(redirects)
        .redirect_auth_headers(RedirectAuthHeaders::SameHost)
        .build();
    let mut request = agent
        .request(method, address)
        .set("Accept-Encoding", "identity");
    if let Some(token) = variable("HF_TOKEN") {
        request = request.set("Authorization", &format!("Bearer {token}"));
    }
    request.call().map_err(failed)
}

impl Hub {
    pub fn new(name: &str, file: &str) -> Self {
        let endpoint = variable("HF_ENDPOINT").unwrap_or("https://huggingface.co".to_owned());
        let endpoint = endpoint.trim_end_matches('/').to_owned();
        Hub {
            address: format!("{endpoint}/{name}/resolve/main/{file}"),
            file: file.to_owned(),
            endpoint,
        }
    }

    /// The model's latest commit. The hub names it before it redirects to where the file is
    /// stored, but after it redirects from a model's old name.
    pub fn commit(&self) -> Result<String> {
        let is_hash = |hash: &&str| !hash.is_empty() && hash.bytes().all(|b| b.is_ascii_hexdigit());
        let mut address = self.address.clone();
        for _ in 0..REDIRECTS {
            let response = ask("HEAD", &address, 0)?;
            if let Some(commit) = response.header("x-repo-commit").filter(is_hash) {
                return Ok(commit.to_owned());
            }
            match response.header("location") {
                Some(path) if path.starts_with('/') => address = format!("{}{path}", self.endpoint),
                _ => break,
            }
        }
        Err(failed(format!("{address} names no commit")))
    }

    /// Shows its progress if standard error is a terminal. A body that is cut short is an error.
    pub fn fetch(&self, target: &mut impl Write) -> Result<()> {
        let response = ask("GET", &self.address, REDIRECTS)?;
        let length = response.header("content-length");
        let style = ProgressStyle::with_template("{msg} {wide_bar} {bytes} of {total_bytes}");
        let bar = ProgressBar::new(length.and_then(|text| text.parse().ok()).unwrap_or(0))
            .with_style(style.map_err(failed)?)
            .with_message(self.file.clone());
        let copied = io::copy(&mut bar.wrap_read(response.into_reader()), target);
        bar.finish_and_clear();
        Ok(copied.map(drop)?)
    }
}
