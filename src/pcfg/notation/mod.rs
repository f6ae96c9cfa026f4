//! Grammar files: what the tab form and NLTK's arrow form have in common.

mod arrows;
mod tabs;

use std::fmt;

use hashbrown::hash_map::Entry;
use hashbrown::{HashMap, HashSet};

use super::grammar::{Grammar, Item, Notation, Rule};
use crate::{Error, Result};

/// The comment by which training says that its marks are to be undone. Without it, `NP^S` in a
/// grammar is a symbol like any other.
const ANNOTATED: &str = "# collins pcfg: annotated";

/// A line's number, and its text without white space around it.
type Line<'a> = (usize, &'a str);

/// The symbols that have rules.
type Defined<'a> = HashSet<&'a str>;

/// Takes the number of a line, and a doubt about it.
type Warn<'a> = &'a mut dyn FnMut(usize, String);

impl Grammar {
    /// Reads either notation. `name` is the file's, for errors and warnings.
    pub fn read(
        lines: impl Iterator<Item = Result<String>>,
        name: &str,
        warn: &mut dyn FnMut(&str),
    ) -> Result<Grammar> {
        const SHOWN: usize = 10;
        let lines = lines.collect::<Result<Vec<_>>>()?;
        let mut doubts = Vec::new();
        let grammar = read(lines.iter().map(String::as_str), &mut |line, doubt| {
            doubts.push((line, doubt))
        })
        .map_err(|error| error.in_file(name))?;
        doubts.sort();
        for (line, doubt) in doubts.iter().take(SHOWN) {
            warn(&format!("{name}:{line}: {doubt}"));
        }
        if doubts.len() > SHOWN {
            warn(&format!(
                "{name}: {} more warnings like those",
                doubts.len() - SHOWN
            ));
        }
        if let Some(sums) = grammar.improper_sums() {
            warn(&format!("{name}: {sums}"));
        }
        Ok(grammar)
    }
}

impl std::str::FromStr for Grammar {
    type Err = Error;

    fn from_str(text: &str) -> Result<Grammar> {
        read(text.lines(), &mut |_, _| {})
    }
}

fn read<'a>(text: impl Iterator<Item = &'a str>, warn: Warn) -> Result<Grammar> {
    let mut grammar = Grammar::default();
    let mut lines = Vec::new();
    let mut start_line = 0;
    for (number, line) in (1..).zip(text) {
        // Files joined with `cat` have byte-order marks in the middle.
        let line = line.trim_start_matches('\u{feff}').trim();
        let words: Vec<_> = line.split_whitespace().take(3).collect();
        if line.starts_with(ANNOTATED) {
            grammar.annotated = true;
        } else if let ["%start", symbol] | ["%", "start", symbol] = words[..]
            && !tabs::is_rule(line)
        {
            (grammar.start, start_line) = (Some(symbol.to_owned()), number);
        } else if !line.is_empty() {
            lines.push((number, line));
        }
    }
    let first = lines.iter().find(|(_, line)| !line.starts_with('#'));
    if first.is_some_and(|(_, line)| !tabs::is_rule(line) && arrows::is_rule(line)) {
        grammar.notation = Notation::Arrows;
    }
    let rules = match grammar.notation {
        Notation::Tabs => tabs::read(&lines, warn)?,
        Notation::Arrows => arrows::read(&lines, warn)?,
    };
    grammar.rules = merge_repeats(rules, warn)?;
    if grammar.rules.is_empty() {
        return Err(Error::input("the grammar has no rules"));
    }
    if grammar.start.is_some() {
        grammar
            .start_symbol(None, &mut |_| {})
            .map_err(|error| error.at_line(start_line))?;
    }
    Ok(grammar)
}

/// A repeated rule is one rule, or each tree that uses it would be found twice.
fn merge_repeats(mut rules: Vec<Rule>, warn: Warn) -> Result<Vec<Rule>> {
    let mut places = HashMap::with_capacity(rules.len());
    let mut repeats = Vec::new();
    for (at, rule) in rules.iter().enumerate() {
        match places.entry((&rule.lhs, &rule.rhs)) {
            Entry::Occupied(first) => repeats.push((*first.get(), at)),
            Entry::Vacant(place) => drop(place.insert(at)),
        }
    }
    drop(places);
    for (first, again) in repeats {
        let (line, sum) = (
            rules[again].line,
            rules[first].probability + rules[again].probability,
        );
        let repeats = format!("this rule repeats one on line {}", rules[first].line);
        if sum > 1.0 + 1e-9 {
            return Err(
                Error::input(format!("{repeats}, and their probabilities sum to over 1"))
                    .at_line(line),
            );
        }
        warn(line, format!("{repeats}; their probabilities are added"));
        rules[first].probability = sum.min(1.0);
        rules[again].rhs.clear();
    }
    rules.retain(|rule| !rule.rhs.is_empty());
    Ok(rules)
}

/// A decimal comma is safe to accept, since no probability has thousands.
fn number(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").parse().ok()
}

fn probability(text: &str) -> Result<f64> {
    match number(text) {
        Some(value) if (0.0..=1.0).contains(&value) => Ok(value.abs()),
        Some(_) => Err(Error::input(format!(
            "the probability `{text}` is not between 0 and 1"
        ))),
        None => Err(Error::input(format!(
            "the probability `{text}` is not a number"
        ))),
    }
}

fn empty_rule() -> Error {
    Error::input("the right-hand side is empty; CKY needs every rule to cover at least one word")
}

fn single_symbol(lhs: &str) -> Result<&str> {
    if lhs.contains(char::is_whitespace) {
        return Err(Error::input(format!(
            "the left-hand side `{lhs}` must be one symbol"
        )));
    }
    Ok(lhs)
}

impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.annotated {
            writeln!(
                f,
                "{ANNOTATED} (parses leave out ^parents, and symbols that start with @)"
            )?;
        }
        if let Some(start) = &self.start {
            writeln!(f, "%start {start}")?;
        }
        // The arrow form has no escapes, so there are grammars that only the tab form can hold.
        if self.notation == Notation::Arrows {
            let text: String = self.rules.iter().map(arrows::write).collect();
            if text
                .parse::<Grammar>()
                .is_ok_and(|again| again.rules == self.rules)
            {
                return f.write_str(&text);
            }
        }
        let defined: Defined = self.rules.iter().map(|rule| rule.lhs.as_str()).collect();
        // A rule with an undefined symbol derives nothing, and the tab form would see a word there.
        let is_defined =
            |item: &Item| !matches!(item, Item::Symbol(name) if !defined.contains(name.as_str()));
        let mut rules = self
            .rules
            .iter()
            .filter(|rule| rule.rhs.iter().all(is_defined));
        rules.try_for_each(|rule| f.write_str(&tabs::write(rule, &defined)))
    }
}

#[cfg(test)]
mod tests;
