//! Finding what names and variables stand for: backtracking that never does the same work twice.
//!
//! A goal is a condition at a node, given the slots that it reads. Its answers are found one at a
//! time as they are asked for, and kept. Of answers that differ only in slots that nothing reads
//! later, the first stands for all. So with n nodes, and at most k slots that wait to be read at
//! once, there are about n^(k+1) goals for each condition, however long the pattern is.

use hashbrown::{HashMap, HashSet};

use super::bindings::{Binder, Bindings};
use super::condition::{Condition, ConditionId, Form, Slots};
use super::nodes::{NodeId, Nodes};
use super::sieve::Sieve;

/// The most steps for one first node. Names can state NP-hard problems, so some limit must be.
pub(super) const MAX_STEPS: usize = 3_000_000;
/// How many nodes are passed in about the time and memory of one step.
const NODES_PER_STEP: usize = 16;

/// The search has passed [`MAX_STEPS`].
pub(super) struct TooHard;

type Answer = Result<Option<Bindings>, TooHard>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Goal {
    condition: ConditionId,
    node: NodeId,
    given: Bindings,
}

/// A part of a goal whose answers are being gone through.
struct Attempt {
    /// A target with no relations has none, and its one answer is `bindings`.
    condition: Option<ConditionId>,
    node: NodeId,
    bindings: Bindings,
    taken: usize,
    /// The slots on which the failures after it have depended.
    blamed: Slots,
}

impl Attempt {
    fn new(condition: Option<ConditionId>, node: NodeId, bindings: Bindings) -> Attempt {
        Attempt {
            condition,
            node,
            bindings,
            taken: 0,
            blamed: 0,
        }
    }
}

/// How far the work on a goal has come.
#[derive(Default)]
struct Progress {
    /// Counted from 0, in the order in which goals were met.
    number: usize,
    answers: Vec<Bindings>,
    /// The nodes that a relation has yet to try, the next one last.
    untried: Vec<NodeId>,
    /// The choices that are left, the next one last; or the parts of a conjunction so far.
    attempts: Vec<Attempt>,
}

/// Where a goal has been: after which of its parts, and with what that is read later.
#[derive(PartialEq, Eq, Hash)]
struct Visit {
    goal: usize,
    after: ConditionId,
    bindings: Bindings,
}

pub(super) struct Solver<'a> {
    pub binder: Binder<'a>,
    conditions: &'a [Condition],
    nodes: &'a Nodes<'a>,
    sieve: Sieve<'a>,
    goals: HashMap<Goal, usize>,
    progress: Vec<Progress>,
    visits: HashSet<Visit>,
    /// The steps since the tables were last emptied, and where they must stop.
    steps: usize,
    limit: usize,
}

impl<'a> Solver<'a> {
    pub fn new(conditions: &'a [Condition], nodes: &'a Nodes<'a>) -> Self {
        Solver {
            binder: Binder::new(nodes),
            conditions,
            nodes,
            sieve: Sieve::new(conditions, nodes),
            goals: HashMap::new(),
            progress: Vec::new(),
            visits: HashSet::new(),
            steps: 0,
            limit: 0,
        }
    }

    /// The first way in which the whole pattern holds at the node.
    #[inline]
    pub fn solve(&mut self, root: ConditionId, node: NodeId) -> Answer {
        if !self.sieve.may_hold(root, node) {
            return Ok(None);
        }
        // The tables serve later nodes too, as long as they are small.
        if self.steps > MAX_STEPS / 4 {
            self.goals.clear();
            self.progress.clear();
            self.visits.clear();
            self.steps = 0;
        }
        self.limit = self.steps + MAX_STEPS;
        self.answer(root, node, &Bindings::default(), 0)
    }

    /// The answer at `index`, added to `bindings`. Those before it have been asked for.
    fn answer(
        &mut self,
        id: ConditionId,
        node: NodeId,
        bindings: &Bindings,
        index: usize,
    ) -> Answer {
        let condition = &self.conditions[id];
        if condition.reads | condition.binds == 0 {
            let holds = index == 0 && self.sieve.may_hold(id, node);
            return Ok(holds.then(|| bindings.clone()));
        }
        let goal = Goal {
            condition: id,
            node,
            given: bindings.only(condition.reads),
        };
        let number = match self.goals.get(&goal) {
            Some(&number) => number,
            None => self.start(&goal)?,
        };
        if index == self.progress[number].answers.len() {
            // No goal is a part of itself, so none misses its own progress.
            let mut progress = std::mem::take(&mut self.progress[number]);
            let next = match &condition.form {
                Form::All(parts) => self.next_of_all(&goal, parts, &mut progress)?,
                _ => self.next_of_any(&goal, &mut progress)?,
            };
            progress.answers.extend(next);
            if condition.binds & condition.read_later == 0 {
                (progress.untried, progress.attempts) = Default::default();
            }
            self.progress[number] = progress;
        }
        let answer = self.progress[number].answers.get(index);
        Ok(answer.map(|answer| bindings.with(answer)))
    }

