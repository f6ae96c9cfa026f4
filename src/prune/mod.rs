//! What the chart may build.
//!
//! [`words`] says which tokens count and which tags they may take, and [`constraints`] what the user
//! requires. Each search then makes a [`Guide`] in its own way: from the [`network`]'s odds, from the
//! model's own counts in [`pure`], or from a [`bound`] on the best tree. The first two weigh a
//! [`lattice`] of spans, and prune it with a coarse grammar by [`inside`] and [`outside`] sums.
//!
//! A *class* is a nonterminal of a coarse grammar: a label, or a label with a head tag.

mod bound;
mod chains;
mod confine;
mod constraints;
mod guide;
mod inside;
mod lattice;
mod leaf;
mod network;
mod outside;
mod parents;
mod pass;
mod pure;
mod reach;
mod spans;
mod sparse;
mod words;

pub(crate) use constraints::{Constraint, Constraints, SpanConstraint};
pub(crate) use guide::{Allowance, Guide, Kind, Span};
pub(crate) use leaf::{Leaf, Mark};
pub(crate) use network::{NetworkOdds, NetworkPruning, TEMPER, trust};
pub(crate) use outside::Least;
pub(crate) use spans::SpanIndex;
pub(crate) use words::{TagSources, Words};

use inside::Inside;
use lattice::Lattice;
use outside::Outside;

/// One thread's buffers, and the guide that they last made.
#[derive(Debug, Default)]
pub(crate) struct Pruner {
    pub guide: Guide,
    odds: NetworkOdds,
    lattice: Lattice,
    inside: Inside,
    outside: Outside,
}
