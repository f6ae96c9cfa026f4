//! The grammars of the coarse passes, from the model's own counts. They tell its story, head first
//! and then outward, but have no words or frames. A growing phrase remembers its class, and whether
//! it last took a comma or a conjunction, which the word at its edge shows.

use std::sync::Arc;

use super::partition::Partition;
use crate::events::{Factor, Field, Label, Part, Previous, Record, Side, Story};
use crate::model::Grammar;
use crate::net::Matrix;
use crate::smooth::Rows;

/// A child's roles. It is the head of a parent that has more on its right, or a modifier on the left;
/// it is a modifier on the right, or the head of a parent that has more on its left alone; or it is the
/// only child. The first two are what the left part of a split does, and the next two are their partners.
pub(crate) const GROWS_RIGHT: usize = 0;
pub(crate) const MODIFIES_LEFT: usize = 1;
pub(crate) const MODIFIES_RIGHT: usize = 2;
pub(crate) const GROWS_LEFT: usize = 3;
pub(crate) const ALONE: usize = 4;

/// The count that every rule starts with.
const SMOOTHING: f32 = 0.01;
/// What follows one kind of word backs off to what follows any, which is worth so many counts.
const BACK_OFF: f32 = 3.0;

/// One value for each kind of [`Previous`] word.
type ByPrevious<T> = [T; Previous::COUNT];

/// A matrix of rules has a row for each child's class and then for each tag, and a column for each
/// parent's class.
#[derive(Debug)]
pub(crate) struct CoarseGrammar {
    pub classes: Arc<Partition>,
    pub roots: Vec<f32>,
    grows_right: Matrix,
    grows_left: Matrix,
    alone: Matrix,
    /// The same, with a row for each parent.
    pub only_children: Matrix,
    /// For each side.
    modifies: [ByPrevious<Matrix>; 2],
    /// For each side, a row over parents of the chance that a modifier is followed by another.
    another: [ByPrevious<Matrix>; 2],
    /// A row over parents of the chance of any modifier on the left.
    pub any_left: Matrix,
}

/// The model's counts for one class of parents. Children are listed by their columns.
#[derive(Clone)]
struct Tally {
    heads: Vec<f32>,
    sides: [SideTally; 2],
}

/// A pair counts how often the side stops, and how often it goes on.
#[derive(Clone)]
struct SideTally {
    modifiers: ByPrevious<Vec<f32>>,
    after_heads: Vec<[f32; 2]>,
    after_modifiers: ByPrevious<[f32; 2]>,
}

/// The counts of each class, and of each child of the root.
fn tally(
    story: &Story,
    grammar: &Grammar,
    rows: &Rows,
    classes: &Partition,
) -> (Vec<Tally>, Vec<f32>) {
    let columns = classes.width + story.symbols.tags;
    let side = SideTally {
        modifiers: std::array::from_fn(|_| vec![0.0; columns]),
        after_heads: vec![[0.0; 2]; columns],
        after_modifiers: Default::default(),
    };
    let empty = Tally {
        heads: vec![0.0; columns],
        sides: [side.clone(), side],
    };
    let (mut tallies, mut roots) = (vec![empty; classes.count()], vec![SMOOTHING; columns]);
    for (step, &count) in rows.steps.iter().zip(&rows.step_counts) {
        // STOP and a trace have no column.
        let symbol = Label(step[Field::Modifier]).symbol();
        let modifier = classes.column(symbol, step[Field::ModifierTag]);
        if let Some(root) = modifier.filter(|_| Factor::Root.applies_to(step)) {
            roots[root] += count as f32;
        }
        let [parent, head, tag] = [Field::Parent, Field::Head, Field::Tag].map(|it| step[it]);
        let Some((parent, head)) = classes.of(parent, head, tag).zip(classes.column(head, tag))
        else {
            continue;
        };
        if step.is_expansion() {
            tallies[parent].heads[head] += count as f32;
        } else if Factor::Modifier.applies_to(step) {
            let side = &mut tallies[classes.pools[parent]].sides[step[Field::Side] as usize];
            side.add(story, step, head, modifier, count as f32);
        }
    }
    // The model lets a head child have any head tag.
    for projection in &grammar.projections {
        let (parent, head) = (projection.parent.symbol(), projection.head.symbol());
        for tag in 0..story.symbols.tags as u32 {
            if let Some((parent, head)) =
                classes.of(parent, head, tag).zip(classes.column(head, tag))
            {
                tallies[parent].heads[head] += SMOOTHING * SMOOTHING;
            }
        }
    }
    (tallies, roots)
}

