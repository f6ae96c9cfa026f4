//! NLTK's form: `S -> NP VP [0.8] | 'yes' [0.2]`.

use hashbrown::HashSet;

use super::{Defined, Line, Warn, empty_rule, number, probability, single_symbol};
use crate::pcfg::grammar::{Item, Rule};
use crate::{Error, Result};

/// The two sides of the first arrow that has something before it, since `->` may be a symbol.
fn sides(line: &str) -> Option<(&str, &str)> {
    let arrows = ["->", "→"]
        .into_iter()
        .filter_map(|arrow| line.match_indices(arrow).find(|(at, _)| *at > 0));
    let (at, arrow) = arrows.min()?;
    Some((line[..at].trim(), line[at + arrow.len()..].trim()))
}

pub(super) fn is_rule(line: &str) -> bool {
    sides(line).is_some()
}

/// `# -> '#' [1.0]` is a rule for the treebank's tag.
fn is_comment(line: &str) -> bool {
    line.starts_with('#') && !sides(line).is_some_and(|(lhs, rhs)| lhs == "#" && rhs.contains(']'))
}

/// Joins a line to the one before if that ends in `\` or `|`, or if it starts with `|` itself.
fn statements(lines: &[Line]) -> Vec<(usize, String)> {
    let mut joined: Vec<(usize, String)> = Vec::new();
    let mut open = false;
    for &(number, line) in lines.iter().filter(|(_, line)| !is_comment(line)) {
        let text = line.strip_suffix('\\').unwrap_or(line);
        let continues =
            open || line.starts_with('|') && sides(line).is_none_or(|(lhs, _)| lhs != "|");
        match joined.last_mut() {
            Some((_, before)) if continues => before.extend([" ", text]),
            _ => joined.push((number, text.to_owned())),
        }
        open = line.ends_with(['\\', '|']);
    }
    joined
}

pub(super) fn read(lines: &[Line], warn: Warn) -> Result<Vec<Rule>> {
    let statements = statements(lines);
    let defined: Defined = statements
        .iter()
        .filter_map(|(_, text)| Some(sides(text)?.0))
        .collect();
    let mut rules = Vec::new();
    let mut undefined = HashSet::new();
    for &(line, ref text) in &statements {
        let mut add = || {
            let (lhs, rhs) = sides(text).ok_or_else(|| {
                Error::input("expected `lhs -> rhs [probability]`, but there is no `->`")
            })?;
            let lhs = single_symbol(lhs)?;
            for (rhs, probability) in alternatives(rhs, &defined)? {
                rules.push(Rule {
                    lhs: lhs.to_owned(),
                    rhs,
                    probability,
                    line,
                });
            }
            Ok(())
        };
        add().map_err(|error: Error| error.at_line(line))?;
    }
    for rule in &rules {
        for item in &rule.rhs {
            if let Item::Symbol(symbol) = item
                && !defined.contains(symbol.as_str())
                && undefined.insert(symbol.clone())
            {
                warn(
                    rule.line,
                    format!("`{symbol}` has no rules; if it is a word, put it in quotes"),
                );
            }
        }
    }
    Ok(rules)
}

fn alternatives(mut rest: &str, defined: &Defined) -> Result<Vec<(Vec<Item>, f64)>> {
    let mut found = Vec::new();
    let mut items = Vec::new();
    loop {
        rest = rest.trim_start();
        let chunk = rest.split(char::is_whitespace).next().unwrap_or_default();
        let bracketed = rest
            .strip_prefix('[')
            .and_then(|inside| inside.split_once(']'));
        if defined.contains(chunk) && bracketed.is_none_or(|(inside, _)| number(inside).is_none()) {
            // Whatever has rules is a symbol, even `''` or `|`.
            items.push(Item::Symbol(chunk.to_owned()));
            rest = &rest[chunk.len()..];
        } else if let Some((inside, after)) = bracketed {
            if items.is_empty() {
                return Err(empty_rule());
            }
            found.push((std::mem::take(&mut items), probability(inside)?));
            rest = after.trim_start();
            if rest.is_empty() || rest.starts_with('#') {
                return Ok(found);
            }
            let stray = || {
                Error::input(format!(
                    "expected `|` or the end of the line, but found `{rest}`"
                ))
            };
            rest = rest.strip_prefix('|').ok_or_else(stray)?;
        } else if rest.is_empty() && items.is_empty() {
            return Err(empty_rule());
        } else {
            let (item, after) = item(rest)?;
            items.push(item);
            rest = after;
        }
    }
}

/// The word or symbol that `text` starts with, and what follows it.
fn item(text: &str) -> Result<(Item, &str)> {
    match text.chars().next() {
        None | Some('|' | '#') => Err(Error::input(
            "the probability is missing: each right-hand side ends in one, such as `[0.5]`",
        )),
        Some('[') => Err(Error::input("the `[` of the probability is not closed")),
        // Word processors curl quotes.
        Some(open @ ('\'' | '"' | '‘' | '“')) => {
            let close = match open {
                '‘' => '’',
                '“' => '”',
                straight => straight,
            };
            match text[open.len_utf8()..].split_once(close) {
                None => Err(Error::input(format!("the quote in `{text}` is not closed"))),
                Some(("", _)) => Err(Error::input(
                    "a word is empty; CKY needs every word to be a token",
                )),
                Some((word, after)) => Ok((Item::Word(word.to_owned()), after)),
            }
        }
        Some(_) => {
            let end = text
                .find(|c: char| c.is_whitespace() || c == '[' || c == '|')
                .unwrap_or(text.len());
            if matches!(&text[..end], "->" | "→") {
                return Err(Error::input(
                    "there is a second arrow; put each rule on a line of its own",
                ));
            }
            Ok((Item::Symbol(text[..end].to_owned()), &text[end..]))
        }
    }
}

/// One line. The probability has no exponent, which NLTK would not read.
pub(super) fn write(rule: &Rule) -> String {
    let spell = |item: &Item| match item {
        Item::Symbol(symbol) => symbol.clone(),
        Item::Word(word) if word.contains('\'') => format!("\"{word}\""),
        Item::Word(word) => format!("'{word}'"),
    };
    let rhs = rule.rhs.iter().map(spell).collect::<Vec<_>>().join(" ");
    format!("{} -> {rhs} [{}]\n", rule.lhs, rule.probability)
}
