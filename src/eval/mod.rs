//! Scoring parses against a treebank.
