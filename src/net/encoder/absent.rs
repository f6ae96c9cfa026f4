//! What stands in for the transformer in a build without the feature `encoder`.

use std::sync::Arc;

use super::{Checksums, StoredEncoder};
use crate::{Error, ErrorKind, Result};

pub(crate) fn lacks_feature(what: &str) -> Error {
    let cause = format!(
        "{what} needs the cargo feature `encoder`, which this build lacks; in the source's folder, \
         run `cargo install --locked --path . --features encoder`"
    );
    Error::new(ErrorKind::Model, cause)
}

pub(crate) enum Pretrained {}

impl Pretrained {
    pub fn open(name: &str) -> Result<Arc<Self>> {
        Err(lacks_feature(&format!("the encoder {name}")))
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
