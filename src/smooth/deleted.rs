//! Deleted interpolation: fitting the λs so that each part of the treebank is as likely as it can
//! be under the counts of the other parts.

use rayon::prelude::*;

use super::counts::Level;
use super::{BUCKETS, Counts, Rows, Subset, Totals, Weights};
use crate::events::{Factor, Key, KeyMap, MAX_LEVELS, Record};

const ROUNDS: usize = 15;
/// Every bucket starts with this much evidence for the Witten-Bell λ. It decides buckets that no
/// held-out event falls in, and keeps every λ strictly between 0 and 1.
const PRIOR_EVENTS: f64 = 1.0;
/// The bucket of a context that was never seen. Its λ is 0.
const UNSEEN: u8 = BUCKETS as u8;

/// A held-out event, as the counts of the other parts see it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HeldOut {
    count: u32,
    uniform: f32,
    /// The relative frequency at each level.
    estimates: [f32; MAX_LEVELS],
    buckets: [u8; MAX_LEVELS],
}

/// The counts of one level of a factor, from which rows can be taken away.
struct LevelCounts {
    /// For each row, the places of its context and its event, if it has them.
    places: Vec<Option<[u32; 2]>>,
    contexts: Vec<Totals>,
    events: Vec<u32>,
}

/// Keys are numbered in the order that they come.
fn number(numbers: &mut KeyMap<u32>, key: Key) -> u32 {
    let next = numbers.len() as u32;
    *numbers.entry(key).or_insert(next)
}

impl LevelCounts {
    /// `rows` are the places of those that have an event of the factor.
    fn new(all: &Rows, rows: &[usize], factor: Factor, level: &Level) -> Self {
        let mut numbers = [(); 2].map(|()| KeyMap::<u32>::default());
        let mut places = vec![None; all.rows.len()];
        for &row in rows {
            let record = all.record(&all.rows[row]);
            if let Some((context, outcome)) =
                level.context(&record).zip(record.key(factor.outcome()))
            {
                let [contexts, events] = &mut numbers;
                places[row] = Some([
                    number(contexts, context),
                    number(events, context.and(outcome)),
                ]);
            }
        }
        let mut counts = LevelCounts {
            places,
            contexts: vec![Totals::default(); numbers[0].len()],
            events: vec![0; numbers[1].len()],
        };
        for &row in rows {
            counts.change(row, all.rows[row].count, u32::saturating_add);
        }
        counts
    }

    /// Adds or subtracts so many of a row.
    fn change(&mut self, row: usize, count: u32, operation: impl Fn(u32, u32) -> u32) {
        if let Some([context, event]) = self.places[row] {
            let (totals, own) = (
                &mut self.contexts[context as usize],
                &mut self.events[event as usize],
            );
            totals.outcomes -= u32::from(*own > 0);
            (totals.count, *own) = (operation(totals.count, count), operation(*own, count));
            totals.outcomes += u32::from(*own > 0);
        }
    }

    /// The count of a row's event and the totals of its context, if that has any.
    fn evidence(&self, row: usize) -> Option<(u32, Totals)> {
        let [context, event] = self.places[row]?;
        let totals = self.contexts[context as usize];
        (totals.count > 0).then_some((self.events[event as usize], totals))
    }
}