impl SideTally {
    fn add(
        &mut self,
        story: &Story,
        step: &Record,
        head: usize,
        modifier: Option<usize>,
        count: f32,
    ) {
        let (previous, goes_on) = (story.previous(step), usize::from(modifier.is_some()));
        if step.is_adjacent() {
            self.after_heads[head][goes_on] += count;
        }
        self.after_modifiers[previous as usize][goes_on] += count;
        if let Some(modifier) = modifier {
            // No word shows that the head stands next to the modifier.
            let shown = previous.max(Previous::Other);
            self.modifiers[shown as usize][modifier] += count;
        }
    }

    /// The chance of going on, after anything.
    fn goes_on(&self) -> f32 {
        let [stops, goes] = [0, 1].map(|at| self.after_modifiers.iter().map(move |it| it[at]));
        chance([stops.sum(), goes.sum()], 0.5, 0.2)
    }
}

/// The chance of going on, by these counts and a `prior` that is worth `weight` counts.
fn chance([stops, goes]: [f32; 2], prior: f32, weight: f32) -> f32 {
    (goes + prior * weight) / (stops + goes + weight)
}

impl CoarseGrammar {
    pub fn new(story: &Story, grammar: &Grammar, rows: &Rows, classes: Partition) -> Self {
        let (tallies, roots) = tally(story, grammar, rows, &classes);
        let (width, all_roots) = (classes.width, roots.iter().sum::<f32>());
        let zeros = |rows| Matrix::zeros(rows, width);
        let by_side = |rows| [(); 2].map(|()| std::array::from_fn(|_| zeros(rows)));
        let children = 0..roots.len();
        let mut coarse = CoarseGrammar {
            roots: children
                .map(|child| roots[classes.counted_as(child)] / all_roots)
                .collect(),
            grows_right: zeros(roots.len()),
            grows_left: zeros(roots.len()),
            alone: zeros(roots.len()),
            only_children: zeros(width),
            modifies: by_side(roots.len()),
            another: by_side(1),
            any_left: zeros(1),
            classes: classes.into(),
        };
        let mut phrases = vec![0.0; width];
        for (class, tally) in tallies.iter().enumerate() {
            phrases[coarse.classes.counted_as(class)] += tally.heads.iter().sum::<f32>();
        }
        for (class, tally) in tallies.iter().enumerate() {
            let sides = &tallies[coarse.classes.pools[class]].sides;
            // With neither distance nor frames, the first modifier is no likelier than the next.
            let is_forgetful = story.settings.model == 1
                && story.settings.lacks(Part::Distance)
                && !coarse.classes.is_base[class];
            let phrases = phrases[coarse.classes.counted_as(class)];
            coarse.add_heads(class, (&tally.heads, phrases), sides, is_forgetful);
            for (side, tally) in sides.iter().enumerate() {
                coarse.add_modifiers(class, side, tally, is_forgetful);
            }
        }
        coarse
    }

