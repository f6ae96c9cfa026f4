//! Text as people have it: encodings, tokens, sentences, kinds of input, pipes and output files.

mod corpus;
