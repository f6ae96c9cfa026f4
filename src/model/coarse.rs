//! The grammars of the coarse passes, from the model's own counts. They tell its story, head first
//! and then outward, but have no words or frames, and a growing phrase remembers only its class.

use super::partition::Partition;
use crate::events::{Factor, Field, Label, Part, Record, Side, Story};
use crate::model::Grammar;
use crate::net::Matrix;
use crate::smooth::Rows;

/// The parts of a child's row of rules, each a vector over parents. The child is the head of a
/// parent that has more on its right, or more on its left alone; or a modifier on the right, or on
/// the left; or the only child.
pub(crate) const GROWS_RIGHT: usize = 0;
pub(crate) const GROWS_LEFT: usize = 1;
pub(crate) const MODIFIES_RIGHT: usize = 2;
pub(crate) const MODIFIES_LEFT: usize = 3;
pub(crate) const ALONE: usize = 4;

/// The count that every rule starts with.
const SMOOTHING: f32 = 0.01;

#[derive(Debug)]
pub(crate) struct CoarseGrammar {
    pub classes: std::sync::Arc<Partition>,
    /// A row for each class, and then for each tag.
    pub rules: Matrix,
    pub roots: Vec<f32>,
    /// Rows over parents. After a right modifier: another, the first on the left, or the end.
    pub after_right: Matrix,
    /// After a left modifier: another, or the end.
    pub after_left: Matrix,
}

/// The model's counts. A matrix has a row for each parent's class, and a column for each child's
/// class and then for each tag.
struct Tally {
    heads: Matrix,
    roots: Vec<f32>,
    /// For each side.
    modifiers: [Matrix; 2],
    /// For each side, by head child: how often a modifier stands next to it.
    adjacent: [Matrix; 2],
}

impl Tally {
    fn new(story: &Story, grammar: &Grammar, rows: &Rows, classes: &Partition) -> Self {
        let columns = classes.width + story.symbols.tags;
        let zeros = || Matrix::zeros(classes.width, columns);
        let mut tally = Tally {
            heads: zeros(),
            roots: vec![SMOOTHING; columns],
            modifiers: [zeros(), zeros()],
            adjacent: [zeros(), zeros()],
        };
        for (step, &count) in rows.steps.iter().zip(&rows.step_counts) {
            tally.add(classes, step, count as f32);
        }
        // The model lets a head child have any head tag.
        for projection in &grammar.projections {
            for tag in 0..story.symbols.tags as u32 {
                let parent = classes.of(projection.parent.symbol(), tag);
                if let Some((parent, head)) =
                    parent.zip(classes.column(projection.head.symbol(), tag))
                {
                    tally.heads.row_mut(parent)[head] += SMOOTHING * SMOOTHING;
                }
            }
        }
        tally
    }

    fn add(&mut self, classes: &Partition, step: &Record, count: f32) {
        // STOP and a trace have no column.
        let symbol = Label(step[Field::Modifier]).symbol();
        let modifier = classes.column(symbol, step[Field::ModifierTag]);
        if Factor::Root.applies_to(step) {
            if let Some(root) = modifier {
                self.roots[root] += count;
            }
            return;
        }
        let Some(parent) = classes.of(step[Field::Parent], step[Field::Tag]) else {
            return;
        };
        let Some(head) = classes.column(step[Field::Head], step[Field::Tag]) else {
            return;
        };
        if step.is_expansion() {
            self.heads.row_mut(parent)[head] += count;
        } else if let Some(modifier) = modifier.filter(|_| Factor::Modifier.applies_to(step)) {
            let side = step[Field::Side] as usize;
            self.modifiers[side].row_mut(parent)[modifier] += count;
            if step.is_adjacent() {
                self.adjacent[side].row_mut(parent)[head] += count;
            }
        }
    }
}

impl CoarseGrammar {
    pub fn new(story: &Story, grammar: &Grammar, rows: &Rows, classes: Partition) -> Self {
        let (tally, width) = (Tally::new(story, grammar, rows, &classes), classes.width);
        let roots: f32 = tally.roots.iter().sum();
        let mut coarse = CoarseGrammar {
            rules: Matrix::zeros(tally.roots.len(), (ALONE + 1) * width),
            roots: tally.roots.iter().map(|count| count / roots).collect(),
            after_right: Matrix::zeros(3, width),
            after_left: Matrix::zeros(2, width),
            classes: classes.into(),
        };
        // With neither distance nor frames, the first modifier is no likelier than the next.
        let is_forgetful = story.settings.model == 1 && story.settings.lacks(Part::Distance);
        for class in 0..coarse.classes.count() {
            let is_forgetful = is_forgetful && !coarse.classes.is_base[class];
            coarse.add_rules(&tally, class, is_forgetful);
        }
        coarse
    }

    fn add_rules(&mut self, tally: &Tally, class: usize, is_forgetful: bool) {
        let width = self.classes.width;
        let phrases = tally.heads.row(class).iter().sum::<f32>();
        let modifiers = tally
            .modifiers
            .each_ref()
            .map(|side| side.row(class).iter().sum::<f32>() + 1.0);
        // The chance of any modifier on the left and on the right, over all heads.
        let mut any = [0.0; 2];
        for (head, &count) in tally.heads.row(class).iter().enumerate() {
            if count == 0.0 {
                continue;
            }
            let [left, right] = [0, 1].map(|side| {
                let adjacent = tally.adjacent[side].row(class)[head];
                if is_forgetful {
                    modifiers[side] / (modifiers[side] + phrases)
                } else {
                    ((adjacent + 0.1) / (count + 0.2)).min(0.9999)
                }
            });
            let (share, rules) = (count / phrases, self.rules.row_mut(head));
            rules[GROWS_RIGHT * width + class] = share * right;
            rules[GROWS_LEFT * width + class] = share * (1.0 - right) * left;
            rules[ALONE * width + class] = share * ((1.0 - right) * (1.0 - left));
            any = [any[0] + share * left, any[1] + share * right];
        }
        let mut another = [0.0; 2];
        for (side, part) in [
            (Side::Left as usize, MODIFIES_LEFT),
            (Side::Right as usize, MODIFIES_RIGHT),
        ] {
            for (child, count) in tally.modifiers[side].row(class).iter().enumerate() {
                self.rules.row_mut(child)[part * width + class] =
                    (count + SMOOTHING) / modifiers[side];
            }
            // Of the modifiers on a side, one in each phrase that has any is the last.
            another[side] = (1.0 - any[side] * phrases / modifiers[side]).clamp(0.01, 0.99);
        }
        let [left, right] = another;
        self.after_right.row_mut(0)[class] = right;
        self.after_right.row_mut(1)[class] = (1.0 - right) * any[0];
        self.after_right.row_mut(2)[class] = (1.0 - right) * (1.0 - any[0]);
        self.after_left.row_mut(0)[class] = left;
        self.after_left.row_mut(1)[class] = 1.0 - left;
    }
}
