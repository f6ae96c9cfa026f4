//! Changed copies of trees, for the network to learn from.
//!
//! In a corpus, a hard construction mostly stands in a long sentence, with commas and many other
//! clues around it. People's own sentences are short and bare. So a tree may lose its marks, or its
//! adjuncts, and may get a modified phrase from another tree in place of one of its own, or
//! [other words](super::swaps).

use compact_str::CompactString;
use fastrand::Rng;
use hashbrown::HashMap;

use super::corpus::Corpus;
use super::swaps::{Swaps, capitalized};
use crate::Tree;
use crate::heads::{Child, HeadRules, Scheme};
use crate::tree::function_tags;

/// The share of trees that lose the commas between the parts of their clauses, and the share that
/// lose their final mark.
const WITHOUT_COMMAS: f32 = 0.15;
const WITHOUT_FINAL_MARK: f32 = 0.05;
/// The share of its adjuncts that a shortened tree loses. Those that hold a verb go half as often.
const DROPPED: f32 = 0.85;
/// The share of shortened trees that get a graft.
const GRAFTED: f32 = 0.6;
/// The share that get other words, and the share that lose their commas.
const WITH_SWAPS: f32 = 0.5;
const BARE: f32 = 0.5;
/// Grafts are taken from up to so many trees, and have up to so many words.
const DONORS: usize = 100_000;
const GRAFT_WORDS: usize = 8;
/// A kind of phrase is replaced only if one in so many is fit to be a graft, as no pronoun is.
const RAREST_GRAFT: usize = 30;

/// A phrase's category and head tag. Phrases of one kind agree with the same words.
fn kind(phrase: &Tree) -> Option<(&str, &str)> {
    Some((phrase.category(), phrase.head_leaf()?.label()))
}

/// Whether the phrase is another of its category with modifiers around it.
fn is_adjunction(scheme: &Scheme, node: &Tree) -> bool {
    let is_alike = |child: &&Tree| child.word().is_none() && child.category() == node.category();
    let head = node.head.and_then(|head| node.children.get(head));
    node.children.len() > 1
        && head.is_some_and(|head| is_alike(&head))
        && node.children.iter().filter(is_alike).count() == 1
        && !scheme.is_coordination(&node.child_views())
}

pub(super) fn remove_marks(scheme: &Scheme, tree: &mut Tree, rng: &mut Rng) {
    let (commas, final_mark) = (rng.f32() < WITHOUT_COMMAS, rng.f32() < WITHOUT_FINAL_MARK);
    let is_unwanted = |mark: &Tree| {
        commas && mark.word() == Some(",")
            || final_mark && scheme.punctuation.finals.contains(mark.label())
    };
    if commas || final_mark {
        remove_from_clauses(scheme, tree, &is_unwanted);
    }
}

fn remove_from_clauses(scheme: &Scheme, node: &mut Tree, is_unwanted: &dyn Fn(&Tree) -> bool) {
    let marks = &scheme.punctuation;
    let is_mark = |child: &Tree| child.word().is_some() && marks.is_mark(child.label());
    if marks.clauses.matches(node.label()) && !node.children.iter().all(is_mark) {
        node.children
            .retain(|child| !(is_mark(child) && is_unwanted(child)));
    }
    for child in &mut node.children {
        remove_from_clauses(scheme, child, is_unwanted);
    }
}

/// The places of the children that the phrase can do without. Its head is marked.
fn adjuncts(scheme: &Scheme, node: &Tree) -> Vec<usize> {
    let (children, head) = (node.child_views(), node.head.unwrap_or(0));
    if scheme.is_coordination(&children) {
        return Vec::new();
    }
    let rules = &scheme.complements;
    let takes_complements = rules.under.get(node.label()).is_some();
    let is_adjunction = is_adjunction(scheme, node);
    let is_adjunct = |&place: &usize| {
        let Child {
            label,
            is_word,
            is_empty,
        } = children[place];
        let mut tags = function_tags(label).peekable();
        let is_known = is_adjunction || takes_complements || tags.peek().is_some();
        is_known
            && !(place == head || is_word || is_empty)
            && tags.all(|tag| rules.unless.contains(tag))
            && !scheme.is_complement(node.label(), &children, head, place)
    };
    (0..children.len()).filter(is_adjunct).collect()
}

