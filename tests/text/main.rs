//! Text as people have it: encodings, tokens, sentences, kinds of input, pipes and output files.

mod command;
mod corpus;
mod encodings;
mod files;
mod kinds;
mod ordered;
mod properties;
mod tokens;

use collins::Token;
use collins::internal::text::Conventions;

fn spaced(tokens: &[Token]) -> String {
    tokens.iter().map(Token::text).collect::<Vec<_>>().join(" ")
}

/// The conventions of a treebank of these sentences, each repeated so as to be no accident.
fn learn(sentences: &[&str]) -> Conventions {
    let leaves = |sentence: &str| {
        sentence
            .split(' ')
            .map(|word| format!("(X {word})"))
            .collect::<String>()
    };
    let trees = sentences
        .iter()
        .map(|sentence| format!("(S {})", leaves(sentence)).parse().unwrap());
    Conventions::learn(&trees.cycle().take(sentences.len() * 3).collect::<Vec<_>>())
}

/// Conventions for English with split hyphens and slashes.
fn splitting() -> Conventions {
    learn(&["It is the long - term and / or short - term plan that he 's sold ."])
}

fn japanese() -> Conventions {
    learn(&[
        "これ より 会議 を 開き ます 。",
        "私 は 「 はい 」 と 言っ た 。",
    ])
}

/// A file with these contents, in a folder that lasts as long as the first value.
fn file(name: &str, contents: impl AsRef<[u8]>) -> (tempfile::TempDir, std::path::PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, contents).unwrap();
    (folder, path)
}
