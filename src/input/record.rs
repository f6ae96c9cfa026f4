//! A record: a text with a name.

use crate::Error;
use crate::text::Id;

/// Which fields of a record are read.
#[derive(Clone, Debug)]
pub(super) struct Fields {
    pub text: String,
    /// With none, a field `id` is taken if there is one.
    pub id: Option<String>,
}

pub(super) struct Record {
    pub text: String,
    pub id: Option<Id>,
    pub line: usize,
    pub warning: Option<String>,
}

impl Fields {
    /// The places of the text and the id among a record's fields. The case of a name does not matter.
    pub fn find(&self, names: &[&str]) -> Result<(usize, Option<usize>), Error> {
        let place = |wanted: &str| {
            let loosely = || {
                names
                    .iter()
                    .position(|it| it.trim().to_lowercase() == wanted.to_lowercase())
            };
            names
                .iter()
                .position(|name| *name == wanted)
                .or_else(loosely)
        };
        let lacks = |name: &str, option: &str| {
            Error::input(format!(
                "there is no field {name:?}, but there are {names:?}; name one with {option}"
            ))
        };
        let text = place(&self.text).ok_or_else(|| lacks(&self.text, "--field"))?;
        match &self.id {
            Some(id) => Ok((text, Some(place(id).ok_or_else(|| lacks(id, "--id"))?))),
            None => Ok((text, place("id"))),
        }
    }
}