/// Drops about this share of the adjuncts, and of the words between the first and the head of a base
/// phrase. The heads are marked, and stay so.
fn shorten(scheme: &Scheme, node: &mut Tree, share: f32, rng: &mut Rng) {
    let Some(head) = node.head else { return };
    let mut dropped = adjuncts(scheme, node);
    dropped.retain(|&place| {
        let mut leaves = node.children[place].leaves();
        let holds_verb = leaves.any(|leaf| scheme.verbs.matches(leaf.label()));
        rng.f32() < if holds_verb { share / 2.0 } else { share }
    });
    let is_base = scheme.base.as_ref().is_some_and(|base| {
        node.category() == &*base.label
            && node.children[head].word().is_some()
            && !base.possessive.matches(node.children[head].label())
    });
    if is_base && rng.f32() < share {
        dropped.extend(1..head);
    }
    if !dropped.is_empty() {
        let is_comma = |place: &usize| node.children[*place].word() == Some(",");
        dropped.extend((0..node.children.len()).filter(is_comma));
        let is_kept = |place: &usize| *place == head || !dropped.contains(place);
        node.head = Some((0..head).filter(is_kept).count());
        let mut places = 0..;
        node.children
            .retain(|_| places.next().is_some_and(|place| is_kept(&place)));
    }
    for child in &mut node.children {
        shorten(scheme, child, share, rng);
    }
    if let [only] = &mut node.children[..]
        && !dropped.is_empty()
        && only.head.is_some()
        && only.category() == crate::tree::category(&node.label)
    {
        (node.head, node.children) = (only.head, std::mem::take(&mut only.children));
    }
}

fn first_word(node: &mut Tree) -> Option<&mut CompactString> {
    if node.is_empty_element() {
        return None;
    }
    let own = node.word.as_mut();
    own.or_else(|| node.children.iter_mut().find_map(first_word))
}

/// Short phrases that have modifiers, by their kind.
struct Grafts(HashMap<(String, String), Vec<Tree>>);

impl Grafts {
    /// Takes them from some of these trees.
    fn new(corpus: &Corpus, sentences: &[usize]) -> Self {
        let (scheme, rng) = (&corpus.rules.scheme, &mut Rng::with_seed(1));
        let mut kinds = HashMap::<(String, String), (usize, Vec<Tree>)>::new();
        for &sentence in sentences
            .iter()
            .step_by(sentences.len().div_ceil(DONORS).max(1))
        {
            let mut tree = corpus.tree(sentence);
            corpus.rules.mark_heads(&mut tree);
            shorten(scheme, &mut tree, DROPPED / 2.0, rng);
            let first = tree.leaves().next();
            for phrase in tree.nodes().filter(|node| node.word().is_none()) {
                let Some((category, tag)) = kind(phrase) else {
                    continue;
                };
                let (count, grafts) = kinds.entry((category.into(), tag.into())).or_default();
                *count += 1;
                // A sentence's first word may have a capital for that reason alone.
                let is_first = phrase
                    .leaves()
                    .next()
                    .zip(first)
                    .is_some_and(|(own, first)| std::ptr::eq(own, first));
                if !is_first
                    && is_adjunction(scheme, phrase)
                    && phrase.words().count() <= GRAFT_WORDS
                {
                    grafts.push(phrase.clone());
                }
            }
        }
        kinds.retain(|_, (count, grafts)| RAREST_GRAFT * grafts.len() >= *count);
        Grafts(
            kinds
                .into_iter()
                .map(|(kind, (_, grafts))| (kind, grafts))
                .collect(),
        )
    }

    fn like(&self, phrase: &Tree) -> Option<&[Tree]> {
        let (category, tag) = kind(phrase).filter(|_| phrase.word().is_none())?;
        Some(self.0.get(&(category.to_owned(), tag.to_owned()))?)
    }

