//! How a node expands, and what each step is conditioned on. Models 1, 2 and 3 (thesis, sections 7.2,
//! 7.3 and 7.4) are settings of it. Base noun phrases (section 7.5) have contexts of their own.

use super::{
    BOUNDARY, Distance, Field, GapGoes, Label, Lexicon, NONE, Part, Previous, Record, Settings,
    Side, Subcat, Symbols, Word,
};
use crate::heads::{Gap, Node, Variant};

/// A finished node, as its parent sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Headed {
    pub label: Label,
    pub tag: u32,
    pub word: Word,
    pub holds_verb: bool,
}

const EARLIER: [Field; 3] = [Field::Earlier1, Field::Earlier2, Field::Earlier3];

#[derive(Clone, Debug)]
pub(crate) struct Story {
    pub settings: Settings,
    pub symbols: Symbols,
    pub lexicon: Lexicon,
}

impl Record {
    /// Whether no modifier has been taken on this side. Base phrases do not keep track.
    pub fn is_adjacent(&self) -> bool {
        self[Field::Distance] == Distance::ADJACENT.code()
    }

    pub fn frame(&self) -> Subcat {
        Subcat(self[Field::Subcat] & !Subcat::OPENED)
    }

    /// The same with no gap in the frame, and none carried by the modifier.
    #[inline]
    pub fn without_gaps(mut self) -> Record {
        let label = Label(self[Field::Modifier]);
        if label.0 < BOUNDARY && label.gap() == Gap::Carried {
            self[Field::Modifier] = Label::new(label.symbol(), label.is_complement(), Gap::None).0;
        }
        if self[Field::Subcat] != NONE {
            self[Field::Subcat] &= !Subcat::GAP.0;
        }
        self
    }

    /// In this context, the step that generates `modifier`.
    #[inline]
    pub fn generating(mut self, modifier: &Headed) -> Record {
        self[Field::Modifier] = modifier.label.0;
        self[Field::ModifierTag] = modifier.tag;
        self[Field::ModifierWord] = modifier.word.as_outcome;
        self
    }

    /// In this context, the step that generates STOP.
    #[inline]
    pub fn stopping(self) -> Record {
        self.with(Field::Modifier, Label::STOP.0)
            .with(Field::ModifierTag, BOUNDARY)
    }
}

impl Story {
    #[inline]
    pub fn is_base(&self, symbol: u32) -> bool {
        self.symbols[symbol].variant == Variant::Base
    }

    pub fn has_frames(&self, parent: u32) -> bool {
        self.settings.model >= 2 && !self.is_base(parent)
    }

    pub fn leaf(&self, tag: u32, word: Word) -> Headed {
        Headed {
            label: Label::marked(tag, 0),
            tag,
            word,
            holds_verb: self.symbols[tag].is_verb && self.settings.counts_verbs(),
        }
    }

    /// A trace has no tag, and no word to generate.
    pub fn trace(symbol: u32) -> Headed {
        let word = Word {
            as_head: NONE,
            as_outcome: NONE,
        };
        Headed {
            label: Label::new(symbol, true, Gap::None),
            tag: BOUNDARY,
            word,
            holds_verb: false,
        }
    }

    /// The step that expands `parent` into its head child, less the frames. `gap_goes` is where
    /// the parent's gap goes, or [`NONE`].
    pub fn expansion(
        &self,
        parent: Label,
        grandparent: u32,
        head: &Headed,
        gap_goes: u32,
    ) -> Record {
        let mut record = Record::EMPTY;
        record[Field::Parent] = parent.symbol();
        record[Field::ParentMarks] = parent.marks();
        record[Field::Head] = head.label.symbol();
        // A gap that the head carries is the next factor's to generate.
        record[Field::HeadMarks] = if head.label.gap() == Gap::Opened {
            head.label.marks()
        } else {
            0
        };
        record[Field::GapGoes] = gap_goes;
        record[Field::Tag] = head.tag;
        record[Field::Word] = head.word.as_head;
        record[Field::Grandparent] = if self.settings.grandparent {
            grandparent
        } else {
            NONE
        };
        record
    }

    /// The context of the first modifier on a side, where `frame` is wanted.
    #[inline]
    pub fn first_context(&self, expansion: &Record, side: Side, frame: Subcat) -> Record {
        let mut context = Record::EMPTY.with(Field::Side, side as u32);
        for field in [
            Field::Parent,
            Field::Head,
            Field::Tag,
            Field::Word,
            Field::Grandparent,
        ] {
            context[field] = expansion[field];
        }
        let gap = if expansion[Field::GapGoes] == side as u32 {
            Subcat::GAP
        } else {
            Subcat(0)
        };
        context[Field::Subcat] = frame.plus(gap).0;
        if Label(expansion[Field::ParentMarks]).gap() == Gap::Opened
            && self.symbols[expansion[Field::Parent]].is_question
        {
            context[Field::Subcat] |= Subcat::OPENED;
        }
        context[Field::Distance] = Distance::ADJACENT.code();
        EARLIER
            .iter()
            .take(self.settings.history.into())
            .for_each(|&field| context[field] = BOUNDARY);
        context
    }

