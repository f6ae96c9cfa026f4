//! Questions to a model, in the papers' terms.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::{Value, json};

use super::notation::{conditions, factor_symbol, named};
use super::{Event, Report};
use crate::events::{BOUNDARY, FACTORS, Factor, Field, Label, NONE, Record, Side, Subcat};
use crate::model::Trained;
use crate::render::visible;
use crate::{Error, Model, Result};

/// Adds up the counts of the records that `group` gives a key.
fn tally<K: Ord>(model: &Trained, group: impl Fn(&Record) -> Option<K>) -> BTreeMap<K, u64> {
    let mut counts = BTreeMap::new();
    for (record, count) in model.tables.counts.rows.records() {
        if let Some(key) = group(&record) {
            *counts.entry(key).or_default() += u64::from(count);
        }
    }
    counts
}

fn most_first<K>(counts: BTreeMap<K, u64>) -> Vec<(K, u64)> {
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    counts
}

fn factor_named(model: &Trained, name: &str) -> Result<Factor> {
    let steps = &model.tables.counts.rows.steps;
    let is_used = |factor: &Factor| {
        *factor == Factor::Word || steps.iter().any(|step| factor.applies_to(step))
    };
    let own = || FACTORS.into_iter().filter(is_used);
    let names = || own().map(Factor::name).collect::<Vec<_>>().join(", ");
    own().find(|factor| factor.name() == name).ok_or_else(|| {
        Error::options(format!(
            "the model has no factor {name:?}; it has {}",
            names()
        ))
    })
}

/// The labels that a phrase can have, in alphabetical order.
pub fn labels(model: &Model) -> Vec<&str> {
    let mut labels: Vec<&str> = model.0.grammar.classes.names().collect();
    labels.sort_unstable();
    labels.dedup();
    labels
}

/// The tags that a word had in training. A rare word has those of all rare words.
pub fn tags(model: &Model, text: &str) -> Report {
    let (model, word) = (&*model.0, model.0.word(text));
    let counts = most_first(tally(model, |record| {
        (record[Field::ModifierWord] == word.as_outcome).then_some(record[Field::ModifierTag])
    }));
    let total: u64 = counts.iter().map(|(_, count)| count).sum();
    let heading = match (word.as_head, word.is_rare()) {
        (NONE, _) => "was never seen, so the tagger chooses its tags. Rare words had these",
        (_, true) => "is rare, so the tagger chooses its tags. Rare words had these",
        _ => "had these tags",
    };
    let mut shown = format!(
        "{} {heading}:\n  {:10}{:>8}{:>16}\n",
        visible(text),
        "tag",
        "count",
        "p(tag | word)"
    );
    let row = |(tag, count): (u32, u64)| {
        let (tag, share) = (&model.story.symbols[tag].name, count as f64 / total as f64);
        let _ = writeln!(shown, "  {:10}{count:8}{share:16.4}", visible(tag));
        json!({"tag": tag, "count": count, "probability": share})
    };
    let rows: Vec<Value> = counts.into_iter().map(row).collect();
    Report {
        text: shown,
        json: json!({"word": text, "seen": word.as_head != NONE, "rare": word.is_rare(), "tags": rows}),
    }
}

/// The commonest parents, head children and tags that the word was the head of.
fn uses(model: &Trained, text: &str, parent: Option<&str>) -> Result<Vec<(Record, u64)>> {
    let mut wanted = Record::EMPTY.with(Field::Word, model.word(text).as_head);
    parent
        .map(|parent| model.set(&mut wanted, "P", parent))
        .transpose()?;
    let fits = |record: &Record| {
        record[Field::Word] == wanted[Field::Word]
            && (parent.is_none() || record[Field::Parent] == wanted[Field::Parent])
    };
    let fields = [Field::Parent, Field::Head, Field::Tag, Field::Word];
    let found = most_first(tally(model, |record| {
        (record.is_expansion() && fits(record)).then(|| record.only(&fields))
    }));
    if found.is_empty() || wanted[Field::Word] == NONE {
        return Err(Error::input(format!(
            "in training, {text:?} was never the head of {}",
            parent.unwrap_or("a phrase")
        )));
    }
    Ok(found.into_iter().take(4).collect())
}

/// The probability of each frame on a side of an expansion.
fn frame_probabilities(model: &Trained, expansion: &Record, side: Side) -> Vec<(Subcat, f64)> {
    if !model.story.has_frames(expansion[Field::Parent]) {
        return vec![(Subcat(0), 1.0)];
    }
    let factor = Factor::frame(side);
    let probability = |&frame: &Subcat| {
        (
            frame,
            model.probability(factor, &expansion.with(factor.outcome()[0], frame.0)),
        )
    };
    model.grammar.frames.iter().map(probability).collect()
}

