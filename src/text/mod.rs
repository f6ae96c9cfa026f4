//! From bytes to sentences of tokens.