    /// The context after a modifier, which the frame must allow.
    #[inline]
    pub fn next_context(&self, context: &Record, modifier: &Headed) -> Record {
        let (mut next, symbol) = (*context, modifier.label.symbol());
        let mut latest = modifier.label.0;
        if self.is_base(context[Field::Parent]) {
            latest = Label::marked(context[Field::Head], 0).0;
            next[Field::Head] = symbol;
            next[Field::Tag] = modifier.tag;
            next[Field::Word] = modifier.word.as_head;
        } else {
            next[Field::Distance] = Distance::of_code(context[Field::Distance])
                .then(self.distance_across(modifier))
                .code();
            next[Field::Subcat] -= self.symbols.demand(modifier.label).0;
        }
        for &field in EARLIER.iter().take(self.settings.history.into()) {
            latest = std::mem::replace(&mut next[field], latest);
        }
        next
    }

    /// Outside base phrases, two modifiers with the same effect lead to the same
    /// [`next_context`](Self::next_context), so the chart needs only the likelier.
    pub fn effect(&self, modifier: &Headed) -> u32 {
        let rest = if self.settings.history > 0 {
            modifier.label.0
        } else {
            self.symbols.demand(modifier.label).0
        };
        rest * Distance::COUNT + self.distance_across(modifier).code()
    }

    /// The kind of modifier last taken, as far as the model knows it in a context.
    pub fn previous(&self, context: &Record) -> Previous {
        if self.is_base(context[Field::Parent]) {
            return self.symbols[context[Field::Head]].as_previous;
        }
        let previous = Distance::of_code(context[Field::Distance]).previous;
        if self.settings.lacks(Part::Distance) {
            return previous.min(Previous::Other);
        }
        previous
    }

    #[inline]
    fn distance_across(&self, modifier: &Headed) -> Distance {
        Distance {
            previous: self.symbols[modifier.label.symbol()].as_previous,
            has_verb: modifier.holds_verb,
        }
    }

    /// Gives `emit` each step of the derivation of a prepared tree, with the phrase that takes it
    /// and the modifier that it generates. Children come before parents, and the root's own step
    /// last. `words` has the sentence's tokens. Fails at a node whose label the model lacks.
    pub fn derive<'a>(
        &self,
        root: &'a Node,
        words: &[Word],
        emit: &mut impl FnMut(&Record, Option<&'a Node>, Option<&'a Node>),
    ) -> Result<(), &'a Node> {
        let headed = self.expand(root, BOUNDARY, words, emit)?;
        emit(&Record::EMPTY.generating(&headed), None, Some(root));
        Ok(())
    }

    fn expand<'a>(
        &self,
        node: &'a Node,
        grandparent: u32,
        words: &[Word],
        emit: &mut impl FnMut(&Record, Option<&'a Node>, Option<&'a Node>),
    ) -> Result<Headed, &'a Node> {
        let symbol = self.symbols.find(&node.label, node.variant).ok_or(node)?;
        match node.variant {
            Variant::Tag => return Ok(self.leaf(symbol, words[node.token])),
            Variant::Trace => return Ok(Story::trace(symbol)),
            _ => {}
        }
        let mut children = Vec::with_capacity(node.children.len());
        for child in &node.children {
            children.push(self.expand(child, symbol, words, emit)?);
        }
        let (label, head) = (
            Label::new(symbol, node.complement, node.gap),
            children[node.head],
        );
        let demands = [&children[..node.head], &children[node.head + 1..]].map(|side| {
            side.iter().fold(Subcat(0), |frame, child| {
                frame.plus(self.symbols.demand(child.label))
            })
        });
        let gap_goes = match (node.gap, demands.map(Subcat::has_gap)) {
            (Gap::None, _) => NONE,
            (_, [true, _]) => GapGoes::Left as u32,
            (_, [_, true]) => GapGoes::Right as u32,
            _ => GapGoes::Head as u32,
        };
        let frames = demands.map(|demand| Subcat(demand.0 & !Subcat::GAP.0));
        let mut expansion = self.expansion(label, grandparent, &head, gap_goes);
        if self.has_frames(symbol) {
            [expansion[Field::LeftFrame], expansion[Field::RightFrame]] =
                frames.map(|frame| frame.0);
        }
        emit(&expansion, Some(node), None);
        for (side, count) in [
            (Side::Left, node.head),
            (Side::Right, children.len() - node.head - 1),
        ] {
            let mut context = self.first_context(&expansion, side, frames[side as usize]);
            for place in (1..=count).map(|step| {
                if side == Side::Left {
                    node.head - step
                } else {
                    node.head + step
                }
            }) {
                emit(
                    &context.generating(&children[place]),
                    Some(node),
                    Some(&node.children[place]),
                );
                context = self.next_context(&context, &children[place]);
            }
            emit(&context.stopping(), Some(node), None);
        }
        let holds_verb = !self.is_base(symbol) && children.iter().any(|child| child.holds_verb);
        Ok(Headed {
            label,
            holds_verb,
            ..head
        })
    }
}
