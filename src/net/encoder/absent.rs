//! What stands in for the transformer in a build without the feature `encoder`.

use std::sync::Arc;

use super::{Checksums, StoredEncoder};
use crate::{Error, ErrorKind, Result};

pub(crate) enum Pretrained {}

impl Pretrained {
    pub fn open(name: &str) -> Result<Arc<Self>> {
        let cause = format!(
            "the encoder {name} needs the cargo feature `encoder`, which this build lacks; in the \
             source's folder, run `cargo install --locked --path . --features encoder`"
        );
        Err(Error::new(ErrorKind::Model, cause))
    }

    pub(super) fn reopen(stored: &StoredEncoder) -> Result<Arc<Self>> {
        Pretrained::open(&stored.name)
    }

    pub(super) fn name(&self) -> &str {
        match *self {}
    }

    pub(super) fn checksums(&self) -> &Checksums {
        match *self {}
    }

    pub(super) fn width(&self) -> usize {
        match *self {}
    }

    pub(super) fn states(&self, _: &[Vec<&str>]) -> Result<Vec<Vec<f32>>> {
        match *self {}
    }
}
