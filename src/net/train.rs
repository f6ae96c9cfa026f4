//! Fitting the network: Adam for the matrices, and Adagrad, row by row, for the embeddings.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{PoisonError, RwLock};

use super::backward::Shard;
use super::features::Features;
use super::layout::Net;
use super::matrix::Matrix;
use super::vector::{Vectors, vectorized};
use crate::Result;

/// A batch is cut in this many parts whatever the number of threads, so that sums come out the same.
const SHARDS: usize = 2;

/// A sentence with its right answers.
#[derive(Debug, Default)]
pub(crate) struct Example {
    pub tokens: Vec<Features>,
    pub caseless: bool,
    pub tags: Vec<u32>,
    /// The positions of the tokens that the parser sees. Spans count only these.
    pub kept: Vec<usize>,
    /// Each node's start and end, once for each of its labels or once with none, in sorted order.
    pub spans: Vec<(u16, u16, Option<u32>)>,
}

impl Example {
    pub fn nodes(&self) -> impl Iterator<Item = &[(u16, u16, Option<u32>)]> {
        self.spans.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    /// How many tokens to learn from in all, going round the treebank as often as that takes.
    pub tokens: usize,
    /// Tokens in a batch.
    pub batch: usize,
    pub rate: f32,
    pub embedding_rate: f32,
    pub decay: f32,
    pub dropout: f32,
    pub word_dropout: f32,
}

/// A network in training.
#[derive(Clone)]
pub(crate) struct Learner {
    pub net: Net,
    schedule: Schedule,
    rng: fastrand::Rng,
    transposed: Vec<Matrix>,
    means: Vec<Matrix>,
    squares: Vec<Matrix>,
    embedding_squares: Vec<f32>,
    steps: i32,
    seen: usize,
}

impl Learner {
    pub fn new(net: Net, schedule: Schedule, rng: fastrand::Rng) -> Self {
        let mut transposed = net.layout.zeros();
        net.matrices
            .iter()
            .zip(&mut transposed)
            .for_each(|(matrix, target)| matrix.transpose_into(target));
        let (means, squares) = (net.layout.zeros(), net.layout.zeros());
        let embedding_squares = vec![0.01; net.embeddings.rows];
        Learner {
            net,
            schedule,
            rng,
            transposed,
            means,
            squares,
            embedding_squares,
            steps: 0,
            seen: 0,
        }
    }

    /// Learns from `examples` until the share `until` of the schedule is done. `progress` is told
    /// the share done, and may end the work with an error.
    ///
    /// A second thread, if there is one, has its own copy of the network. Each finds the gradient of
    /// one shard, and both make the same update, so only gradients pass between their caches.
    pub fn learn(
        &mut self,
        examples: &[&Example],
        until: f64,
        progress: &dyn Fn(f64) -> Result<()>,
    ) -> Result<()> {
        let shards = [(); SHARDS].map(|()| RwLock::new(Shard::new(&self.net)));
        let threads = rayon::current_num_threads().min(SHARDS);
        let team = &Team {
            shards,
            threads,
            arrivals: AtomicUsize::new(0),
            has_ended: AtomicBool::new(false),
        };
        std::thread::scope(|scope| {
            for thread in 1..threads {
                let mut copy = self.clone();
                scope.spawn(move || {
                    copy.work(&Member { team, thread }, examples, until, &|_| Ok(()))
                });
            }
            self.work(&Member { team, thread: 0 }, examples, until, progress)
        })
    }

    fn work(
        &mut self,
        member: &Member,
        examples: &[&Example],
        until: f64,
        progress: &dyn Fn(f64) -> Result<()>,
    ) -> Result<()> {
        let (goal, team) = ((self.schedule.tokens as f64 * until) as usize, member.team);
        while self.seen < goal && !examples.is_empty() {
            for batch in self.batches(examples) {
                let seed = self.rng.u64(..u64::MAX / 2);
                for place in (member.thread..SHARDS).step_by(team.threads) {
                    let share: Vec<&Example> =
                        batch.iter().copied().skip(place).step_by(SHARDS).collect();
                    let mut shard = team.shards[place]
                        .write()
                        .unwrap_or_else(PoisonError::into_inner);
                    shard.learn(
                        &self.net,
                        &self.transposed,
                        &share,
                        &self.schedule,
                        seed + place as u64,
                    );
                }
                team.meet();
                let shards = team
                    .shards
                    .each_ref()
                    .map(|shard| shard.read().unwrap_or_else(PoisonError::into_inner));
                self.update(shards.each_ref().map(|shard| &**shard));
                drop(shards);
                self.seen += batch
                    .iter()
                    .map(|example| example.tokens.len())
                    .sum::<usize>();
                if !team.meet() || self.seen >= goal {
                    return Ok(());
                }
                progress(self.seen as f64 / self.schedule.tokens as f64)?;
            }
        }
        Ok(())
    }

