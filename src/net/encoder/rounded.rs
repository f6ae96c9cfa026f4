//! Keeping an encoder's rounded matrices on disk, with the checksum of the weights that they were made
//! from. Finding those two again would take seconds at every start.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use pulp::bytemuck;
use serde::{Deserialize, Serialize};

use super::checksum::sha256;
use super::environment;
use crate::io::AtomicFile;
use crate::net::matrix::Matrix;

/// Raise it when the matrices change their form.
const LAYOUT: u32 = 3;
/// Smaller weights are rounded in no time.
const KEPT_FROM: u64 = 10_000_000;

/// What the matrices depend on.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Stamp {
    layout: u32,
    config: String,
    length: u64,
    modified: SystemTime,
}

/// The file is this as a line of JSON, and then the matrices.
#[derive(Serialize, Deserialize)]
struct Header {
    stamp: Stamp,
    weights: String,
    /// Each matrix's rows, width and CRC-32.
    matrices: Vec<(usize, usize, u32)>,
}

/// The place on disk for one file of weights.
pub(super) struct Rounded {
    path: PathBuf,
    stamp: Stamp,
}

impl Rounded {
    /// `config` is the checksum of the configuration.
    pub fn of(weights: &Path, config: &str) -> Option<Rounded> {
        let (weights, metadata) = (weights.canonicalize().ok()?, weights.metadata().ok()?);
        let name = sha256(weights.as_os_str().as_encoded_bytes()).ok()?;
        let folder = environment::home().ok()?.join("assets").join("collins");
        (metadata.len() >= KEPT_FROM).then_some(Rounded {
            path: folder.join(&name[..32]),
            stamp: Stamp {
                layout: LAYOUT,
                config: config.to_owned(),
                length: metadata.len(),
                modified: metadata.modified().ok()?,
            },
        })
    }

    fn open(&self) -> Option<(Header, BufReader<File>)> {
        let (mut file, mut line) = (BufReader::new(File::open(&self.path).ok()?), String::new());
        file.read_line(&mut line).ok()?;
        let header: Header = serde_json::from_str(&line).ok()?;
        (header.stamp == self.stamp).then_some((header, file))
    }

    /// The SHA-256 of the weights, unless they have changed since it was taken.
    pub fn checksum(&self) -> Option<String> {
        Some(self.open()?.0.weights)
    }

    /// None if they are absent, stale or damaged.
    pub fn load(&self) -> Option<Vec<Matrix>> {
        let (header, mut file) = self.open()?;
        let size = file.get_ref().metadata().ok()?.len();
        let read = |(rows, width, crc): (usize, usize, u32)| {
            rows.checked_mul(width)
                .filter(|&count| count as u64 <= size)?;
            let mut matrix = Matrix::zeros(rows, width);
            let bytes = bytemuck::cast_slice_mut(&mut matrix);
            file.read_exact(bytes).ok()?;
            (crc32fast::hash(bytes) == crc).then_some(matrix)
        };
        header.matrices.into_iter().map(read).collect()
    }

    /// `weights` is their SHA-256.
    pub fn save(&self, weights: &str, matrices: &[Matrix]) -> crate::Result<()> {
        let describe = |it: &Matrix| (it.rows, it.width, crc32fast::hash(bytemuck::cast_slice(it)));
        let header = Header {
            stamp: self.stamp.clone(),
            weights: weights.to_owned(),
            matrices: matrices.iter().map(describe).collect(),
        };
        fs::create_dir_all(self.path.parent().unwrap_or(&self.path))?;
        let mut file = AtomicFile::create(&self.path)?;
        serde_json::to_writer(&mut file, &header).map_err(io::Error::from)?;
        writeln!(file)?;
        for matrix in matrices {
            file.write_all(bytemuck::cast_slice(matrix))?;
        }
        file.commit()
    }
}
