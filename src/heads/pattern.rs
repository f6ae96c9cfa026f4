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

/// Labels are so short that a loop is faster than the library's call.
#[inline]
fn starts_with(label: &str, start: &str) -> bool {
    start.len() <= label.len() && label.bytes().zip(start.bytes()).all(|(a, b)| a == b)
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

    #[inline]
    pub fn matches(&self, label: &str) -> bool {
        starts_with(label, &self.category)
            && (self.is_prefix || category(label).len() == self.category.len())
            && self
                .function_tags
                .iter()
                .all(|wanted| function_tags(label).any(|tag| tag == wanted))
    }

    /// Orders patterns that match the same label: the one that says more comes later.
    fn precision(&self) -> (usize, bool, usize) {
        (
            self.function_tags.len(),
            !self.is_prefix,
            self.category.len(),
        )
    }
}

impl std::fmt::Display for Pattern {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{}{}",
            self.category,
            if self.is_prefix { "*" } else { "" }
        )?;
        self.function_tags
            .iter()
            .try_for_each(|tag| write!(f, "-{tag}"))
    }
}

/// Patterns, written in one string with spaces between them.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Labels(pub Vec<Pattern>);

impl TryFrom<String> for Labels {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match text
            .split_whitespace()
            .find(|word| word.len() > 1 && word.ends_with(',') && !word.starts_with('$'))
        {
            Some(word) => Err(format!(
                "{word:?} ends in a comma; labels are parted by spaces alone"
            )),
            None => Ok(Labels::new(&text)),
        }
    }
}

impl Labels {
    pub fn new(text: &str) -> Self {
        Labels(text.split_whitespace().map(Pattern::new).collect())
    }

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
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, name: &str) -> bool {
        self.0
            .iter()
            .any(|known| known.len() == name.len() && starts_with(name, known))
    }
}

/// A table whose keys are patterns. A label finds the most precise key that matches it.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "std::collections::BTreeMap<String, T>")]
#[serde(bound = "T: Clone + Deserialize<'de>")]
pub(crate) struct ByLabel<T>(Vec<(Pattern, T)>);

impl<T> Default for ByLabel<T> {
    fn default() -> Self {
        ByLabel(Vec::new())
    }
}

impl<T: Clone> TryFrom<std::collections::BTreeMap<String, T>> for ByLabel<T> {
    type Error = String;

    fn try_from(table: std::collections::BTreeMap<String, T>) -> Result<Self, String> {
        let mut rows: Vec<(Pattern, T)> = Vec::new();
        for (keys, value) in table {
            for pattern in Labels::try_from(keys)?.0 {
                if rows.iter().any(|(known, _)| *known == pattern) {
                    return Err(format!("this table has two entries for {pattern}"));
                }
                rows.push((pattern, value.clone()));
            }
        }
        rows.sort_by_key(|(pattern, _)| std::cmp::Reverse(pattern.precision()));
        Ok(ByLabel(rows))
    }
}

impl<T> ByLabel<T> {
    pub fn get(&self, label: &str) -> Option<&T> {
        self.0
            .iter()
            .find(|(pattern, _)| pattern.matches(label))
            .map(|(_, value)| value)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

/// One label that will be written into trees.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Label(pub(super) String);

impl TryFrom<String> for Label {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if crate::tree::escape(&text) != text {
            return Err(format!(
                "{text:?} must be one label, with no spaces or round brackets"
            ));
        }
        Ok(Label(text))
    }
}

impl std::ops::Deref for Label {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}
