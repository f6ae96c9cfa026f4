//! The distance δ between a head and its next modifier (thesis, section 7.2).
//!
//! It lets the model prefer to attach a phrase next to its head, and not across a verb.

/// The kind of modifier last taken on a side. `Nothing` is the papers' adjacency bit. The rest stand
/// in for their flags of punctuation and coordination, as in Bikel (2004).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Previous {
    Nothing,
    Other,
    Conjunction,
    Comma,
}

impl Previous {
    pub const COUNT: usize = 4;
}

/// What lies between a head and the place of its next modifier on one side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Distance {
    pub previous: Previous,
    /// Whether any of the modifiers so far dominates a verb.
    pub has_verb: bool,
}

impl Distance {
    /// Before the first modifier.
    pub const ADJACENT: Distance = Distance {
        previous: Previous::Nothing,
        has_verb: false,
    };
    /// How many distances there are.
    pub const COUNT: u32 = 8;

    /// The distance beyond one more modifier, which `modifier` measures.
    #[inline]
    pub fn then(self, modifier: Distance) -> Distance {
        Distance {
            has_verb: self.has_verb || modifier.has_verb,
            ..modifier
        }
    }

    /// The number that stands for it in a [`Record`](super::Record).
    #[inline]
    pub fn code(self) -> u32 {
        self.previous as u32 | u32::from(self.has_verb) << 2
    }

    #[inline]
    pub fn of_code(code: u32) -> Distance {
        use Previous::*;
        Distance {
            previous: [Nothing, Other, Conjunction, Comma][code as usize % 4],
            has_verb: code & 4 != 0,
        }
    }
}
