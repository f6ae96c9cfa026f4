//! A grammar as its file has it: rules of any length over named symbols.

use hashbrown::HashMap;

use crate::{Error, Result};

/// How far from 1 a symbol's probabilities may sum unremarked. People write a third as 0.333.
const ROUNDING: f64 = 0.005;

/// One member of a right-hand side.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Item {
    Symbol(String),
    Word(String),
}

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub lhs: String,
    /// Never empty.
    pub rhs: Vec<Item>,
    pub probability: f64,
    /// 0 for a rule that came from no file.
    pub line: usize,
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        (&self.lhs, &self.rhs, self.probability) == (&other.lhs, &other.rhs, other.probability)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Notation {
    #[default]
    Tabs,
    Arrows,
}

/// A probabilistic context-free grammar. It prints as the text that [`Grammar::read`] reads.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Grammar {
    pub(super) rules: Vec<Rule>,
    /// What a `%start` line names.
    pub(super) start: Option<String>,
    /// Whether `^` and `@` in symbols are marks of training, to be taken out of parses.
    pub(super) annotated: bool,
    pub(super) notation: Notation,
}

impl Grammar {
    /// The number of rules.
    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }

    /// Makes parses show the symbols as the file spells them, with any annotation.
    pub fn keep_annotation(&mut self) {
        self.annotated = false;
    }

    /// The start symbol: the one asked for, else that of a `%start` line, else TOP, ROOT or S,
    /// else the first rule's, with a warning.
    pub fn start_symbol(&self, asked: Option<&str>, warn: &mut dyn FnMut(&str)) -> Result<String> {
        let has = |symbol: &str| self.rules.iter().any(|rule| rule.lhs == symbol);
        if let Some(symbol) = asked.or(self.start.as_deref()) {
            if !has(symbol) {
                return Err(Error::input(format!(
                    "the start symbol `{symbol}` has no rules in the grammar"
                )));
            }
            return Ok(symbol.to_owned());
        }
        if let Some(symbol) = ["TOP", "ROOT", "S"].into_iter().find(|symbol| has(symbol)) {
            return Ok(symbol.to_owned());
        }
        let first = &self
            .rules
            .first()
            .ok_or_else(|| Error::input("the grammar has no rules"))?
            .lhs;
        warn(&format!(
            "the grammar has no TOP, ROOT or S, so parses start from its first symbol, `{first}`; \
             --start names another"
        ));
        Ok(first.clone())
    }

    /// For each rule, the sum of `values` over the rules with its left-hand side.
    pub(super) fn totals(&self, values: &[f64]) -> Vec<f64> {
        let mut sums = HashMap::<&str, f64>::new();
        for (rule, value) in self.rules.iter().zip(values) {
            *sums.entry(&rule.lhs).or_default() += value;
        }
        self.rules
            .iter()
            .map(|rule| sums[rule.lhs.as_str()])
            .collect()
    }

    pub(super) fn probabilities(&self) -> Vec<f64> {
        self.rules.iter().map(|rule| rule.probability).collect()
    }

    /// Gives each rule its share of its symbol's counts. A symbol with none keeps what it had.
    pub(super) fn set_relative_frequencies(&mut self, counts: &[f64]) {
        let totals = self.totals(counts);
        for ((rule, count), total) in self.rules.iter_mut().zip(counts).zip(totals) {
            if total > 0.0 {
                rule.probability = count / total;
            }
        }
    }

    /// A sentence on the symbols whose probabilities do not sum to 1, if there are any.
    pub(super) fn improper_sums(&self) -> Option<String> {
        const SHOWN: usize = 5;
        let mut seen = hashbrown::HashSet::new();
        let sums = self.rules.iter().zip(self.totals(&self.probabilities()));
        let wrong: Vec<_> = sums
            .filter(|(rule, sum)| (sum - 1.0).abs() > ROUNDING && seen.insert(&rule.lhs))
            .map(|(rule, sum)| format!("{} ({})", rule.lhs, (sum * 1e4).round() / 1e4))
            .collect();
        let shown = wrong[..wrong.len().min(SHOWN)].join(", ");
        match wrong.len() {
            0 => None,
            1..=SHOWN => Some(format!("probabilities do not sum to 1 for {shown}")),
            all => Some(format!(
                "probabilities do not sum to 1 for {shown} and {} more",
                all - SHOWN
            )),
        }
    }
}
