//! What training saw, without the words: the shapes that the decoder tries.

use std::collections::{BTreeMap, BTreeSet};

use std::sync::Arc;

use smallvec::SmallVec;

use super::classes::Classes;
use crate::events::{
    BOUNDARY, Factor, Field, GapGoes, Key, KeyMap, Label, NONE, Record, Story, Subcat,
};
use crate::heads::{Gap, Variant};
use crate::smooth::Counts;

/// One way in which a finished node was seen to be the head child of a parent.
#[derive(Clone, Debug)]
pub(crate) struct Projection {
    /// The parent, not marked as a complement.
    pub parent: Label,
    pub head: Label,
    pub gap_goes: u32,
    /// Whether the parent was seen not as a complement, and as one.
    pub roles: [bool; 2],
    /// The frames seen with this parent and head, on each side.
    pub frames: [Vec<Subcat>; 2],
    /// Each grandparent seen with this parent, and the log of how often.
    pub grandparents: Vec<(u32, f32)>,
    /// For each tag, the log of how many such parents a word with it is expected to head.
    pub priors: Arc<[f32]>,
}

#[derive(Debug, Default)]
pub(crate) struct Grammar {
    /// The records without words, tags of modifiers, history and grandparents, with their counts.
    pub shapes: Vec<(Record, u64)>,
    pub classes: Classes,
    pub projections: Vec<Projection>,
    /// For each label, the range of `projections` in which it is the head child.
    by_head: Vec<std::ops::Range<usize>>,
    /// For each side, parent and head: where its set of seen modifiers starts in `modifier_sets`.
    modifier_set_starts: KeyMap<usize>,
    modifier_sets: Vec<bool>,
    /// For each frequent word, its tags and their counts.
    pub word_tags: Vec<SmallVec<[(u32, u32); 2]>>,
    /// How often each tag was on a rare word, and on any word.
    pub rare_tags: Vec<u64>,
    pub tag_counts: Vec<u64>,
    pub log_tokens: f32,
    /// For each tag, whether training gave it only to punctuation.
    pub is_for_marks: Vec<bool>,
    /// For each tag, the log of how often a token has it.
    pub tag_priors: Vec<f32>,
    /// How many modifier outcomes make each demand on a frame.
    outcomes_by_demand: Vec<(Subcat, f64)>,
    /// The labels that were seen as modifiers, and the frames that were seen.
    pub modifiers: Vec<Label>,
    pub frames: Vec<Subcat>,
    /// For each factor, how many outcomes it has in any context.
    outcomes: [f64; 7],
}

/// Evidence of money, number and the like share their tags with words.
fn is_punctuation(word: &str) -> bool {
    !word.contains(|c: char| c.is_alphanumeric() || "$£€¥#%&+=<>@".contains(c))
}

impl Grammar {
    pub fn new(story: &Story, counts: &Counts) -> Grammar {
        let mut grammar = Grammar {
            classes: Classes::new(&story.symbols),
            rare_tags: vec![0; story.symbols.tags],
            tag_counts: vec![0; story.symbols.tags],
            ..Grammar::default()
        };
        let mut grandparents = BTreeMap::<(u32, u32), u64>::new();
        for (step, &count) in counts.rows.steps.iter().zip(&counts.rows.step_counts) {
            if step[Field::WordOnly] == NONE {
                grammar.add_shape(step, count.into());
            }
            if step.is_expansion() && step[Field::Grandparent] != NONE {
                let pair = (step[Field::Parent], step[Field::Grandparent]);
                *grandparents.entry(pair).or_default() += u64::from(count);
            }
        }
        grammar.count_tags(story, counts);
        grammar.find_projections(story, &grandparents);
        grammar.find_modifiers(story);
        grammar.count_outcomes(story);
        grammar
    }

    fn add_shape(&mut self, step: &Record, count: u64) {
        let mut shape = *step;
        shape.0[Field::ModifierTag as usize..].fill(NONE);
        match self.shapes.last_mut() {
            Some((last, total)) if *last == shape => *total += count,
            _ => self.shapes.push((shape, count)),
        }
    }