impl HeldOut {
    /// The events of each part in turn. `all` has the counts of the whole treebank, so the other
    /// parts' counts are found by taking one's away, and never counted afresh.
    pub fn of_parts(
        all: &Counts,
        factor: Factor,
        parts: &[Subset],
        uniform: impl Fn(&Record) -> f64,
    ) -> Vec<HeldOut> {
        let record = |row: usize| all.rows.record(&all.rows.rows[row]);
        let applies = |(record, _): (Record, u32)| factor.outcome_key(&record).is_some();
        let applies: Vec<bool> = all.rows.records().map(applies).collect();
        let rows: Vec<usize> = (0..applies.len()).filter(|&row| applies[row]).collect();
        let own = |part: &Subset| {
            part.iter()
                .copied()
                .filter(|&(row, _)| applies[row])
                .collect()
        };
        let parts: Vec<Subset> = parts.iter().map(own).collect();
        let unseen = |&(row, count): &(usize, u32)| HeldOut {
            count,
            uniform: uniform(&record(row)) as f32,
            estimates: [0.0; MAX_LEVELS],
            buckets: [UNSEEN; MAX_LEVELS],
        };
        let mut events: Vec<HeldOut> = parts.iter().flatten().map(unseen).collect();
        for (place, level) in all.levels(factor).iter().enumerate() {
            let (mut counts, mut events) = (
                LevelCounts::new(&all.rows, &rows, factor, level),
                events.iter_mut(),
            );
            for part in &parts {
                for &(row, count) in part {
                    counts.change(row, count, u32::saturating_sub);
                }
                for (&(row, _), held_out) in part.iter().zip(&mut events) {
                    if let Some((count, totals)) = counts.evidence(row) {
                        held_out.estimates[place] = count as f32 / totals.count as f32;
                        held_out.buckets[place] = totals.bucket() as u8;
                    }
                }
                for &(row, count) in part {
                    counts.change(row, count, u32::saturating_add);
                }
            }
        }
        events
    }
}

/// For each level and bucket: how many events are expected to be generated at that level, and how
/// many to get as far as it.
type Expected = Vec<[[f64; 2]; BUCKETS + 1]>;

fn expect(events: &[HeldOut], lambdas: &[[f32; BUCKETS + 1]]) -> Expected {
    let mut expected = vec![[[0.0; 2]; BUCKETS + 1]; lambdas.len()];
    for event in events {
        let (mut shares, mut rest) = ([0.0; MAX_LEVELS], 1.0);
        for (level, lambdas) in lambdas.iter().enumerate() {
            let weight = rest * f64::from(lambdas[usize::from(event.buckets[level])]);
            shares[level] = weight * f64::from(event.estimates[level]);
            rest -= weight;
        }
        let mut below = rest * f64::from(event.uniform);
        let scale = f64::from(event.count) / (below + shares.iter().sum::<f64>());
        for level in (0..lambdas.len()).rev() {
            below += shares[level];
            let sums = &mut expected[level][usize::from(event.buckets[level])];
            sums[0] += shares[level] * scale;
            sums[1] += below * scale;
        }
    }
    expected
}

/// Fits by EM. Each round averages the parts' estimates of a λ, each weighted by how many of its
/// events reach that λ, so parts as small as one sentence do no harm.
pub(crate) fn fit(events: &[HeldOut], levels: usize) -> Weights {
    let prior = |bucket| {
        let (_, ratio) = Totals::bucket_floor(bucket);
        ratio / (ratio + 5.0)
    };
    let first = |bucket| {
        if bucket < BUCKETS {
            prior(bucket) as f32
        } else {
            0.0
        }
    };
    let mut lambdas = vec![std::array::from_fn(first); levels];
    for _ in 0..ROUNDS {
        // Chunks of a fixed size, added up in order, give the same sums on any number of threads.
        let chunks: Vec<Expected> = events
            .par_chunks(1 << 15)
            .map(|chunk| expect(chunk, &lambdas))
            .collect();
        for (level, bucket) in
            (0..levels).flat_map(|level| (0..BUCKETS).map(move |bucket| (level, bucket)))
        {
            let [here, reached] = [0, 1].map(|which| {
                chunks
                    .iter()
                    .map(|sums| sums[level][bucket][which])
                    .sum::<f64>()
            });
            let lambda = (here + PRIOR_EVENTS * prior(bucket)) / (reached + PRIOR_EVENTS);
            lambdas[level][bucket] = lambda.clamp(1e-6, 1.0 - 1e-6) as f32;
        }
    }
    Weights::Fitted(lambdas.iter().map(|all| all[..BUCKETS].to_vec()).collect())
}