    /// Enters a new goal in the tables, with what it has to try.
    fn start(&mut self, goal: &Goal) -> Result<usize, TooHard> {
        let Goal { node, given, .. } = goal;
        let attempt = |part: &ConditionId| Attempt::new(Some(*part), *node, given.clone());
        let conditions = self.conditions;
        let mut progress = Progress::default();
        match &conditions[goal.condition].form {
            Form::Related(path, target) => {
                let mut passed = 0;
                path.any(self.nodes, *node, |other| {
                    passed += 1;
                    if self.sieve.may_fit(goal.condition, target, other) {
                        progress.untried.push(other);
                    }
                    false
                });
                progress.untried.reverse();
                self.steps += passed / NODES_PER_STEP;
            }
            Form::All(parts) => progress.attempts.extend(parts.first().map(attempt)),
            Form::Any(parts) => progress.attempts.extend(parts.iter().rev().map(attempt)),
            Form::Not(part) => {
                if self.answer(*part, *node, given, 0)?.is_none() {
                    progress.answers.push(given.clone());
                }
            }
            Form::Optional(part) => match self.answer(*part, *node, given, 0)? {
                None => progress.answers.push(given.clone()),
                // In Tregex, one optional relation keeps the first node that it finds.
                Some(first) if matches!(conditions[*part].form, Form::Related(..)) => {
                    progress.answers.push(first);
                }
                Some(_) => progress.attempts.push(attempt(part)),
            },
        }
        progress.number = self.progress.len();
        self.goals.insert(goal.clone(), progress.number);
        self.progress.push(progress);
        Ok(self.progress.len() - 1)
    }

    fn advance(&mut self, attempt: &mut Attempt) -> Answer {
        self.steps += 1;
        if self.steps > self.limit {
            return Err(TooHard);
        }
        let index = attempt.taken;
        attempt.taken += 1;
        match attempt.condition {
            Some(id) => self.answer(id, attempt.node, &attempt.bindings, index),
            None => Ok((index == 0).then(|| attempt.bindings.clone())),
        }
    }

    /// Whether the goal comes to this point for the first time, as far as what follows can tell.
    fn is_new(&mut self, goal: usize, after: ConditionId, bindings: &Bindings) -> bool {
        self.visits.insert(Visit {
            goal,
            after,
            bindings: bindings.only(self.conditions[after].read_later),
        })
    }

    /// The next answer of a goal that any one of its attempts will meet.
    fn next_of_any(&mut self, goal: &Goal, progress: &mut Progress) -> Answer {
        let conditions = self.conditions;
        loop {
            if let Some(attempt) = progress.attempts.last_mut() {
                let Some(answer) = self.advance(attempt)? else {
                    progress.attempts.pop();
                    continue;
                };
                if self.is_new(progress.number, goal.condition, &answer) {
                    return Ok(Some(answer));
                }
            } else if let Form::Related(_, target) = &conditions[goal.condition].form
                && let Some(node) = progress.untried.pop()
            {
                if let Some(bindings) = self.binder.take(target, node, &goal.given) {
                    let attempt = Attempt::new(target.condition, node, bindings);
                    progress.attempts.push(attempt);
                }
            } else {
                (progress.untried, progress.attempts) = Default::default();
                return Ok(None);
            }
        }
    }

    /// The next answer of a conjunction. A part that fails goes back to the last one that could
    /// change its luck, which is Prosser's conflict-directed backjumping.
    fn next_of_all(
        &mut self,
        goal: &Goal,
        parts: &[ConditionId],
        progress: &mut Progress,
    ) -> Answer {
        let conditions = self.conditions;
        let attempts = &mut progress.attempts;
        while let Some(place) = attempts.len().checked_sub(1) {
            let part = &conditions[parts[place]];
            let Some(answer) = self.advance(&mut attempts[place])? else {
                let blamed = attempts[place].blamed | part.reads;
                let culprit = parts[..place]
                    .iter()
                    .rposition(|&earlier| conditions[earlier].binds & blamed != 0);
                attempts.truncate(culprit.map_or(0, |culprit| culprit + 1));
                if let Some(culprit) = attempts.last_mut() {
                    culprit.blamed |= blamed;
                }
                continue;
            };
            let is_new = self.is_new(progress.number, parts[place], &answer);
            if is_new && let Some(&next) = parts.get(place + 1) {
                attempts.push(Attempt::new(Some(next), goal.node, answer));
                continue;
            }
            attempts[place].blamed |= part.read_later;
            if is_new {
                return Ok(Some(answer));
            }
        }
        *attempts = Vec::new();
        Ok(None)
    }
}
