//! Plain probabilistic context-free grammars.
