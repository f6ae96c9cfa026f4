//! `collins pcfg`, as a user runs it.

mod compact;
mod corpus;
mod parse;
mod train;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

/// "she saw stars with glasses" has two trees: 0.00378 with the PP in the VP, and 0.00252 in the NP.
const TOY: &str = "S\tNP VP\t1\nVP\tV NP\t0.7\nVP\tVP PP\t0.3\nNP\tNP PP\t0.2\nPP\tP NP\t1\n\
                   NP\tshe\t0.3\nNP\tstars\t0.3\nNP\tglasses\t0.2\nV\tsaw\t1\nP\twith\t1\n";

struct Run {
    code: i32,
    out: String,
    err: String,
}

impl Run {
    #[track_caller]
    fn json(&self) -> Vec<Value> {
        assert_eq!(self.code, 0, "{}", self.err);
        self.out
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

/// A folder to run commands in.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = TempDir::new().unwrap();
        files
            .iter()
            .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        Folder(folder)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn pcfg(&self, arguments: &str, input: &str) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_collins"));
        command
            .current_dir(self.0.path())
            .arg("pcfg")
            .args(arguments.split(' '))
            .write_stdin(input);
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            code: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

#[track_caller]
fn assert_probability(logprob: &Value, wanted: f64) {
    assert!(
        (logprob.as_f64().unwrap() - wanted.ln()).abs() < 1e-9,
        "{logprob} is not ln {wanted}"
    );
}
