//! How a frequent word's use differs from that of its tag: *of* heads more PPs than other prepositions
//! do, and *said* more often has something on its right. The pure search prunes by this.

use std::sync::OnceLock;

use super::coarse::{ALONE, GROWS_LEFT, GROWS_RIGHT, MODIFIES_LEFT, MODIFIES_RIGHT};
use super::{Classes, Trained};
use crate::events::{Factor, Field, Headed, Label, Record, Side};

/// How often a word, or any word of a tag, has each role in the phrases of one label.
#[derive(Clone, Copy, Debug, Default)]
struct Roles {
    /// It is the head child.
    projects: f32,
    /// For each side: it is the head child and is followed by STOP, and by a modifier.
    next: [[f32; 2]; 2],
    /// For each side: it is a modifier by itself.
    modifies: [f32; 2],
}

/// How a word with one tag is used, or any word with it.
#[derive(Clone, Debug)]
struct Uses {
    /// For each label's class.
    roles: Vec<Roles>,
    /// How often it is generated as a modifier by itself, and as the head of a phrase.
    generated: [f32; 2],
}

impl Uses {
    fn new(classes: &Classes) -> Self {
        Uses {
            roles: vec![Roles::default(); classes.count],
            generated: [0.0; 2],
        }
    }

    /// Counts a step whose head it is.
    fn add_headed(&mut self, classes: &Classes, step: &Record, count: f32) {
        let is_child = step[Field::Head] == step[Field::Tag];
        let Some(class) = classes.of(step[Field::Parent]).filter(|_| is_child) else {
            return;
        };
        let roles = &mut self.roles[class];
        if step.is_expansion() {
            roles.projects += count;
        } else if step.is_adjacent() && Factor::Modifier.applies_to(step) {
            let goes_on = step[Field::Modifier] != Label::STOP.0;
            roles.next[step[Field::Side] as usize][usize::from(goes_on)] += count;
        }
    }

    /// Counts a step that generates it.
    fn add_generated(&mut self, classes: &Classes, step: &Record, count: f32) {
        let is_alone = Label(step[Field::Modifier]).symbol() == step[Field::ModifierTag];
        self.generated[usize::from(!is_alone)] += count;
        if let Some(class) = classes.of(step[Field::Parent]).filter(|_| is_alone) {
            self.roles[class].modifies[step[Field::Side] as usize] += count;
        }
    }
}

/// How many times likelier a word makes the phrases of one label than its tag does, for each part of
/// the tag's row of coarse rules.
pub(crate) type Habit = [f32; ALONE + 1];

/// The word's count beside what this share of its tag's would be. The model backs off to the tag, so
/// the ratio is never near 0.
fn ratio(own: f32, of_tag: f32, share: f32) -> f32 {
    const LEAST: f32 = 0.02;
    LEAST + (own + 1.0) / (of_tag * share + 1.0)
}

fn compare(own: &Uses, tag: &Uses) -> Vec<Habit> {
    let sum = |counts: [f32; 2]| counts[0] + counts[1] + 1e-3;
    let share = sum(own.generated) / sum(tag.generated);
    let as_head = ratio(own.generated[1], tag.generated[1], share);
    // Rows that were pooled have no head word, so those that have one are a share of their own.
    let projects = |uses: &Uses| uses.roles.iter().map(|roles| roles.projects).sum::<f32>() + 1e-3;
    let headed_share = projects(own) / projects(tag);
    let habit = |(own, tag): (&Roles, &Roles)| {
        let [left, right] = [Side::Left as usize, Side::Right as usize];
        let next = |side: usize, goes_on: bool| {
            let (own, tag, at) = (own.next[side], tag.next[side], usize::from(goes_on));
            ratio(own[at], tag[at], sum(own) / sum(tag))
        };
        let projects = as_head * ratio(own.projects, tag.projects, headed_share);
        let mut rules = [0.0; ALONE + 1];
        rules[GROWS_RIGHT] = projects * next(right, true);
        rules[GROWS_LEFT] = projects * next(right, false) * next(left, true);
        rules[ALONE] = projects * next(right, false) * next(left, false);
        rules[MODIFIES_RIGHT] = ratio(own.modifies[right], tag.modifies[right], share);
        rules[MODIFIES_LEFT] = ratio(own.modifies[left], tag.modifies[left], share);
        rules
    };
    own.roles.iter().zip(&tag.roles).map(habit).collect()
}

/// The habits of words, each worked out when it is first wanted.
#[derive(Debug)]
pub(crate) struct Habits {
    tags: Vec<Uses>,
    /// For each frequent word, each of its tags, and each label's class.
    words: Vec<OnceLock<Vec<Vec<Habit>>>>,
}

impl Habits {
    pub fn new(model: &Trained) -> Self {
        let (rows, classes) = (&model.tables.counts.rows, &model.grammar.classes);
        let mut tags = vec![Uses::new(classes); model.story.symbols.tags];
        for (step, &count) in rows.steps.iter().zip(&rows.step_counts) {
            if let Some(uses) = tags.get_mut(step[Field::Tag] as usize) {
                uses.add_headed(classes, step, count as f32);
            }
            if let Some(uses) = tags.get_mut(step[Field::ModifierTag] as usize) {
                uses.add_generated(classes, step, count as f32);
            }
        }
        let words = model
            .grammar
            .word_tags
            .iter()
            .map(|_| OnceLock::new())
            .collect();
        Habits { tags, words }
    }

    /// One for each label's class. None for a rare word, or a tag that the word never had.
    pub fn of(&self, model: &Trained, leaf: &Headed) -> Option<&[Habit]> {
        let word = leaf.word.as_outcome;
        let tags = model.grammar.word_tags.get(word as usize)?;
        let place = tags.iter().position(|&(tag, _)| tag == leaf.tag)?;
        Some(&self.words[word as usize].get_or_init(|| self.count(model, word))[place])
    }

    fn count(&self, model: &Trained, word: u32) -> Vec<Vec<Habit>> {
        let (counts, classes) = (&model.tables.counts, &model.grammar.classes);
        let tags = &model.grammar.word_tags[word as usize];
        let place = |tag: u32| tags.iter().position(|&(own, _)| own == tag);
        let mut uses = vec![Uses::new(classes); tags.len()];
        for row in counts.headed(word) {
            let step = &counts.rows.steps[row.step as usize];
            if let Some(place) = place(step[Field::Tag]) {
                uses[place].add_headed(classes, step, row.count as f32);
            }
        }
        for &(step, count) in counts.generations(word) {
            let step = &counts.rows.steps[step as usize];
            if let Some(place) = place(step[Field::ModifierTag]) {
                uses[place].add_generated(classes, step, count as f32);
            }
        }
        let with_tag =
            |(uses, &(tag, _)): (&Uses, &(u32, u32))| compare(uses, &self.tags[tag as usize]);
        uses.iter().zip(tags).map(with_tag).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::heads::Variant;

    #[test]
    fn prepositions_and_complementizers_differ_though_they_share_a_tag() {
        let model = crate::Model::builtin("2").unwrap().0;
        let story = &model.story;
        let heading = |word: &str, label: &str| {
            let tag = story.symbols.find("IN", Variant::Tag).unwrap();
            let class = model.grammar.classes.written(label).next().unwrap();
            model
                .habits(&story.leaf(tag, story.lexicon.word(word)))
                .unwrap()[class][GROWS_RIGHT]
        };
        assert!(heading("of", "PP") > 1.0 && heading("of", "SBAR") < 0.1);
        assert!(heading("whether", "SBAR") > 3.0 && heading("whether", "PP") < 0.1);
    }
}
