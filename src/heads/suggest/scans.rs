//! A head rule for one category: from head marks, or from the children that it cannot do without.

use std::collections::{BTreeMap, BTreeSet};

use super::survey::{Child, Phrases, Survey, Tally, share, tally};

/// The most children that one rule names.
const MAX_NAMED: usize = 40;
/// A rule ends when it leaves no more than this share of the phrases without a head.
const NEGLIGIBLE: f64 = 0.003;
/// How likely a head is a phrase, beside a word that is otherwise as likely.
const PHRASE_WEIGHT: f64 = 0.5;
/// How likely a head is a child of its parent's own category, beside a word that only it has. It
/// is the head only where there is no such word: in `NP PP`, but not in `MD VP`.
const RECURSION_WEIGHT: f64 = 0.1;
/// Words that make up a whole phrase this often are of one class, and the outermost is the head.
const ALONE: f64 = 0.1;
/// A tag with this share of its uses in one category belongs to it.
const OWN: f64 = 0.6;

/// What a rule can name of a child.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Name<'a> {
    Category(&'a str),
    Function(&'a str),
}

impl Name<'_> {
    fn fits(&self, child: &Child) -> bool {
        match *self {
            Name::Category(category) => child.category == category,
            Name::Function(function) => child.function == Some(function),
        }
    }

    pub fn pattern(&self) -> String {
        match self {
            Name::Category(category) => (*category).to_owned(),
            Name::Function(function) => format!("*-{function}"),
        }
    }
}

/// A search for any of some children.
pub(super) struct Scan<'a> {
    pub names: Vec<Name<'a>>,
    pub from_right: bool,
}

/// An expansion of the category, with its head if that is known.
#[derive(Clone, Copy)]
struct Row<'s, 'a> {
    children: &'s [Child<'a>],
    count: usize,
    head: Option<usize>,
}

impl Row<'_, '_> {
    fn has(&self, name: &Name) -> bool {
        self.children.iter().any(|child| name.fits(child))
    }
}

/// How the children of one name are used in the category.
#[derive(Clone, Copy, Default)]
struct Uses {
    all: usize,
    words: usize,
    alone: usize,
    /// How many phrases have any.
    phrases: usize,
}

impl Uses {
    fn are_words(&self) -> bool {
        self.words * 2 > self.all
    }
}

fn total(rows: &[Row]) -> usize {
    rows.iter().map(|row| row.count).sum()
}

fn uses(rows: &[Row], name: &Name) -> Uses {
    let mut uses = Uses::default();
    for row in rows.iter().filter(|row| row.has(name)) {
        uses.phrases += row.count;
        uses.alone += row.count * usize::from(row.children.len() == 1);
        for child in row.children.iter().filter(|child| name.fits(child)) {
            uses.all += row.count;
            uses.words += row.count * usize::from(child.is_word);
        }
    }
    uses
}

/// Takes the name with the best score, then the best for the phrases that lack it, and so on.
/// `offered` gives the names that may head a row. `score` is told how many of the rows that are
/// left offer the name, and how many have it.
fn cover<'a>(
    rows: &[Row<'_, 'a>],
    offered: impl Fn(&Row<'_, 'a>) -> BTreeSet<Name<'a>>,
    mut score: impl FnMut(Name<'a>, usize, usize) -> f64,
) -> Vec<Name<'a>> {
    let (mut rest, mut names) = (rows.to_vec(), Vec::new());
    while names.len() < MAX_NAMED && share(total(&rest), total(rows)) > NEGLIGIBLE {
        let (mut offers, mut present) = (Tally::new(), Tally::new());
        for row in &rest {
            for name in offered(row) {
                tally(&mut offers, name, row.count);
            }
            for category in BTreeSet::from_iter(row.children.iter().map(|child| child.category)) {
                tally(&mut present, Name::Category(category), row.count);
            }
        }
        let scores = offers.into_iter().rev().map(|(name, count)| {
            let present = present.get(&name).copied().unwrap_or(count);
            (score(name, count, present), name)
        });
        let Some((_, best)) = scores.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            break;
        };
        rest.retain(|row| !row.has(&best));
        names.push(best);
    }
    names
}

/// Whether a head with one of these names tends to follow its sisters. Its rivals will be words if
/// it is a word, so then only words count.
fn is_final(rows: &[Row], names: &[Name]) -> bool {
    let (mut before, mut after) = (0, 0);
    for row in rows {
        let is_named = |child: &Child| names.iter().any(|name| name.fits(child));
        let first = row.children.iter().position(is_named);
        let last = row.children.iter().rposition(is_named);
        let (Some(first), Some(last)) = (row.head.or(first), row.head.or(last)) else {
            continue;
        };
        let head = &row.children[first];
        let is_rival = |sister: &Child| is_named(head) && (sister.is_word || !head.is_word);
        before += row.count * usize::from(row.children[..first].iter().any(is_rival));
        after += row.count * usize::from(row.children[last + 1..].iter().any(is_rival));
    }
    before >= after
}

/// Finds head rules in a survey.
pub(super) struct Finder<'s, 'a> {
    pub survey: &'s Survey<'a>,
    pub mark: Option<&'a str>,
    pub conjunctions: &'s [&'a str],
}