    /// Lists the outermost phrases that could be replaced, but for the objects of prepositions.
    fn sites<'a>(&self, scheme: &Scheme, node: &'a mut Tree, found: &mut Vec<&'a mut Tree>) {
        if scheme
            .complements
            .first_after_head
            .get(node.label())
            .is_some()
        {
            return;
        }
        for (place, child) in node.children.iter_mut().enumerate() {
            let is_adjunct =
                function_tags(child.label()).any(|tag| scheme.complements.unless.contains(tag));
            if Some(place) != node.head && !is_adjunct && self.like(child).is_some() {
                found.push(child);
            } else {
                self.sites(scheme, child, found);
            }
        }
    }
}

pub(super) struct Rebuilder {
    grafts: Grafts,
    swaps: Swaps,
}

impl Rebuilder {
    /// Takes its phrases and words from these trees.
    pub fn new(corpus: &Corpus, donors: &[usize]) -> Self {
        let (grafts, swaps) = rayon::join(
            || Grafts::new(corpus, donors),
            || Swaps::new(corpus, donors),
        );
        Rebuilder { grafts, swaps }
    }

    /// Shortens the tree, and may give it a graft and other words. Its indices may then lack their
    /// partners.
    pub fn rebuild(&self, rules: &HeadRules, tree: &mut Tree, rng: &mut Rng) {
        let has_capital = first_word(tree).is_some_and(|word| word.starts_with(char::is_uppercase));
        rules.mark_heads(tree);
        shorten(&rules.scheme, tree, DROPPED, rng);
        let mut sites = Vec::new();
        if rng.f32() < GRAFTED {
            self.grafts.sites(&rules.scheme, tree, &mut sites);
        }
        if let Some(site) = rng.choice(sites)
            && let Some(graft) = self.grafts.like(site).and_then(|grafts| rng.choice(grafts))
        {
            (site.head, site.children) = (graft.head, graft.children.clone());
        }
        if rng.f32() < WITH_SWAPS {
            self.swaps.swap(&rules.scheme, tree, rng);
        }
        if rng.f32() < BARE {
            remove_from_clauses(&rules.scheme, tree, &|mark| mark.word() == Some(","));
        }
        if let Some(word) = first_word(tree).filter(|_| has_capital) {
            *word = capitalized(word).into();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::testing::cleaned;

    const HOST: &str = "(S (PP-TMP (IN On) (NP (NNP Monday))) (, ,) (NP-SBJ (DT the) (JJ old) (NN dog)) \
        (VP (VBD was) (ADJP-PRD (JJ ill)) (ADVP (RB again))) (. .))";
    const DONOR: &str = "(S (NP-SBJ (PRP We)) (VP (VBD fed) (NP (NP (DT a) (NN cat)) \
        (SBAR (WHNP-1 (WDT that)) (S (NP-SBJ (-NONE- *T*-1)) (VP (VBD purred)))))) (. .))";

    #[test]
    fn a_rebuilt_tree_keeps_its_complements_and_agreement() {
        let rules = HeadRules::default();
        let mut corpus = Corpus::new(&rules);
        corpus.add(&cleaned(DONOR), false);
        let (rebuilder, rng) = (Rebuilder::new(&corpus, &[0; 10]), &mut Rng::with_seed(1));
        let mut rebuilt = |text| -> BTreeSet<String> {
            let words = |_| {
                let mut tree = cleaned(text);
                rebuilder.rebuild(&rules, &mut tree, rng);
                tree.words().collect::<Vec<_>>().join(" ")
            };
            (0..200).map(words).collect()
        };
        let sentences = rebuilt(HOST);
        assert!(sentences.contains("The dog was ill ."));
        assert!(sentences.contains("A cat that purred was ill ."));
        assert!(sentences.contains("On Monday a cat that purred was ill ."));
        for sentence in sentences {
            assert!(sentence.contains(" was ill ") && sentence.starts_with(char::is_uppercase));
            assert!(
                sentence.contains("Monday") || !sentence.contains(','),
                "{sentence}"
            );
        }
        assert!(
            rebuilt(DONOR)
                .iter()
                .eq(["We fed a cat .", "We fed a cat that purred ."])
        );
    }
}
