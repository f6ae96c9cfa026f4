//! Everything about an edge but its span and score: what it can do next, and at what cost.
//!
//! Many edges of a sentence are in the same state, so each state is made once, when it is first
//! reached.

use std::ops::Range;

use super::memo::{Memo, StepKeys};
use crate::events::{
    BOUNDARY, Factor, Field, Headed, Key, KeyMap, Label, NONE, Record, Side, Subcat,
};
use crate::heads::Gap;
use crate::model::Trained;
use crate::prune::Leaf;

/// A node that has taken STOP on both sides, or a word.
#[derive(Clone, Debug)]
pub(crate) struct Stopped {
    pub headed: Headed,
    pub leaf: u32,
    /// The parent that its events were conditioned on, or [`NONE`] if any will do.
    pub parent: u32,
    /// What it takes off a frame.
    pub demand: Subcat,
}

/// A parent with its head child chosen.
#[derive(Clone, Debug)]
pub(crate) struct Expansion {
    pub record: Record,
    /// The record's keys.
    keys: StepKeys,
    projection: usize,
    pub leaf: u32,
    /// p_g, and the better of the two values of p_h: whether the parent is a complement is left
    /// open until it stops, which halves the number of edges.
    pub logprob: f64,
    /// What to add then if it is not a complement, and if it is.
    pub roles: [f64; 2],
    /// For each side, the kinds of complement that were last within reach, and the places in
    /// [`States::frames`] of those frames.
    frames: [Option<(Subcat, Range<usize>)>; 2],
}

/// A node that is taking modifiers: first on the right, then on the left.
#[derive(Clone, Debug)]
pub(crate) struct Growing {
    pub context: Record,
    pub traits: Traits,
    /// The context's keys.
    keys: StepKeys,
    modifier_set: Option<usize>,
    unseen: Option<f64>,
}

impl Growing {
    /// Whether training saw a modifier with this label in the context.
    #[inline]
    pub fn has_seen(&mut self, model: &Trained, label: Label) -> bool {
        let look_up = || model.grammar.modifier_set(&self.context);
        model
            .grammar
            .was_seen(*self.modifier_set.get_or_insert_with(look_up), label)
    }

    /// The log-probability of a label that is not in its set of modifiers.
    pub fn unseen(&mut self, model: &Trained) -> f64 {
        *self.unseen.get_or_insert_with(|| {
            let uniform = model.grammar.uniform(Factor::Modifier, &self.context);
            model
                .tables
                .floor(Factor::Modifier, &self.context, uniform)
                .ln()
        })
    }
}

/// What a growing node must remember besides its context.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Traits {
    pub expansion: u32,
    pub holds_verb: bool,
    /// Whether it has only its head child so far.
    pub is_bare: bool,
    /// Whether the comma rule will apply to its right end.
    pub has_comma: bool,
}

#[derive(Debug, Default)]
pub(crate) struct States {
    pub stopped: Vec<Stopped>,
    pub expansions: Vec<Expansion>,
    pub growing: Vec<Growing>,
    pub frames: Vec<(Subcat, f64)>,
    stopped_ids: KeyMap<u32>,
    expansion_ids: KeyMap<u32>,
    growing_ids: KeyMap<u32>,
    memo: Memo,
}

impl States {
    pub fn clear(&mut self) {
        self.stopped.clear();
        self.expansions.clear();
        self.growing.clear();
        self.frames.clear();
        [
            &mut self.stopped_ids,
            &mut self.expansion_ids,
            &mut self.growing_ids,
        ]
        .into_iter()
        .for_each(KeyMap::clear);
    }

    /// A measure of the memory in use, in units of about the size of an edge.
    pub fn size(&self) -> usize {
        4 * self.growing.len() + 3 * self.expansions.len() + self.frames.len() / 2
    }

