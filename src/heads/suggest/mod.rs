//! A first head-rules file, written from a treebank itself.

mod scans;
mod survey;
#[cfg(test)]
mod tests;
mod write;

use std::collections::{BTreeMap, BTreeSet};

use scans::{Finder, Name, Scan};
use survey::{Child, Phrases, Survey, Tally, commonest, share, tally};
use write::{File, quote};

use super::{HeadRules, likely_separator};
use crate::{Error, Result, Tree};

/// The tags that scorers pass over. Only these may be set aside or moved.
const FINAL: &str = ".";
const QUOTES: [&str; 2] = ["``", "''"];
const COMMAS: [&str; 2] = [",", ":"];
/// A frame counts no more kinds than this.
const KINDS: usize = 6;

impl HeadRules {
    /// A first set of rules for a treebank that no shipped rules fit. Heads come from marks such as
    /// `HD` where the trees have them, and otherwise from which children each label cannot do
    /// without. [`source`](Self::source) gives the file, to keep and to correct.
    ///
    /// The trees are those that [`read_trees`](crate::read_trees) gave with these rules, whose
    /// `[reading]` table is taken over. `left` assumes nothing of a treebank.
    ///
    /// ```
    /// let tree = "(TOP (S (N-SB Es) (V-HD regnet)))".parse()?;
    /// let rules = collins::HeadRules::load("left")?.suggest(&[tree])?;
    /// assert!(rules.source().contains("*-HD"));
    /// # Ok::<(), collins::Error>(())
    /// ```
    pub fn suggest(&self, trees: &[Tree]) -> Result<HeadRules> {
        let mut reading = toml::from_str::<toml::Table>(self.source())
            .ok()
            .and_then(|mut file| file.remove("reading")?.try_into::<toml::Table>().ok())
            .unwrap_or_default();
        let Some(sign) = separator(trees) else {
            return Suggester::new(&Survey::of(trees))?.rules(reading);
        };
        reading.insert("separator".to_owned(), sign.to_string().into());
        let mut file = File::default();
        file.table("heads", "");
        file.set("default", quote("left"));
        file.reading(&reading);
        let separating = HeadRules::from_source("suggested", &file.text)?;
        let cleaned = trees
            .iter()
            .filter_map(|tree| separating.clean(tree.clone()));
        Suggester::new(&Survey::of(&cleaned.collect::<Vec<_>>()))?.rules(reading)
    }
}

fn separator(trees: &[Tree]) -> Option<char> {
    let mut labels = Tally::new();
    for node in trees.iter().flat_map(|tree| tree.nodes().skip(1)) {
        if node.word.is_none() {
            tally(&mut labels, node.label(), 1);
        }
    }
    let counts = labels.iter().map(|(label, count)| (*label, *count));
    likely_separator(counts, |_| false).map(|(sign, _)| sign)
}

fn count_of(children: &[Child], category: &str) -> usize {
    let is_one = |child: &&Child| child.category == category;
    children.iter().filter(is_one).count()
}

/// The categories that a rule names, best first.
fn categories<'s, 'a>(scans: &'s [Scan<'a>]) -> impl Iterator<Item = &'a str> + 's {
    let names = scans.iter().flat_map(|scan| &scan.names);
    names.filter_map(|name| match name {
        Name::Category(category) => Some(*category),
        Name::Function(_) => None,
    })
}

struct Suggester<'s, 'a> {
    survey: &'s Survey<'a>,
    /// The category of most sentences.
    clause: &'a str,
    mark: Option<&'a str>,
    conjunctions: Vec<&'a str>,
    heads: BTreeMap<&'a str, Vec<Scan<'a>>>,
}

impl<'s, 'a> Suggester<'s, 'a> {
    fn new(survey: &'s Survey<'a>) -> Result<Self> {
        let first = survey.phrases.keys().next().copied();
        let clause = commonest(&survey.roots).or(first).ok_or_else(|| {
            Error::input("no rules can be suggested: no tree has a phrase with a word in it")
        })?;
        let (mark, conjunctions) = (survey.head_mark(), survey.conjunctions());
        let finder = Finder {
            survey,
            mark,
            conjunctions: &conjunctions,
        };
        let mut heads = BTreeMap::new();
        for (category, phrases) in &survey.phrases {
            heads.insert(*category, finder.scans(category, phrases));
        }
        Ok(Suggester {
            survey,
            clause,
            mark,
            conjunctions,
            heads,
        })
    }

