//! Where results go: standard output, or a file that appears only when it is whole.

use std::io::{self, BufWriter, Stdout, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Once;

use collins::Format;
use collins::internal::io::{AtomicFile, remove_unfinished_files};

use super::Inputs;
use super::guard::protect_from_grammar;

#[derive(clap::Args)]
pub struct OutputArgs {
    /// The form of the output
    #[arg(long, value_name = "FORM", default_value = "ptb")]
    pub format: Format,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct ThreadsArg {
    /// How many threads to use [default: the number of cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

impl ThreadsArg {
    /// The library's setting, in which 0 is one for each core.
    pub fn count(&self) -> usize {
        self.threads.map_or(0, NonZeroUsize::get)
    }
}

pub enum Output {
    Stdout(BufWriter<Stdout>),
    File(AtomicFile),
}

impl Output {
    /// Standard output for no path or `-`. It is refused if it is one of the run's `inputs`.
    pub fn create(path: Option<&Path>, inputs: &Inputs) -> anyhow::Result<Output> {
        let path = path.filter(|path| *path != Path::new("-"));
        inputs.protect(path)?;
        clean_up_on_signals();
        match path {
            Some(path) => Ok(Output::File(AtomicFile::create(path)?)),
            None => Ok(Output::Stdout(BufWriter::with_capacity(
                1 << 16,
                io::stdout(),
            ))),
        }
    }

    /// The same for a grammar, which must not take the place of trees either.
    pub fn for_grammar(path: Option<&Path>, inputs: &Inputs) -> anyhow::Result<Output> {
        protect_from_grammar(path)?;
        Output::create(path, inputs)
    }

    /// Without this, a file is left as it was.
    pub fn finish(self) -> collins::Result<()> {
        match self {
            Output::Stdout(mut stdout) => Ok(stdout.flush().map_err(name_stdout)?),
            Output::File(file) => file.commit(),
        }
    }
}

fn name_stdout(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("standard output: {error}"))
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Output::Stdout(stdout) => stdout.write(bytes).map_err(name_stdout),
            Output::File(file) => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Output::Stdout(stdout) => stdout.flush().map_err(name_stdout),
            Output::File(file) => file.flush(),
        }
    }
}

/// Whether the process was started with SIGHUP ignored, as by `nohup`. Only Linux tells.
fn ignores_hangups() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok())
        .is_some_and(|mask| mask & 1 == 1)
}

fn clean_up_on_signals() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        // The handler takes SIGHUP too, and would end a run that was meant to outlive its terminal.
        // Without it, a signal can leave a temporary file, but still never a half-written result.
        if !ignores_hangups() {
            let _ = ctrlc::set_handler(|| {
                remove_unfinished_files();
                std::process::exit(130);
            });
        }
    });
}