    fn stopped_id(&mut self, model: &Trained, headed: Headed, leaf: u32, parent: u32) -> u32 {
        let key = Key::of([headed.label.0, leaf, parent, headed.holds_verb.into()]);
        *self.stopped_ids.entry(key).or_insert_with(|| {
            self.stopped.push(Stopped {
                headed,
                leaf,
                parent,
                demand: model.story.symbols.demand(headed.label),
            });
            self.stopped.len() as u32 - 1
        })
    }

    pub fn word(&mut self, model: &Trained, leaves: &[Leaf], leaf: usize) -> u32 {
        self.stopped_id(model, leaves[leaf].headed, leaf as u32, NONE)
    }

    /// The state after STOP on the left.
    pub fn finished(
        &mut self,
        model: &Trained,
        leaves: &[Leaf],
        traits: Traits,
        complement: bool,
    ) -> u32 {
        let expansion = &self.expansions[traits.expansion as usize];
        let parent = model.grammar.projections[expansion.projection].parent;
        let headed = Headed {
            label: Label::new(parent.symbol(), complement, parent.gap()),
            holds_verb: traits.holds_verb,
            ..leaves[expansion.leaf as usize].headed
        };
        self.stopped_id(
            model,
            headed,
            expansion.leaf,
            expansion.record[Field::Grandparent],
        )
    }

    pub fn expansion(
        &mut self,
        model: &Trained,
        head: u32,
        projection: usize,
        grandparent: u32,
    ) -> u32 {
        let Stopped { headed, leaf, .. } = self.stopped[head as usize];
        *self
            .expansion_ids
            .entry(Key::of([projection as u32, leaf, grandparent]))
            .or_insert_with(|| {
                let shape = &model.grammar.projections[projection];
                let record =
                    model
                        .story
                        .expansion(shape.parent, grandparent, &headed, shape.gap_goes);
                let keys = StepKeys::of(&record);
                let choices = [false, true].map(|complement| {
                    let parent = Label::new(shape.parent.symbol(), complement, shape.parent.gap());
                    (Field::ParentMarks, parent.marks())
                });
                self.memo.prefetch(keys.with(&record, choices[1]));
                for field in [Field::RightFrame, Field::LeftFrame] {
                    self.memo.prefetch(keys.with(&record, (field, Subcat(0).0)));
                }
                let mut roles = [f64::NEG_INFINITY; 2];
                for role in (0..2).filter(|&role| shape.roles[role]) {
                    roles[role] =
                        self.memo
                            .log_with(model, Factor::Head, (&record, keys), choices[role]);
                }
                let best = roles[0].max(roles[1]);
                let gap = if shape.gap_goes == NONE {
                    0.0
                } else {
                    model.probability(Factor::Gap, &record).ln()
                };
                let roles = roles.map(|role| role - best);
                self.expansions.push(Expansion {
                    record,
                    keys,
                    projection,
                    leaf,
                    logprob: best + gap,
                    roles,
                    frames: [None, None],
                });
                self.expansions.len() as u32 - 1
            })
    }

    /// The frames that may be chosen on a side and want only what is within `reach`, with their
    /// log-probabilities, best first.
    pub fn frames(
        &mut self,
        model: &Trained,
        expansion: u32,
        side: Side,
        reach: Subcat,
    ) -> Range<usize> {
        let Expansion {
            record,
            keys,
            projection,
            frames,
            ..
        } = &mut self.expansions[expansion as usize];
        let latest = &mut frames[side as usize];
        if let Some((_, places)) = latest.as_ref().filter(|(earlier, _)| *earlier == reach) {
            return places.clone();
        }
        let start = self.frames.len();
        if model.story.has_frames(record[Field::Parent]) {
            let factor = Factor::frame(side);
            let choice = |frame: Subcat| (factor.outcome()[0], frame.0);
            let seen = model.grammar.projections[*projection].frames[side as usize].iter();
            let seen = seen.filter(|frame| frame.wants_only(reach));
            for &frame in seen.clone() {
                self.memo.prefetch(keys.with(record, choice(frame)));
            }
            for &frame in seen {
                let logprob = self
                    .memo
                    .log_with(model, factor, (record, *keys), choice(frame));
                self.frames.push((frame, logprob));
            }
            self.frames[start..].sort_by(|a, b| b.1.total_cmp(&a.1));
        } else {
            self.frames.push((Subcat(0), 0.0));
        }
        *latest = Some((reach, start..self.frames.len()));
        start..self.frames.len()
    }