    fn rules(&self, mut reading: toml::Table) -> Result<HeadRules> {
        let mut file = File::default();
        file.comment("Suggested from a treebank's own trees. Correct what you know better.");
        file.comment("The format is described in docs/languages.md.\n");
        file.set("fragment", quote(&crate::tree::escape(self.clause)));
        file.list("verbs", self.verbs());
        file.list("conjunctions", &self.conjunctions);
        if self.mark.is_some() {
            file.set("first-conjunct-is-head", "false");
        }
        file.list("keep-function-tags", self.kinds_of_phrase());
        let dropped = self.functions_that_find_no_head();
        if !dropped.is_empty() {
            let key = reading.entry("drop-from-tags").or_insert("".into());
            *key = format!("{} {dropped}", key.as_str().unwrap_or_default())
                .trim()
                .into();
        }
        file.reading(&reading);
        self.write_punctuation(&mut file);
        self.write_heads(&mut file);
        self.write_complements(&mut file);
        self.write_base(&mut file);
        HeadRules::from_source("suggested", &file.text)
    }

    /// The tags that head a clause, directly or through the phrases that often do.
    fn verbs(&self) -> BTreeSet<&'a str> {
        let (mut verbs, mut spine, mut next) = (BTreeSet::new(), vec![self.clause], 0);
        while let Some((parent, phrases)) = spine
            .get(next)
            .and_then(|parent| Some((*parent, self.survey.phrases.get(parent)?)))
        {
            next += 1;
            let mut earlier = Vec::new();
            for child in categories(&self.heads[parent]) {
                let heads = |children: &[Child]| {
                    let has = |category: &&str| count_of(children, category) > 0;
                    has(&child) && !earlier.iter().any(has)
                };
                let part = phrases.share(heads);
                let of_its_uses = part * share(phrases.count, self.survey.children[child]);
                let as_phrase = self.survey.phrases.get(child).map_or(0, |own| own.count);
                if as_phrase * 2 < self.survey.children[child] {
                    verbs.extend((of_its_uses >= 0.2).then_some(child));
                } else if part >= 0.2 && !spine.contains(&child) {
                    spine.push(child);
                }
                earlier.push(child);
            }
        }
        verbs
    }

    /// Where few phrases have function tags but those of some category all do, as `IP-REL` and
    /// `IP-MAT`, the tags are kinds of that category.
    fn kinds_of_phrase(&self) -> BTreeSet<&'a str> {
        let all = self.survey.phrases.values();
        let with_function = all.clone().map(|phrases| phrases.with_function).sum();
        if self.mark.is_some() || share(with_function, self.survey.phrase_count()) > 0.7 {
            return BTreeSet::new();
        }
        let mut kinds = BTreeSet::new();
        for phrases in all.filter(|phrases| share(phrases.with_function, phrases.count) >= 0.9) {
            let is_usual = |count: usize| count >= 20 && share(count, phrases.count) >= 0.01;
            let usual = phrases.functions.iter().filter(|(_, n)| is_usual(**n));
            kinds.extend(usual.map(|(function, _)| function));
        }
        kinds
    }

    /// Where words have functions as phrases do, those would multiply the tags for nothing.
    fn functions_that_find_no_head(&self) -> String {
        let mut functions = BTreeSet::<&str>::new();
        if self.mark.is_some() {
            let phrases = self.survey.phrases.values();
            functions.extend(phrases.flat_map(|phrases| phrases.functions.keys()));
        }
        for name in self.heads.values().flatten().flat_map(|scan| &scan.names) {
            if let Name::Function(function) = name {
                functions.remove(function);
            }
        }
        Vec::from_iter(functions).join(" ")
    }

    fn write_punctuation(&self, file: &mut File) {
        let tags = &self.survey.tags;
        let has = |tag: &str| tags.get(tag).is_some_and(|words| words.are_marks());
        let find = |test: fn(&survey::Words) -> usize| {
            let mut marks = tags.iter().filter(|(_, words)| words.are_marks());
            let found = marks.find(|(_, words)| share(test(words), words.count) >= 0.8);
            found.map(|(tag, _)| *tag)
        };
        let pair = |[a, b]: [&str; 2]| format!("[{}, {}]", quote(a), quote(b));
        file.table("punctuation", "");
        let mut taken = vec![FINAL];
        if has(FINAL) {
            file.set("final", quote(FINAL));
            let ends_in_it = |phrases: &Phrases| {
                share(*phrases.last_marks.get(FINAL).unwrap_or(&0), phrases.count) >= 0.1
            };
            let clauses = self.survey.phrases.iter().filter(|(_, p)| ends_in_it(p));
            file.list("clauses", clauses.map(|(category, _)| category));
        }
        if QUOTES.into_iter().any(has) {
            file.set("quotes", pair(QUOTES));
            taken.extend(QUOTES);
        }
        if let (Some(opening), Some(closing)) = (find(|w| w.opening), find(|w| w.closing))
            && [opening, closing]
                .iter()
                .all(|tag| crate::tree::escape(tag) == *tag)
        {
            file.set("brackets", pair([opening, closing]));
            taken.extend([opening, closing]);
        }
        let mut commas = Vec::new();
        for (tag, words) in tags.iter().filter(|(tag, _)| !taken.contains(tag)) {
            if words.are_marks() && share(words.stops, words.count) >= 0.5 {
                commas.push(*tag);
            }
        }
        file.list("commas", &commas);
        if !commas.is_empty() && commas.iter().all(|tag| COMMAS.contains(tag)) {
            file.set("raise-commas", "true");
        }
    }

    fn write_heads(&self, file: &mut File) {
        let origin = match self.mark {
            Some(mark) => {
                format!("The child marked {mark}; failing that, what is usually the head.")
            }
            None => "The children that each label cannot do without.".to_owned(),
        };
        file.table("heads", &origin);
        let (mut final_heads, mut all) = (0, 0);
        for (category, scans) in &self.heads {
            let count = self.survey.phrases[category].count;
            let first = scans
                .iter()
                .find(|scan| matches!(scan.names[0], Name::Category(_)));
            final_heads += count * usize::from(first.is_some_and(|scan| scan.from_right));
            all += count;
        }
        let end = if final_heads * 2 > all {
            "right"
        } else {
            "left"
        };
        file.set("default", quote(end));
        let mut heads = Vec::from_iter(&self.heads);
        heads.sort_by_key(|(category, _)| std::cmp::Reverse(self.survey.phrases[*category].count));
        for (category, scans) in heads {
            file.head_rule(category, scans, end);
        }
    }

    /// A complement is a phrase that many phrases of a category have beside their head, and once.
    fn write_complements(&self, file: &mut File) {
        let mut kinds = Tally::new();
        let mut under = Vec::new();
        for (parent, phrases) in &self.survey.phrases {
            let heads = Vec::from_iter(categories(&self.heads[parent]));
            let (mut once, mut more) = (Tally::new(), Tally::new());
            for (children, &count) in &phrases.expansions {
                let head = heads.iter().find(|head| count_of(children, head) > 0);
                let sisters = children.iter().filter(|child| !child.is_word);
                for sister in BTreeSet::from_iter(sisters.map(|child| child.category)) {
                    if count_of(children, sister) > 1 {
                        tally(&mut more, sister, count);
                    } else if head != Some(&sister) {
                        tally(&mut once, sister, count);
                    }
                }
            }
            once.retain(|sister, count| {
                let repeats = more.get(sister).copied().unwrap_or(0);
                *count >= 20 && share(*count, phrases.count) >= 0.25 && share(repeats, *count) < 0.1
            });
            for (sister, count) in &once {
                tally(&mut kinds, *sister, *count);
            }
            under.push((*parent, once));
        }
        let mut kinds = Vec::from_iter(kinds);
        kinds.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        file.table("complements", "For Models 2 and 3.");
        file.list("kinds", kinds.iter().take(KINDS).map(|(kind, _)| kind));
        file.table("complements.under", "");
        for (parent, complements) in under {
            file.list(parent, complements.keys());
        }
    }

    /// The commonest category, if it is often all words and often holds its own kind, as NP is.
    fn write_base(&self, file: &mut File) {
        let all = self.survey.phrases.iter();
        let Some((label, phrases)) = all.max_by_key(|(_, phrases)| phrases.count) else {
            return;
        };
        let flat = phrases.share(|children| children.iter().all(|child| child.is_word));
        let nested = phrases.share(|children| count_of(children, label) > 0);
        if flat >= 0.4 && nested >= 0.1 && crate::tree::escape(label) == *label {
            file.table("base", "");
            file.set("label", quote(label));
            file.set("name", quote(&format!("{label}B")));
        }
    }
}
