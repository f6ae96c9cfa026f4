//! How a head-rules file names labels.

use serde::Deserialize;

use crate::tree::{category, function_tags};

/// `NP` matches any NP, `NP-SBJ` those with that function tag, and `VB*` any category so begun.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pattern {
    category: String,
    is_prefix: bool,
    function_tags: Vec<String>,
}

impl Pattern {
    fn new(text: &str) -> Self {
        let whole = category(text);
        let stem = whole.strip_suffix('*');
        Pattern {
            category: stem.unwrap_or(whole).to_owned(),
            is_prefix: stem.is_some(),
            function_tags: function_tags(text).map(str::to_owned).collect(),
        }
    }

    pub fn matches(&self, label: &str) -> bool {
        label.starts_with(&self.category)
            && (self.is_prefix || category(label).len() == self.category.len())
            && self.function_tags.iter().all(|wanted| function_tags(label).any(|tag| tag == wanted))
    }

    /// Orders patterns that match the same label: the one that says more comes later.
    fn precision(&self) -> (usize, bool, usize) {
        (self.function_tags.len(), !self.is_prefix, self.category.len())
    }
}

/// Patterns, written in one string with spaces between them.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(from = "String")]
pub(crate) struct Labels(pub Vec<Pattern>);

impl From<String> for Labels {
    fn from(text: String) -> Self {
        Labels(text.split_whitespace().map(Pattern::new).collect())
    }
}

impl Labels {
    pub fn matches(&self, label: &str) -> bool {
        self.position(label).is_some()
    }

    pub fn position(&self, label: &str) -> Option<usize> {
        self.0.iter().position(|pattern| pattern.matches(label))
    }
}

/// Plain strings, written in one string with spaces between them.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(from = "String")]
pub(crate) struct Names(Vec<String>);

impl From<String> for Names {
    fn from(text: String) -> Self {
        Names(text.split_whitespace().map(str::to_owned).collect())
    }
}

impl Names {
    pub fn contains(&self, name: &str) -> bool {
        self.0.iter().any(|known| known == name)
    }
}

/// A table whose keys are patterns. A label finds the most precise key that matches it.
#[derive(Clone, Debug, Deserialize)]
#[serde(from = "std::collections::BTreeMap<String, T>")]
#[serde(bound = "T: Clone + Deserialize<'de>")]
pub(crate) struct ByLabel<T>(Vec<(Pattern, T)>);

impl<T> Default for ByLabel<T> {
    fn default() -> Self {
        ByLabel(Vec::new())
    }
}

impl<T: Clone> From<std::collections::BTreeMap<String, T>> for ByLabel<T> {
    fn from(table: std::collections::BTreeMap<String, T>) -> Self {
        let mut rows = Vec::new();
        for (keys, value) in table {
            rows.extend(keys.split_whitespace().map(|key| (Pattern::new(key), value.clone())));
        }
        rows.sort_by_key(|(pattern, _)| std::cmp::Reverse(pattern.precision()));
        ByLabel(rows)
    }
}

impl<T> ByLabel<T> {
    pub fn get(&self, label: &str) -> Option<&T> {
        let first = label.as_bytes().first();
        let may_match =
            |pattern: &Pattern| pattern.category.as_bytes().first().is_none_or(|b| Some(b) == first);
        self.0
            .iter()
            .find(|(pattern, _)| may_match(pattern) && pattern.matches(label))
            .map(|(_, value)| value)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}
