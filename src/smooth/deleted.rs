//! Deleted interpolation: fitting the λs so that each part of the treebank is as likely as it can
//! be under the counts of the other parts.

use rayon::prelude::*;

use super::{BUCKETS, Counts, Rows, Totals, Weights};
use crate::events::{Factor, Key, KeyMap, MAX_LEVELS, Record};

const ROUNDS: usize = 15;
/// Every bucket starts with this much evidence for the Witten-Bell λ. It decides buckets that no
/// held-out event falls in, and keeps every λ strictly between 0 and 1.
const PRIOR_EVENTS: f64 = 1.0;
const UNSEEN: u8 = u8::MAX;

/// A held-out event, as the counts of the other parts see it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HeldOut {
    count: u32,
    uniform: f32,
    /// The relative frequency at each level.
    estimates: [f32; MAX_LEVELS],
    buckets: [u8; MAX_LEVELS],
}

impl HeldOut {
    /// The events of one part. `all` has the counts of the whole treebank, this part included, so
    /// the other parts' counts are found by taking this one's away, and never counted afresh.
    pub fn of_part(
        all: &Counts,
        factor: Factor,
        part: &Rows,
        uniform: impl Fn(&Record) -> f64,
    ) -> Vec<HeldOut> {
        let own = part
            .records()
            .filter(|(record, _)| factor.outcome_key(record).is_some());
        let own: Vec<(Record, u32)> = own.collect();
        let unseen = |(record, count): &(Record, u32)| HeldOut {
            count: *count,
            uniform: uniform(record) as f32,
            estimates: [0.0; MAX_LEVELS],
            buckets: [UNSEEN; MAX_LEVELS],
        };
        let mut events: Vec<HeldOut> = own.iter().map(unseen).collect();
        for (place, level) in all.levels(factor).iter().enumerate() {
            let (mut contexts, mut counts) = (Remainders::default(), Remainders::default());
            let mut take_away = |(record, count): &(Record, u32)| {
                let context = level.context(record)?;
                let event = context.and(record.key(factor.outcome())?);
                let context = contexts.place(context, || all.contexts(level, record).get(context));
                let event = counts.place(event, || all.events(factor, level, record).get(event));
                let (totals, left) = (
                    &mut contexts.totals[context],
                    &mut counts.totals[event].count,
                );
                *left -= count;
                totals.count -= count;
                totals.outcomes -= u32::from(*left == 0);
                Some((context, event))
            };
            let places: Vec<_> = own.iter().map(&mut take_away).collect();
            for (places, held_out) in places.into_iter().zip(&mut events) {
                if let Some((context, event)) = places
                    && let totals @ Totals { count: 1.., .. } = contexts.totals[context]
                {
                    held_out.estimates[place] =
                        counts.totals[event].count as f32 / totals.count as f32;
                    held_out.buckets[place] = totals.bucket() as u8;
                }
            }
        }
        events
    }
}

/// What is left of some counts, as a part's are taken away.
#[derive(Default)]
struct Remainders {
    places: KeyMap<usize>,
    totals: Vec<Totals>,
}

impl Remainders {
    /// A key that is new starts with the `whole` treebank's totals.
    fn place(&mut self, key: Key, whole: impl FnOnce() -> Totals) -> usize {
        *self.places.entry(key).or_insert_with(|| {
            self.totals.push(whole());
            self.totals.len() - 1
        })
    }
}

/// For each level and bucket: how many events are expected to be generated at that level, and how
/// many to get as far as it.
type Expected = Vec<[[f64; 2]; BUCKETS]>;

fn expect(events: &[HeldOut], lambdas: &[Vec<f32>]) -> Expected {
    let mut expected = vec![[[0.0; 2]; BUCKETS]; lambdas.len()];
    for event in events {
        let (mut shares, mut rest) = ([0.0; MAX_LEVELS], 1.0);
        let seen = || (0..lambdas.len()).filter(|&level| event.buckets[level] != UNSEEN);
        for level in seen() {
            let weight = rest * f64::from(lambdas[level][usize::from(event.buckets[level])]);
            shares[level] = weight * f64::from(event.estimates[level]);
            rest -= weight;
        }
        let mut below = rest * f64::from(event.uniform);
        let scale = f64::from(event.count) / (below + shares.iter().sum::<f64>());
        for level in seen().rev() {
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
    let mut lambdas = vec![
        (0..BUCKETS)
            .map(|bucket| prior(bucket) as f32)
            .collect::<Vec<_>>();
        levels
    ];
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
    Weights::Fitted(lambdas)
}
