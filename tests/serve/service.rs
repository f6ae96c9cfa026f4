//! A `collins serve` that runs as long as a test does.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

use collins::{Model, Trainer};

pub struct Service {
    pub child: Child,
    /// `127.0.0.1:PORT`.
    pub address: String,
}

impl Service {
    pub fn start(arguments: &[&str]) -> Service {
        Service::start_in(&std::env::temp_dir(), arguments)
    }

    pub fn start_in(folder: &Path, arguments: &[&str]) -> Service {
        let mut child = Command::new(env!("CARGO_BIN_EXE_collins"))
            .current_dir(folder)
            .args(["serve", "--port", "0"])
            .args(arguments)
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let first = lines.next().unwrap().unwrap();
        let address = first.strip_prefix("http://").unwrap().strip_suffix('/');
        Service {
            child,
            address: address.unwrap().to_owned(),
        }
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Model 2 of the toy treebank.
pub fn toy_model() -> &'static Model {
    static MODEL: LazyLock<Model> = LazyLock::new(|| {
        let lines = include_str!("../fixtures/toy.mrg").lines();
        let trees: Vec<_> = lines.map(|line| line.parse().unwrap()).collect();
        Trainer::new().train(trees).unwrap()
    });
    &MODEL
}