    /// `heads` come with the count of the phrases that they are chosen for.
    fn add_heads(
        &mut self,
        class: usize,
        (heads, phrases): (&[f32], f32),
        sides: &[SideTally; 2],
        is_forgetful: bool,
    ) {
        let own: f32 = heads.iter().sum();
        for child in 0..heads.len() {
            let head = self.classes.counted_as(child);
            if heads[head] == 0.0 {
                continue;
            }
            let [left, right] = sides.each_ref().map(|side| {
                if is_forgetful {
                    side.goes_on()
                } else {
                    chance(side.after_heads[head], 0.5, 0.2).min(0.9999)
                }
            });
            let share = heads[head] / phrases;
            self.grows_right.row_mut(child)[class] = share * right;
            self.grows_left.row_mut(child)[class] = share * (1.0 - right) * left;
            self.alone.row_mut(child)[class] = share * ((1.0 - right) * (1.0 - left));
            if child < self.classes.width {
                self.only_children.row_mut(class)[child] = self.alone.row(child)[class];
            }
            if child == head {
                self.any_left[class] += heads[head] / own * left;
            }
        }
    }

    fn add_modifiers(&mut self, class: usize, side: usize, tally: &SideTally, is_forgetful: bool) {
        let totals = tally.modifiers.each_ref().map(|it| it.iter().sum::<f32>());
        let total = totals.iter().sum::<f32>() + 1.0;
        for child in 0..tally.after_heads.len() {
            let modifier = self.classes.counted_as(child);
            let counts = tally.modifiers.each_ref().map(|counts| counts[modifier]);
            let overall = (counts.iter().sum::<f32>() + SMOOTHING) / total;
            for (previous, rules) in self.modifies[side].iter_mut().enumerate() {
                rules.row_mut(child)[class] =
                    (counts[previous] + BACK_OFF * overall) / (totals[previous] + BACK_OFF);
            }
        }
        let counts = &tally.after_modifiers;
        let usual = if is_forgetful {
            tally.goes_on()
        } else {
            chance(counts[Previous::Other as usize], 0.2, 0.2)
        };
        for (another, &counts) in self.another[side].iter_mut().zip(counts) {
            another[class] = chance(counts, usual, BACK_OFF).clamp(0.01, 0.99);
        }
    }

    /// The rules for each role of a child that stands between words of these kinds.
    #[inline(always)]
    pub fn rules(&self, [before, after]: [Previous; 2]) -> [&Matrix; ALONE + 1] {
        [
            &self.grows_right,
            &self.modifies[Side::Left as usize][after as usize],
            &self.modifies[Side::Right as usize][before as usize],
            &self.grows_left,
            &self.alone,
        ]
    }

    /// For each parent, the chance of one more modifier on a side that ends in a word of this kind.
    #[inline(always)]
    pub fn another(&self, side: Side, previous: Previous) -> &[f32] {
        &self.another[side as usize][previous as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heads::Variant;

    #[test]
    fn the_grammars_know_what_follows_a_conjunction_and_that_an_adjective_may_stand_alone() {
        let model = crate::Model::builtin("2").unwrap().0;
        let symbol = |name, variant| model.story.symbols.find(name, variant).unwrap();
        let [vp, vbd, jj] = [
            ("VP", Variant::Phrase),
            ("VBD", Variant::Tag),
            ("JJ", Variant::Tag),
        ]
        .map(|(name, variant)| symbol(name, variant));
        let (fine, classes) = (model.fine(), &model.fine().classes);
        let [simple, coordinated] = [vbd, vp].map(|head| classes.of(vp, head, vbd).unwrap());
        let conjunct =
            |previous| fine.rules([previous; 2])[MODIFIES_RIGHT].row(simple)[coordinated];
        assert!(conjunct(Previous::Conjunction) > 0.5 && conjunct(Previous::Other) < 0.1);
        assert!(fine.another(Side::Right, Previous::Conjunction)[coordinated] > 0.95);

        let classes = &model.coarse.classes;
        let base = classes.of(symbol("NP", Variant::Base), jj, jj).unwrap();
        let rules = model.coarse.rules([Previous::Other; 2]);
        let [alone, grows] =
            [ALONE, GROWS_LEFT].map(|role| rules[role].row(classes.width + jj as usize)[base]);
        assert!(alone > 0.1 * grows, "{alone} {grows}");
    }
}
