//! The English models inside the program. models/README.md has their credits.

use std::sync::{Mutex, PoisonError};

use super::Model;
use crate::{Error, Result};

const NAMES: [&str; 4] = ["1", "2", "3", "best"];

fn open(name: &str) -> Result<Model> {
    let bytes: &[u8] = match name {
        "1" => include_bytes!("../../models/english-1.collins"),
        "2" => include_bytes!("../../models/english-2.collins"),
        "3" => include_bytes!("../../models/english-3.collins"),
        _ => include_bytes!("../../models/english-best.collins"),
    };
    Model::decode(bytes.into())
}

impl Model {
    /// A built-in English model: `"1"`, `"2"` or `"3"`, or `"best"`, which has a reranker.
    /// Each is opened once, and then stays in memory.
    pub fn builtin(name: &str) -> Result<Model> {
        static OPENED: [Mutex<Option<Model>>; 4] = [const { Mutex::new(None) }; 4];
        let Some(place) = NAMES.iter().position(|known| *known == name) else {
            let known = "1, 2, 3 and best";
            return Err(Error::options(format!(
                "there is no built-in model {name:?}; there are {known}"
            )));
        };
        let mut opened = OPENED[place].lock().unwrap_or_else(PoisonError::into_inner);
        match &*opened {
            Some(model) => Ok(model.clone()),
            None => Ok(opened.insert(open(name)?).clone()),
        }
    }
}
