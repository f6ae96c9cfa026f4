//! A coarse pass, which the fast and the pure search both make.

use std::sync::Arc;

use super::outside::Pass;
use super::{Constraints, Least, Pruner, Words};
use crate::model::Trained;
use crate::model::coarse::CoarseGrammar;

impl Pruner {
    /// Returns whether the grammar finds a tree in the lattice.
    pub(super) fn coarse_pass(
        &mut self,
        grammar: &CoarseGrammar,
        words: &Words,
        least: Least,
    ) -> bool {
        let has_tree = self.inside.run(grammar, words, &self.lattice, least.class);
        if has_tree {
            self.outside.run(Pass {
                grammar,
                words,
                lattice: &self.lattice,
                inside: &self.inside,
                least,
            });
        }
        has_tree
    }

    /// Makes the guide by a pass over the lattice, if the grammar finds a tree there.
    pub(super) fn guide_by(
        &mut self,
        model: &Trained,
        grammar: &Arc<CoarseGrammar>,
        words: &Words,
        constraints: &Constraints,
        least: Least,
        beam: f64,
    ) -> bool {
        if !self.coarse_pass(grammar, words, least) {
            return false;
        }
        let pass = Pass {
            grammar,
            words,
            lattice: &self.lattice,
            inside: &self.inside,
            least,
        };
        self.outside.write(pass, constraints, beam, &mut self.guide);
        self.guide.grammar = Some(Arc::clone(grammar));
        let index = &mut self.inside.index;
        index.clear(self.guide.length());
        for (place, span) in self.guide.spans.iter().enumerate() {
            index.insert(span.start, span.end, place);
        }
        self.guide.find_reach(index);
        if model.story.settings.grandparent {
            self.guide.find_parents(index);
        }
        true
    }
}