    /// One round of the examples in random batches, each from longest to shortest.
    fn batches<'a>(&mut self, examples: &[&'a Example]) -> Vec<Vec<&'a Example>> {
        // Sentences of about one length keep the recurrent steps wide.
        let mut order: Vec<(u32, &Example)> = examples
            .iter()
            .map(|&e| {
                (
                    (e.tokens.len() as f32 * (100.0 + 100.0 * self.rng.f32())) as u32,
                    e,
                )
            })
            .collect();
        self.rng.shuffle(&mut order);
        order.sort_by_key(|(length, _)| *length);
        let (mut batches, mut tokens) = (vec![Vec::new()], 0);
        for (_, example) in order {
            if tokens >= self.schedule.batch {
                batches.push(Vec::new());
                tokens = 0;
            }
            tokens += example.tokens.len() + 2;
            batches
                .last_mut()
                .into_iter()
                .for_each(|batch| batch.push(example));
        }
        batches
            .iter_mut()
            .for_each(|batch| batch.sort_by_key(|example| std::cmp::Reverse(example.tokens.len())));
        self.rng.shuffle(&mut batches);
        batches
    }

    fn update(&mut self, shards: [&Shard; SHARDS]) {
        let Learner {
            net,
            schedule,
            transposed,
            means,
            squares,
            ..
        } = self;
        self.steps += 1;
        if self.steps % 500 == 0 {
            tracing::debug!(
                steps = self.steps,
                tag_loss = shards[0].tag_loss,
                "learning"
            );
        }
        // The rate warms up, holds, and then falls to nothing.
        let left = 1.0 - self.seen as f32 / schedule.tokens as f32;
        let pace = (self.steps as f32 / 30.0).min(1.0).min(left * 1.5);
        let rate = schedule.rate * pace * (1.0 - 0.98f32.powi(self.steps)).sqrt()
            / (1.0 - 0.9f32.powi(self.steps));
        let shrink = 1.0 - schedule.rate * pace * schedule.decay;
        vectorized!(|simd| {
            for (place, weights) in net.matrices.iter_mut().enumerate() {
                let moments = means[place].iter_mut().zip(squares[place].iter_mut());
                let gradients = shards[0].sums[place]
                    .iter()
                    .zip(shards[1].sums[place].iter());
                for ((weight, (mean, square)), (a, b)) in
                    weights.iter_mut().zip(moments).zip(gradients)
                {
                    // The tiny terms keep the moments of unused weights clear of slow subnormals.
                    *mean = 0.9 * *mean + 0.1 * (a + b) + 1e-20;
                    *square = 0.98 * *square + 0.02 * (a + b) * (a + b) + 1e-8;
                    *weight = *weight * shrink - rate * *mean / square.sqrt();
                }
                weights.transpose_into(&mut transposed[place]);
            }
            for shard in shards {
                for features in shard.embedded.chunk_by(|a, b| a.0 == b.0) {
                    let gradient = shard.d_layer.row(features[0].0);
                    let size = simd.dot(gradient, gradient) / gradient.len() as f32;
                    for &(_, feature) in features {
                        self.embedding_squares[feature] += size;
                        let step = -schedule.embedding_rate * pace
                            / self.embedding_squares[feature].sqrt();
                        simd.add_scaled(net.embeddings.row_mut(feature), gradient, step);
                    }
                }
            }
        });
    }
}

/// What the threads of a learner share.
struct Team {
    shards: [RwLock<Shard>; SHARDS],
    threads: usize,
    arrivals: AtomicUsize,
    has_ended: AtomicBool,
}

impl Team {
    /// Waits for the other threads, and says whether they are still at work. It spins, because a
    /// step takes a millisecond, and waking a sleeping core can take as long.
    fn meet(&self) -> bool {
        let all = (self.arrivals.fetch_add(1, SeqCst) + 1).next_multiple_of(self.threads);
        while self.arrivals.load(SeqCst) < all && !self.has_ended.load(SeqCst) {
            std::thread::yield_now();
        }
        !self.has_ended.load(SeqCst)
    }
}

/// One thread's place in the team. However it leaves, the others stop waiting for it.
struct Member<'a> {
    team: &'a Team,
    thread: usize,
}

impl Drop for Member<'_> {
    fn drop(&mut self) {
        self.team.has_ended.store(true, SeqCst);
    }
}
