//! Which complements a phrase could still take. A frame that wants any other is not worth trying.

use super::{Guide, Kind, SpanIndex};
use crate::events::Subcat;

impl Guide {
    /// A phrase can reach what may end over its neighbour, and then what the two together can reach.
    pub(super) fn find_reach(&mut self, index: &SpanIndex) {
        let kinds = |span: &super::Span| {
            let allowances = self.allowances[span.allowances.clone()].iter();
            let ending = allowances.filter(|it| it.allows[Kind::Stopped as usize]);
            ending.fold(Subcat(0), |all, it| all.or(self.classes.kinds[it.class]))
        };
        let kinds: Vec<Subcat> = self.spans.iter().map(kinds).collect();
        for span in &mut self.spans {
            span.reach = [Subcat(0); 2];
        }
        for place in (0..self.spans.len()).rev() {
            let super::Span {
                start, end, reach, ..
            } = self.spans[place];
            for (left, right) in index.splits(start, end) {
                let ways = [
                    (left, right, Kind::GrowingRight as usize),
                    (right, left, Kind::GrowingLeft as usize),
                ];
                for (head, modifier, way) in ways {
                    let own = &mut self.spans[head].reach[way];
                    *own = own.or(kinds[modifier]).or(reach[way]);
                }
            }
        }
    }
}
