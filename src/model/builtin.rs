//! The English models inside the program. models/README.md has their credits.

use std::sync::OnceLock;

use super::Model;
use crate::{Error, Result};

static FILES: [(&str, &[u8]); 4] = [
    ("1", include_bytes!("../../models/english-1.collins")),
    ("2", include_bytes!("../../models/english-2.collins")),
    ("3", include_bytes!("../../models/english-3.collins")),
    ("best", include_bytes!("../../models/english-best.collins")),
];

impl Model {
    /// A built-in English model: `"1"`, `"2"`, `"3"`, or `"best"`, which has a reranker. Each is
    /// opened once, and then stays in memory.
    pub fn builtin(name: &str) -> Result<Model> {
        static OPENED: [OnceLock<Result<Model>>; 4] = [const { OnceLock::new() }; 4];
        let unknown = || {
            Error::options(format!(
                "there is no built-in model {name:?}; there are 1, 2, 3 and best"
            ))
        };
        let place = FILES
            .iter()
            .position(|(known, _)| *known == name)
            .ok_or_else(unknown)?;
        OPENED[place]
            .get_or_init(|| Model::decode(FILES[place].1.into()))
            .clone()
    }
}
