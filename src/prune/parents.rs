//! Which labels may stand above each phrase, for a model with `--grandparent`.

use super::{Allowance, Guide, Kind};

impl Guide {
    /// Finds what may be above each phrase, for a model that must guess a phrase's parent when the
    /// phrase is begun. A phrase lies under what may lie above a span where it can end.
    pub(super) fn find_parents(&mut self, index: &super::SpanIndex) {
        for allowance in &mut self.allowances {
            allowance.parents = 0;
        }
        // For each span, the phrases that it may be a modifier in.
        let mut hosts = vec![0; self.spans.len()];
        if let Some(whole) = hosts.last_mut() {
            *whole = Allowance::bit(None);
        }
        for (place, span) in self.spans.iter().enumerate().rev() {
            let bit =
                |allowance: &Allowance| Allowance::bit(Some(self.classes.labels[allowance.class]));
            let here = self.allowances[span.allowances.clone()]
                .iter()
                .fold(0, |set, own| set | bit(own));
            for own in span.allowances.clone() {
                if self.allowances[own].allows[Kind::Stopped as usize] {
                    self.allowances[own].parents |= hosts[place] | here;
                }
                let allowance = self.allowances[own];
                for (left, right) in index.splits(span.start, span.end) {
                    let ways = [
                        (left, right, Kind::GrowingRight),
                        (right, left, Kind::GrowingLeft),
                    ];
                    for (head, modifier, kind) in ways {
                        let mut earlier =
                            self.allowances[self.spans[head].allowances.clone()].iter_mut();
                        let grows = |earlier: &&mut Allowance| {
                            earlier.class == allowance.class && earlier.allows[kind as usize]
                        };
                        if let Some(earlier) = earlier.find(grows) {
                            earlier.parents |= allowance.parents;
                            hosts[modifier] |= bit(&allowance);
                        }
                    }
                }
            }
        }
    }
}
