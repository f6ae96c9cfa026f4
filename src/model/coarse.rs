//! The grammar of the coarse pass. It tells the model's story, head first and then outward, but it
//! has no words, frames or distance, and a growing phrase remembers only its class.

use hashbrown::HashMap;

use crate::events::{Factor, Field, Label, Record, Side, Story};
use crate::model::Grammar;
use crate::net::Matrix;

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
/// How much of a tag's prior is taken out of the tagger's posterior.
const TAG_PRIOR_POWER: f32 = 0.8;

#[derive(Debug)]
pub(crate) struct CoarseGrammar {
    /// A row for each class, and then for each tag.
    pub(crate) rules: Matrix,
    pub(crate) roots: Vec<f32>,
    /// What turns the tagger's p(tag | words) into something like p(words | tag).
    pub(crate) tag_weights: Vec<f32>,
    /// Rows over parents. After a right modifier: another, the first on the left, or the end.
    pub(crate) after_right: Matrix,
    /// After a left modifier: another, or the end.
    pub(crate) after_left: Matrix,
}

/// The model's counts, by the rows of the coarse grammar.
struct Tally {
    /// For each class, its head children.
    heads: Matrix,
    roots: Vec<f32>,
    /// For each side and class, its modifiers.
    modifiers: [Matrix; 2],
    /// For each side, class and head child: how often nothing is next to the head, and something.
    first: HashMap<(u32, usize, usize), [f32; 2]>,
}

impl Tally {
    fn new(story: &Story, grammar: &Grammar) -> Self {
        let (classes, width, tags) = (&grammar.classes, grammar.classes.width, story.symbols.tags);
        let row = |symbol: u32| {
            classes
                .of(symbol)
                .or(((symbol as usize) < tags).then(|| width + symbol as usize))
        };
        let mut tally = Tally {
            heads: Matrix::zeros(width, width + tags),
            roots: vec![SMOOTHING; width + tags],
            modifiers: [(); 2].map(|()| Matrix::zeros(width, width + tags)),
            first: HashMap::new(),
        };
        for (shape, count) in grammar
            .shapes
            .iter()
            .filter(|(shape, _)| *shape != Record::EMPTY)
        {
            let (count, side) = (*count as f32, shape[Field::Side]);
            // STOP and a trace have no row, and both count as nothing.
            let (head, spoken) = (
                row(shape[Field::Head]),
                row(Label(shape[Field::Modifier]).symbol()),
            );
            match classes.of(shape[Field::Parent]).zip(head) {
                Some((class, head)) if shape.is_expansion() => {
                    tally.heads.row_mut(class)[head] += count
                }
                Some((class, head)) => {
                    spoken.into_iter().for_each(|row| {
                        tally.modifiers[side as usize].row_mut(class)[row] += count
                    });
                    if shape.is_adjacent() {
                        tally.first.entry((side, class, head)).or_default()
                            [usize::from(spoken.is_some())] += count;
                    }
                }
                None => spoken
                    .filter(|_| Factor::Root.applies_to(shape))
                    .into_iter()
                    .for_each(|root| tally.roots[root] += count),
            }
        }
        tally
    }
}

impl CoarseGrammar {
    pub fn new(story: &Story, grammar: &Grammar) -> Self {
        let (tally, classes, width) = (
            Tally::new(story, grammar),
            &grammar.classes,
            grammar.classes.width,
        );
        let (tokens, roots) = (
            grammar.tag_counts.iter().sum::<u64>() as f32,
            tally.roots.iter().sum::<f32>(),
        );
        let tag_weight =
            |&count: &u64| ((tokens + 1.0) / (count as f32 + 1.0)).powf(TAG_PRIOR_POWER);
        let mut coarse = CoarseGrammar {
            rules: Matrix::zeros(tally.roots.len(), (ALONE + 1) * width),
            roots: tally.roots.iter().map(|count| count / roots).collect(),
            tag_weights: grammar.tag_counts.iter().map(tag_weight).collect(),
            after_right: Matrix::zeros(3, width),
            after_left: Matrix::zeros(2, width),
        };
        for class in 0..classes.count {
            let total = tally.heads.row(class).iter().sum::<f32>();
            // The chance of any modifier on the left and on the right, over all heads.
            let mut any = [0.0; 2];
            for (head, &count) in tally
                .heads
                .row(class)
                .iter()
                .enumerate()
                .filter(|(_, count)| **count > 0.0)
            {
                let [left, right] = [Side::Left, Side::Right].map(|side| {
                    let [none, some] = tally
                        .first
                        .get(&(side as u32, class, head))
                        .copied()
                        .unwrap_or_default();
                    (some + SMOOTHING) / (none + some + 2.0 * SMOOTHING)
                });
                let (share, rules) = (count / total, coarse.rules.row_mut(head));
                rules[GROWS_RIGHT * width + class] = share * right;
                rules[GROWS_LEFT * width + class] = share * (1.0 - right) * left;
                rules[ALONE * width + class] = share * (1.0 - right) * (1.0 - left);
                any = [any[0] + share * left, any[1] + share * right];
            }
            let [left, right] =
                [(Side::Left, MODIFIES_LEFT), (Side::Right, MODIFIES_RIGHT)].map(|(side, part)| {
                    let counts = tally.modifiers[side as usize].row(class);
                    let modifiers = counts.iter().sum::<f32>() + 1.0;
                    for (row, count) in counts.iter().enumerate() {
                        coarse.rules.row_mut(row)[part * width + class] =
                            (count + SMOOTHING) / modifiers;
                    }
                    // Of the modifiers on a side, one in each phrase that has any is the last.
                    (1.0 - any[side as usize] * total / modifiers).clamp(0.01, 0.99)
                });
            for (row, value) in [
                right,
                (1.0 - right) * any[0],
                (1.0 - right) * (1.0 - any[0]),
            ]
            .into_iter()
            .enumerate()
            {
                coarse.after_right.row_mut(row)[class] = value;
            }
            coarse.after_left.row_mut(0)[class] = left;
            coarse.after_left.row_mut(1)[class] = 1.0 - left;
        }
        coarse
    }
}