impl<'a> Finder<'_, 'a> {
    /// The scans for a category, best first. Those by function are followed by some by category,
    /// which serve for parses, where phrases have no function tags.
    pub fn scans(&self, parent: &str, phrases: &Phrases<'a>) -> Vec<Scan<'a>> {
        let expansions = phrases.expansions.iter();
        let mut rows = Vec::from_iter(expansions.map(|(children, &count)| Row {
            children,
            count,
            head: None,
        }));
        let mut scans = match self.mark {
            Some(mark) => self.by_function(Name::Function(mark), &mut rows),
            None => Vec::new(),
        };
        let mut classes: Vec<Vec<Name>> = Vec::new();
        let mut last_stands_alone = false;
        for name in self.by_category(parent, &rows) {
            let uses = uses(&rows, &name);
            let stands_alone = uses.are_words() && share(uses.alone, uses.all) >= ALONE;
            match classes.last_mut() {
                Some(class) if stands_alone && last_stands_alone && scans.is_empty() => {
                    class.push(name)
                }
                _ => classes.push(vec![name]),
            }
            last_stands_alone = stands_alone;
        }
        for names in classes {
            let from_right = is_final(&rows, &names);
            rows.retain(|row| !names.iter().any(|name| row.has(name)));
            scans.push(Scan { names, from_right });
        }
        scans
    }

    fn candidates<'r>(&self, row: &Row<'r, 'a>) -> impl Iterator<Item = &'r Child<'a>> {
        let children = row.children.iter();
        children.filter(|child| !self.conjunctions.contains(&child.category))
    }

    /// Scans for the mark, and for the functions that phrases without it have just once. The rows
    /// are given the heads that those find.
    fn by_function(&self, mark: Name<'a>, rows: &mut [Row<'_, 'a>]) -> Vec<Scan<'a>> {
        let is_unmarked = |row: &&Row| row.children.len() > 1 && !row.has(&mark);
        let unmarked: Vec<Row> = rows.iter().filter(is_unmarked).copied().collect();
        let offered = |row: &Row<'_, 'a>| {
            let functions = self.candidates(row).filter_map(|child| child.function);
            functions.map(Name::Function).collect()
        };
        let score = |name, count, _| {
            let uses = uses(&unmarked, &name);
            let weight = PHRASE_WEIGHT.max(share(uses.words, uses.all));
            (count as f64).powi(4) * share(uses.phrases, uses.all) * weight
        };
        let mut scans = Vec::new();
        for name in [vec![mark], cover(&unmarked, offered, score)].concat() {
            let from_right = name != mark && is_final(&unmarked, &[name]);
            for row in rows.iter_mut().filter(|row| row.head.is_none()) {
                let mut places = (0..row.children.len()).filter(|&at| name.fits(&row.children[at]));
                row.head = if from_right {
                    places.next_back()
                } else {
                    places.next()
                };
            }
            let names = vec![name];
            scans.push(Scan { names, from_right });
        }
        scans
    }

    /// Where heads are known, the categories that most surely are heads. Elsewhere a head is a child
    /// that many of the phrases have, that few other phrases have, and that can stand alone.
    fn by_category(&self, parent: &str, rows: &[Row<'_, 'a>]) -> Vec<Name<'a>> {
        let name_of = |child: &Child<'a>| Name::Category(child.category);
        let offered = |row: &Row<'_, 'a>| match row.head {
            Some(head) => BTreeSet::from([name_of(&row.children[head])]),
            None => self.candidates(row).map(name_of).collect(),
        };
        if rows.iter().any(|row| row.head.is_some()) {
            let score = |_, count, present| count as f64 * share(count, present).powi(8);
            return cover(rows, offered, score);
        }
        let weights = self.weights(parent, rows);
        cover(rows, offered, |name, count, _| {
            count as f64 * weights[&name]
        })
    }

    /// How likely each category is to be the head, where it is among the children.
    fn weights(&self, parent: &str, rows: &[Row<'_, 'a>]) -> BTreeMap<Name<'a>, f64> {
        let children = rows.iter().flat_map(|row| row.children);
        let (mut weights, mut phrases, mut own_words) = (BTreeMap::new(), Vec::new(), Vec::new());
        for category in BTreeSet::from_iter(children.map(|child| child.category)) {
            let name = Name::Category(category);
            let uses = uses(rows, &name);
            let here = share(uses.all, self.survey.children[category]);
            let mut weight = here * (0.3 + share(uses.alone, uses.all).sqrt());
            if category == parent {
                weight = RECURSION_WEIGHT;
            } else if !uses.are_words() {
                phrases.push(name);
            } else if here >= OWN {
                own_words.push(name);
            }
            weights.insert(name, weight);
        }
        // Where a clause's verb has one of many tags, each is rarer than its subject, but together
        // they leave no room for a phrase as head.
        let lacks_own_word = |row: &&Row| !own_words.iter().any(|name| row.has(name));
        let wordless = rows.iter().filter(lacks_own_word).map(|row| row.count);
        let room = share(wordless.sum(), total(rows)).powi(2);
        for name in phrases {
            weights
                .entry(name)
                .and_modify(|w| *w *= PHRASE_WEIGHT * room);
        }
        weights
    }
}