    fn count_tags(&mut self, story: &Story, counts: &Counts) {
        let tag_of: Vec<u32> = counts
            .rows
            .steps
            .iter()
            .map(|step| step[Field::ModifierTag])
            .collect();
        let mut of_marks = vec![0; story.symbols.tags];
        for word in 0..story.lexicon.frequent {
            let mut tags = SmallVec::<[(u32, u32); 2]>::new();
            for &(step, count) in counts.generations(word) {
                let tag = tag_of[step as usize];
                self.tag_counts[tag as usize] += u64::from(count);
                match tags.iter_mut().find(|(known, _)| *known == tag) {
                    Some((_, total)) => *total = total.saturating_add(count),
                    None => tags.push((tag, count)),
                }
            }
            if is_punctuation(story.lexicon.spelling(word)) {
                tags.iter()
                    .for_each(|&(tag, count)| of_marks[tag as usize] += u64::from(count));
            }
            self.word_tags.push(tags);
        }
        for &(step, count) in counts.generations(BOUNDARY) {
            self.tag_counts[tag_of[step as usize] as usize] += u64::from(count);
            self.rare_tags[tag_of[step as usize] as usize] += u64::from(count);
        }
        // Rare marks count as unknown words, and a treebank has slips.
        let is_for_marks = |(marks, all): (&u64, &u64)| 10 * marks > 9 * all;
        self.is_for_marks = of_marks
            .iter()
            .zip(&self.tag_counts)
            .map(is_for_marks)
            .collect();
        self.log_tokens = (self.tag_counts.iter().sum::<u64>() as f32 + 1.0).ln();
        let prior = |&count: &u64| (count as f32 + 1.0).ln() - self.log_tokens;
        self.tag_priors = self.tag_counts.iter().map(prior).collect();
    }

    pub fn expansions(&self) -> impl Iterator<Item = &(Record, u64)> {
        self.shapes.iter().filter(|(shape, _)| shape.is_expansion())
    }

    fn find_projections(&mut self, story: &Story, grandparents: &BTreeMap<(u32, u32), u64>) {
        let mut roles = BTreeMap::<(Label, Label, u32), [bool; 2]>::new();
        let mut frames = BTreeMap::<(u32, u32), [BTreeSet<Subcat>; 2]>::new();
        let mut phrases = BTreeMap::<Label, Vec<u64>>::new();
        for (shape, count) in self.expansions() {
            let parent = Label::marked(shape[Field::Parent], shape[Field::ParentMarks]);
            let plain = Label::new(parent.symbol(), false, parent.gap());
            let seen = roles
                .entry((shape.head_label(), plain, shape[Field::GapGoes]))
                .or_default();
            seen[usize::from(parent.is_complement())] = true;
            let sides = frames
                .entry((parent.symbol(), shape[Field::Head]))
                .or_default();
            for (side, field) in sides.iter_mut().zip([Field::LeftFrame, Field::RightFrame]) {
                side.insert(Subcat(
                    if story.has_frames(parent.symbol()) && shape[field] != NONE {
                        shape[field]
                    } else {
                        0
                    },
                ));
            }
            phrases
                .entry(plain)
                .or_insert_with(|| vec![0; story.symbols.tags])[shape[Field::Tag] as usize] +=
                count;
        }
        let priors = self.label_priors(&phrases);
        self.frames = frames
            .values()
            .flatten()
            .flatten()
            .copied()
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        self.by_head = vec![0..0; story.symbols.len() * Label::MARKS as usize];
        for ((head, parent, gap_goes), roles) in roles {
            let above = grandparents.range((parent.symbol(), 0)..=(parent.symbol(), NONE));
            let total = above.clone().map(|(_, &count)| count as f32).sum::<f32>();
            let mut grandparents: Vec<_> = above
                .map(|(&(_, above), &count)| (above, (count as f32 / total).ln()))
                .collect();
            if !story.settings.grandparent {
                grandparents = vec![(NONE, 0.0)];
            }
            let range = &mut self.by_head[head.0 as usize];
            *range = self.projections.len() - range.len()..self.projections.len() + 1;
            let frames = frames[&(parent.symbol(), head.symbol())]
                .each_ref()
                .map(|side| side.iter().copied().collect());
            self.projections.push(Projection {
                parent,
                head,
                gap_goes,
                roles,
                frames,
                grandparents,
                priors: Arc::clone(&priors[&parent]),
            });
        }
    }

    /// The priors of [`Projection`]s, from the count of each label with each head tag.
    ///
    /// Gaps are rare, but all but certain after a filler, which an edge cannot see. So a label that
    /// carries one counts as no rarer than the same label without.
    fn label_priors(&self, phrases: &BTreeMap<Label, Vec<u64>>) -> BTreeMap<Label, Arc<[f32]>> {
        let priors = |(&label, own): (&Label, &Vec<u64>)| {
            let plain = Label::new(label.symbol(), false, Gap::None);
            let plain = phrases.get(&plain).filter(|_| label.gap() == Gap::Carried);
            let prior = |tag: usize| {
                let count = own[tag].max(plain.map_or(0, |plain| plain[tag]));
                ((count as f32).max(0.1) / (self.tag_counts[tag] + 1) as f32).ln()
            };
            (label, (0..own.len()).map(prior).collect())
        };
        phrases.iter().map(priors).collect()
    }

    fn find_modifiers(&mut self, story: &Story) {
        let labels = story.symbols.len() * Label::MARKS as usize;
        let mut seen = BTreeSet::new();
        // The first set is empty: it is that of a context never seen.
        self.modifier_sets = vec![false; labels];
        for (shape, _) in self
            .shapes
            .iter()
            .filter(|(shape, _)| Factor::Modifier.applies_to(shape))
        {
            if shape[Field::Modifier] != Label::STOP.0 {
                let start = *self
                    .modifier_set_starts
                    .entry(Self::triple_key(shape))
                    .or_insert(self.modifier_sets.len());
                self.modifier_sets
                    .resize(self.modifier_sets.len().max(start + labels), false);
                self.modifier_sets[start + shape[Field::Modifier] as usize] = true;
                seen.insert(Label(shape[Field::Modifier]));
            }
        }
        self.modifiers = seen.into_iter().collect();
    }