/// A table for each use of the word and each side: the `top` likeliest of `outcomes`, which come
/// with their counts.
fn tables(
    model: &Trained,
    uses: &[(Record, u64)],
    (sides, top, what): (&[Side], usize, &str),
    outcomes: impl Fn(&Record, Side) -> Vec<(String, f64, u64)>,
) -> Report {
    let (mut text, mut all) = (String::new(), Vec::new());
    for ((expansion, seen), &side) in uses
        .iter()
        .flat_map(|found| sides.iter().map(move |side| (found, side)))
    {
        let [parent, head, word, tag] = [Field::Parent, Field::Head, Field::Word, Field::Tag]
            .map(|f| model.show(expansion, f, &[]));
        let side_name = if side == Side::Left { "left" } else { "right" };
        let title = format!(
            "{what} on the {side_name} of {head} in {parent}({word}/{tag}) ({seen} in training)"
        );
        let _ = writeln!(
            text,
            "{}:\n  {:>11}{:>8}",
            visible(&title),
            "probability",
            "count"
        );
        let mut rows = outcomes(expansion, side);
        rows.sort_by(|a, b| b.1.total_cmp(&a.1));
        rows.truncate(top);
        rows.retain(|&(_, probability, count)| count > 0 || probability >= 5e-4);
        rows.iter().for_each(|(name, probability, count)| {
            _ = writeln!(text, "  {probability:11.4}{count:8}  {}", visible(name))
        });
        let rows: Vec<Value> = rows
            .iter()
            .map(|(name, p, count)| json!({"outcome": name, "probability": p, "count": count}))
            .collect();
        all.push(json!({"parent": parent, "head": head, "word": word, "tag": tag, "side": side_name, "count": seen, "outcomes": rows}));
    }
    Report {
        text,
        json: all.into(),
    }
}

/// The counts of the records that share the expansion's parent, head, tag and word.
fn counts_under(
    model: &Trained,
    expansion: &Record,
    outcome: &[Field],
    keep: impl Fn(&Record) -> bool,
) -> BTreeMap<Record, u64> {
    let fields = [Field::Parent, Field::Head, Field::Tag, Field::Word];
    tally(model, |record| {
        (fields.iter().all(|&f| record[f] == expansion[f]) && keep(record))
            .then(|| record.only(outcome))
    })
}

/// The subcategorization frames of a word.
pub fn frames(
    model: &Model,
    word: &str,
    parent: Option<&str>,
    side: Option<&str>,
    top: usize,
) -> Result<Report> {
    let (number, model) = (model.number(), &*model.0);
    if number == 1 {
        return Err(Error::input("Model 1 has no frames; Models 2 and 3 do"));
    }
    Ok(tables(
        model,
        &uses(model, word, parent)?,
        (sides(side), top, "frames"),
        |expansion, side| {
            let field = Factor::frame(side).outcome()[0];
            let counts = counts_under(model, expansion, &[field], Record::is_expansion);
            let row = |(frame, probability): (Subcat, f64)| {
                let outcome = Record::EMPTY.with(field, frame.0);
                (
                    model.show(&outcome, field, &[]),
                    probability,
                    counts.get(&outcome).copied().unwrap_or(0),
                )
            };
            frame_probabilities(model, expansion, side)
                .into_iter()
                .map(row)
                .collect()
        },
    ))
}

fn sides(side: Option<&str>) -> &'static [Side] {
    match side {
        Some("left") => &[Side::Left],
        Some("right") => &[Side::Right],
        _ => &[Side::Left, Side::Right],
    }
}

/// The likeliest modifiers next to a word's head child, over all frames.
pub fn modifiers(
    model: &Model,
    word: &str,
    parent: Option<&str>,
    side: Option<&str>,
    top: usize,
) -> Result<Report> {
    let model = &*model.0;
    Ok(tables(
        model,
        &uses(model, word, parent)?,
        (sides(side), top, "first modifiers"),
        |expansion, side| {
            let fields = Factor::Modifier.outcome();
            let counts = counts_under(model, expansion, fields, |record| {
                Factor::Modifier.applies_to(record)
                    && record[Field::Side] == side as u32
                    && record.is_adjacent()
            });
            let frames = frame_probabilities(model, expansion, side);
            let row = |(label, tag): (Label, u32)| {
                let step = |frame| {
                    model
                        .story
                        .first_context(expansion, side, frame)
                        .with(Field::Modifier, label.0)
                        .with(Field::ModifierTag, tag)
                };
                let probability = frames
                    .iter()
                    .map(|&(frame, p)| {
                        p * Event::probability(model, Factor::Modifier, &step(frame))
                    })
                    .sum();
                let count = counts
                    .get(&step(Subcat(0)).only(fields))
                    .copied()
                    .unwrap_or(0);
                (
                    Event::new(model, Factor::Modifier, &step(Subcat(0)), [None; 2]).outcome,
                    probability,
                    count,
                )
            };
            model
                .grammar
                .modifier_outcomes(&model.story)
                .map(row)
                .collect()
        },
    ))
}

