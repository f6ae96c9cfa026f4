//! Grammars in either notation, and parsing with them.
#![no_main]

use collins::Token;
use collins::internal::io::Source;
use collins::internal::pcfg::{Grammar, Limits, Parser, Request};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(grammar) = Grammar::read(Source::from_text("input", text), "input", &mut |_| {}) else {
        return;
    };
    let Ok(start) = grammar.start_symbol(None, &mut |_| {}) else {
        return;
    };
    let request = Request {
        k: Some(3),
        total: true,
        ..Request::default()
    };
    let tokens = ["cats", "chase", "cats"].map(Token::new);
    let outcome = Parser::new(&grammar, &start, Limits::default()).parse(tokens.into(), request);
    assert_eq!(outcome.parse.tokens().len(), 3);
});
