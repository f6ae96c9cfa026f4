//! `train`, `parse`, `heads`, `inspect` and `explain`, as a user runs them.

mod corpora;
mod inside;
mod parse;
mod released;
mod train;
mod treebanks;
mod tutorial;

use std::path::{Path, PathBuf};

use serde_json::Value;

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Run {
    /// The output of a run that must have gone well.
    fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out
    }

    fn json(self) -> Vec<Value> {
        self.ok()
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

fn run_in(folder: &Path, arguments: &[&str], input: &str) -> Run {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_collins"));
    let output = command
        .current_dir(folder)
        .args(arguments)
        .write_stdin(input)
        .output()
        .unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run {
        status: output.status.code().unwrap(),
        out,
        err,
    }
}

/// Runs in the folder of fixtures. The arguments are cut at spaces.
fn run(arguments: &str, input: &str) -> Run {
    run_in(
        &fixtures(),
        &arguments.split(' ').collect::<Vec<_>>(),
        input,
    )
}

fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures")
}

fn words(line: &str) -> Vec<String> {
    line.parse::<collins::Tree>()
        .unwrap()
        .words()
        .map(String::from)
        .collect()
}