    fn count_outcomes(&mut self, story: &Story) {
        let (symbols, tags) = (&story.symbols, story.symbols.tags as f64);
        let mut by_demand = BTreeMap::<Subcat, f64>::new();
        for (label, _) in self
            .modifier_outcomes(story)
            .filter(|&(label, _)| label != Label::STOP)
        {
            *by_demand.entry(symbols.demand(label)).or_default() += 1.0;
        }
        self.outcomes_by_demand = by_demand.into_iter().collect();
        let heads = self
            .by_head
            .iter()
            .enumerate()
            .filter(|(_, range)| !range.is_empty())
            .map(|(at, _)| Label(at as u32));
        let heads: BTreeSet<_> = heads
            .map(|head| (head.symbol(), head.gap() == Gap::Opened))
            .collect();
        for factor in crate::events::FACTORS {
            self.outcomes[factor as usize] = match factor {
                Factor::Root => (self.root_phrases().len() + 1) as f64 * tags,
                Factor::Head => heads.len() as f64,
                Factor::Gap => 3.0,
                Factor::LeftFrame | Factor::RightFrame => self.frames.len() as f64,
                Factor::Modifier => 0.0,
                Factor::Word => f64::from(story.lexicon.frequent + 1),
            };
        }
    }

    /// The labels that a phrase at the root can have.
    pub fn root_phrases(&self) -> BTreeSet<Label> {
        self.projections
            .iter()
            .map(|shape| shape.parent)
            .filter(|label| label.gap() != Gap::Carried)
            .collect()
    }

    /// Every label and tag that the modifier factor can generate. STOP and a trace have no tag.
    pub fn modifier_outcomes(&self, story: &Story) -> impl Iterator<Item = (Label, u32)> {
        let tags = |label: Label| match story.symbols[label.symbol()].variant {
            Variant::Tag => label.symbol()..label.symbol() + 1,
            Variant::Trace => BOUNDARY..BOUNDARY + 1,
            _ => 0..story.symbols.tags as u32,
        };
        self.modifiers
            .iter()
            .flat_map(move |&label| tags(label).map(move |tag| (label, tag)))
            .chain([(Label::STOP, BOUNDARY)])
    }

    /// The floor below the last level of back-off: the same probability for every outcome that the
    /// context allows, so that each distribution sums to 1.
    #[inline]
    pub fn uniform(&self, factor: Factor, context: &Record) -> f64 {
        let mut outcomes = self.outcomes[factor as usize];
        if factor == Factor::Modifier {
            let frame = context.frame();
            let allowed = self
                .outcomes_by_demand
                .iter()
                .filter(|(demand, _)| frame.holds(*demand));
            outcomes = allowed.map(|(_, count)| count).sum::<f64>() + f64::from(frame == Subcat(0));
        }
        1.0 / outcomes.max(1.0)
    }

    /// The projections of a head child with this label, as places in `projections`.
    #[inline]
    pub fn projections_of(&self, head: Label) -> std::ops::Range<usize> {
        self.by_head[head.0 as usize].clone()
    }

    fn triple_key(context: &Record) -> Key {
        Key::of([
            context[Field::Side],
            context[Field::Parent],
            context[Field::Head],
        ])
    }

    /// A handle on the modifiers seen with the context's side, parent and head.
    #[inline]
    pub fn modifier_set(&self, context: &Record) -> usize {
        self.modifier_set_starts
            .get(&Self::triple_key(context))
            .copied()
            .unwrap_or(0)
    }

    #[inline]
    pub fn was_seen(&self, set: usize, modifier: Label) -> bool {
        self.modifier_sets[set + modifier.0 as usize]
    }

    /// The log of how often a token is this word with this tag. Rare words
    /// count as one, as they do where they are generated.
    pub fn word_prior(&self, word: crate::events::Word, tag: u32) -> f32 {
        let count = match self.word_tags.get(word.as_outcome as usize) {
            Some(tags) => tags
                .iter()
                .find(|(known, _)| *known == tag)
                .map_or(0, |&(_, count)| count.into()),
            None => self.rare_tags[tag as usize],
        };
        (count as f32 + 0.01).ln() - self.log_tokens
    }
}

impl Record {
    /// The head child of an expansion, with the gap that it opens or is passed.
    pub(crate) fn head_label(&self) -> Label {
        if self[Field::GapGoes] == GapGoes::Head as u32 {
            return Label::new(self[Field::Head], false, Gap::Carried);
        }
        Label::marked(self[Field::Head], self[Field::HeadMarks])
    }
}