/// One probability, asked as a factor and fields: `head H=VP P=S w=bought t=VBD`. Levels that need a
/// field which is left out are passed over.
pub fn probability(model: &Model, query: &str) -> Result<Report> {
    let (model, mut parts) = (&*model.0, query.split_whitespace());
    let factor = factor_named(model, parts.next().unwrap_or_default())?;
    let mut record = Record::EMPTY;
    if matches!(factor, Factor::Modifier | Factor::Word) {
        record = record.with(Field::Distance, 0).with(Field::Subcat, 0);
    }
    let used = [&conditions(model, factor), factor.outcome()].concat();
    for part in parts {
        let (name, value) = part
            .split_once('=')
            .ok_or_else(|| Error::options(format!("{part:?} is not of the form field=value")))?;
        model.set(&mut record, name, value)?;
        if !named(&used).any(|(_, known)| known == name) {
            let names = super::event::level_name(&used);
            return Err(Error::options(format!(
                "the {} factor has no field {name}; it has {names}",
                factor.name()
            )));
        }
    }
    // A word's own label is its tag, and STOP and a trace have none.
    if let (NONE, label) = (record[Field::ModifierTag], record[Field::Modifier])
        && label != NONE
    {
        let symbol = Label(label).symbol();
        if label == BOUNDARY || Some(symbol) == model.story.symbols.trace {
            record[Field::ModifierTag] = BOUNDARY;
        } else if (symbol as usize) < model.story.symbols.tags {
            record[Field::ModifierTag] = symbol;
        }
    }
    let coarsest = model
        .tables
        .counts
        .levels(factor)
        .last()
        .map_or(&[][..], |level| &level.fields);
    if let Some((_, name)) =
        named(&[coarsest, factor.outcome()].concat()).find(|&(field, _)| record[field] == NONE)
    {
        return Err(Error::options(format!(
            "{} needs the field {name}",
            factor_symbol(factor, &record)
        )));
    }
    let event = Event::new(model, factor, &record, [None; 2]);
    Ok(Report {
        text: event.to_string(),
        json: json!(event),
    })
}

/// A value that a spreadsheet shows as text. What could start a formula gets an apostrophe before
/// it, and so does what would then look the same.
fn cell(mut text: String) -> String {
    let signs = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let is_padding = |c: char| c == '\'' || c.is_whitespace();
    if text.trim_start_matches(is_padding).starts_with(signs) {
        text.insert(0, '\'');
    }
    if text.contains(['"', '\t', '\n', '\r']) {
        text = format!("\"{}\"", text.replace('"', "\"\""));
    }
    text
}

/// One level of a factor as tab-separated values: each event with its counts and probabilities.
pub fn dump(model: &Model, factor: &str, level: usize, out: &mut dyn std::io::Write) -> Result<()> {
    let (model, factor) = (&*model.0, factor_named(&model.0, factor)?);
    let levels = model.tables.counts.levels(factor);
    let missing = || {
        Error::options(format!(
            "the {} factor has levels 1 to {}",
            factor.name(),
            levels.len()
        ))
    };
    let place = level.wrapping_sub(1);
    let level = levels.get(place).ok_or_else(missing)?;
    let context = &level.fields;
    let fields = [context, factor.outcome()].concat();
    let columns: Vec<_> = named(context).chain(named(factor.outcome())).collect();
    let names: Vec<_> = columns.iter().map(|(_, name)| *name).collect();
    writeln!(
        out,
        "{}\tcount\ttotal\toutcomes\tlambda\tfrequency",
        names.join("\t")
    )?;
    for record in tally(model, |record| {
        (factor.applies_to(record) && record.key(context).is_some()).then(|| record.only(&fields))
    })
    .keys()
    {
        let (count, totals) = model.tables.counts.evidence(factor, level, record);
        let lambda = model.tables.lambda(factor, place, totals);
        let values: Vec<_> = columns
            .iter()
            .map(|&(field, _)| cell(model.show(record, field, &fields)))
            .collect();
        let frequency = f64::from(count) / f64::from(totals.count);
        writeln!(
            out,
            "{}\t{count}\t{}\t{}\t{lambda:.6}\t{frequency:.6}",
            values.join("\t"),
            totals.count,
            totals.outcomes
        )?;
    }
    Ok(())
}
