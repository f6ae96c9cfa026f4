//! Subcategorization frames: the complements still wanted on one side of a head (thesis, section 7.3).

/// A count of each kind of complement, in four bits each, and a bit for a gap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Subcat(pub u32);

impl Subcat {
    pub const GAP: Subcat = Subcat(1 << 28);

    /// No part of a frame, but kept beside it in contexts: the parent is a question that opens a gap. A
    /// relative clause needs no such mark, since its filler is its head.
    pub const OPENED: u32 = 1 << 29;

    /// One of every kind of complement.
    pub const ALL_KINDS: Subcat = Subcat(0x0111_1111);

    /// A frame of one complement.
    pub fn one(kind: usize) -> Self {
        Subcat(1 << (4 * kind))
    }

    pub fn count(self, kind: usize) -> u32 {
        self.0 >> (4 * kind) & 15
    }

    pub fn has_gap(self) -> bool {
        self.0 & Self::GAP.0 != 0
    }

    pub fn plus(self, other: Subcat) -> Self {
        Subcat(self.0 + other.0)
    }

    #[inline]
    pub fn minus(self, other: Subcat) -> Self {
        Subcat(self.0 - other.0)
    }

    /// For sets that have at most one of each kind.
    #[inline]
    pub fn or(self, other: Subcat) -> Self {
        Subcat(self.0 | other.0)
    }

    /// Whether the frame wants only complements of these kinds, and perhaps a gap.
    #[inline]
    pub fn wants_only(self, kinds: Subcat) -> bool {
        self.0 & !(15 * kinds.or(Self::GAP).0) == 0
    }

    /// Whether the frame holds `demand`, which has at most one of each kind.
    #[inline]
    pub fn holds(self, demand: Subcat) -> bool {
        let any = self.0 | self.0 >> 1 | self.0 >> 2 | self.0 >> 3;
        any & demand.0 == demand.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_wants_only_the_kinds_that_it_counts() {
        let frame = Subcat::one(0)
            .plus(Subcat::one(0))
            .plus(Subcat::one(2))
            .plus(Subcat::GAP);
        assert!(
            frame.wants_only(Subcat::one(0).or(Subcat::one(2)))
                && frame.wants_only(Subcat::ALL_KINDS)
        );
        assert!(!frame.wants_only(Subcat::one(0).or(Subcat::one(1))));
    }
}
