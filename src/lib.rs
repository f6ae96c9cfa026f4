//! Michael Collins's head-driven statistical parsers.
#![deny(missing_docs)]
#![forbid(unsafe_code)]

mod error;
mod eval;
mod heads;
mod parse;
mod pcfg;
mod render;
mod text;
mod tree;
mod treebank;

pub use error::{Error, ErrorKind, Result};
pub use heads::HeadRules;
pub use parse::{Alternative, Parse, Token};
pub use tree::Tree;

/// What the command and the Python package use beyond the public API. It may change in any release.
#[doc(hidden)]
#[allow(unused_imports)]
pub mod internal {
    macro_rules! expose {
        ($($name:ident),*) => {$(pub mod $name { pub use crate::$name::*; })*};
    }
    expose!(error, eval, heads, parse, pcfg, render, text, tree, treebank);
}