    fn growing_id(&mut self, model: &Trained, context: Record, mut traits: Traits) -> u32 {
        traits.holds_verb &= !model.story.is_base(context[Field::Parent]);
        let flags = Key::of([
            traits.expansion,
            traits.holds_verb.into(),
            traits.is_bare.into(),
            traits.has_comma.into(),
        ]);
        let keys = StepKeys::of(&context);
        // They are also the keys of STOP.
        self.memo.prefetch(keys);
        *self
            .growing_ids
            .entry(keys.whole.and(flags))
            .or_insert_with(|| {
                self.growing.push(Growing {
                    modifier_set: None,
                    context,
                    traits,
                    keys,
                    unseen: None,
                });
                self.growing.len() as u32 - 1
            })
    }

    /// The state before the first modifier on a side.
    pub fn started(&mut self, model: &Trained, traits: Traits, side: Side, frame: Subcat) -> u32 {
        let context = model.story.first_context(
            &self.expansions[traits.expansion as usize].record,
            side,
            frame,
        );
        self.growing_id(model, context, traits)
    }

    /// The state after a modifier.
    pub fn grown(&mut self, model: &Trained, state: u32, modifier: &Headed, is_comma: bool) -> u32 {
        let Growing {
            context, traits, ..
        } = &self.growing[state as usize];
        let (holds_verb, has_comma) = (
            traits.holds_verb || modifier.holds_verb,
            traits.has_comma || is_comma,
        );
        let traits = Traits {
            holds_verb,
            has_comma,
            is_bare: false,
            ..*traits
        };
        self.growing_id(model, model.story.next_context(context, modifier), traits)
    }

    /// The log-probability of STOP, which is possible only once the frame is empty.
    pub fn stop(&mut self, model: &Trained, state: u32) -> Option<f64> {
        let state = &self.growing[state as usize];
        if state.context.frame() != Subcat(0) {
            return None;
        }
        let step = || state.context.stopping();
        Some(self.memo.log(model, Factor::Modifier, state.keys, step))
    }

    /// The log-probability of a modifier that the frame allows. There is none if its label and tag
    /// alone are less likely than `least`.
    #[inline]
    pub fn modifier(
        &mut self,
        model: &Trained,
        state: u32,
        modifier: &Headed,
        least: f64,
    ) -> Option<f64> {
        let state = &self.growing[state as usize];
        let step = || state.context.generating(modifier);
        let (label, word) = (modifier.label.0, modifier.word.as_outcome);
        let label_keys = state.keys.and(Key::of([label, modifier.tag]));
        let word_keys = state.keys.and(Key::of([label, modifier.tag, word]));
        self.memo.prefetch(word_keys);
        let of_label = self.memo.log(model, Factor::Modifier, label_keys, step);
        if of_label < least {
            return None;
        }
        if word == NONE {
            return Some(of_label);
        }
        Some(of_label + self.memo.log(model, Factor::Word, word_keys, step))
    }

    /// The log-probability of a node as the root, if it can be one.
    pub fn root(&self, model: &Trained, state: u32) -> Option<f64> {
        let Stopped { headed, parent, .. } = &self.stopped[state as usize];
        let is_free = !headed.label.is_complement() && headed.label.gap() != Gap::Carried;
        (is_free && *parent >= BOUNDARY).then(|| {
            let record = Record::EMPTY.generating(headed);
            (model.probability(Factor::Root, &record) * model.probability(Factor::Word, &record))
                .ln()
        })
    }
}
