//! A parse as bytes, for pickles and spaCy's documents. Those of earlier releases still read.

use std::ops::Range;

use collins::Parse;
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::CollinsError;

/// No parse that the release caacbce pickled starts with this byte.
const MARK: [u8; 2] = [0xff, 2];

pub fn to_bytes(parse: &Parse) -> PyResult<Vec<u8>> {
    let body = bincode::serde::encode_to_vec(parse, bincode::config::standard());
    Ok([
        &MARK[..],
        &body.map_err(|error| CollinsError::new_err(error.to_string()))?,
    ]
    .concat())
}

pub fn from_bytes(bytes: &[u8]) -> PyResult<Parse> {
    if let Some(body) = bytes.strip_prefix(&MARK) {
        return decode(body);
    }
    // By name, the fields that it lacks get their defaults.
    let named = serde_json::to_value(decode::<FirstParse>(bytes)?).map_err(unreadable)?;
    serde_json::from_value(named).map_err(unreadable)
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> PyResult<T> {
    let config = bincode::config::standard().with_limit::<{ 1 << 30 }>();
    Ok(bincode::serde::decode_from_slice(bytes, config)
        .map_err(unreadable)?
        .0)
}

fn unreadable(error: impl std::fmt::Display) -> PyErr {
    CollinsError::new_err(format!("not a stored parse: {error}"))
}

#[derive(Serialize, Deserialize)]
struct FirstParse {
    tokens: Vec<FirstToken>,
    tree: Option<FirstTree>,
    logprob: Option<f64>,
    alternatives: Vec<FirstAlternative>,
    warnings: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct FirstToken {
    text: String,
    tag: Option<String>,
    offsets: Option<Range<usize>>,
}

#[derive(Serialize, Deserialize)]
struct FirstAlternative {
    tree: FirstTree,
    logprob: f64,
}

#[derive(Serialize, Deserialize)]
struct FirstTree {
    label: String,
    word: Option<String>,
    children: Vec<FirstTree>,
    head: Option<usize>,
    complement: bool,
    gap: bool,
}
