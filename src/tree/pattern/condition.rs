//! A pattern once it is read: conditions on a node, and the names and variables that join them.

use super::label::LabelTest;
use super::relation::Path;

/// A condition's place in its pattern's list, where the parts come before the whole.
pub(super) type ConditionId = usize;
/// A name or a variable, by its place in its pattern's list.
pub(super) type Slot = usize;
/// A set of slots, one bit each.
pub(super) type Slots = u128;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum SlotName {
    /// `=name`, which stands for a node.
    Node(String),
    /// `%name`, which stands for a string.
    Variable(String),
}

/// `#1%name`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Group {
    pub number: usize,
    pub variable: Slot,
}

/// What a node must be, apart from its relations.
#[derive(Clone, Debug)]
pub(super) enum Description {
    Label(LabelTest, Vec<Group>),
    /// `_ROOT_`, or with `!` any other node.
    Root {
        is_negated: bool,
    },
    /// `=name`.
    SameNode(Slot),
    /// `~name`.
    SameLabel {
        slot: Slot,
        is_basic: bool,
    },
}

/// What stands to the right of a relation.
#[derive(Clone, Debug)]
pub(super) struct Target {
    pub description: Description,
    pub name: Option<Slot>,
    /// Its own relations, if it has any.
    pub condition: Option<ConditionId>,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Related(Path, Target),
    All(Vec<ConditionId>),
    Any(Vec<ConditionId>),
    Not(ConditionId),
    Optional(ConditionId),
}

impl Form {
    fn parts(&self) -> &[ConditionId] {
        match self {
            Form::Related(_, target) => target.condition.as_slice(),
            Form::All(parts) | Form::Any(parts) => parts,
            Form::Not(part) | Form::Optional(part) => std::slice::from_ref(part),
        }
    }
}

/// Something that is true or false of a node, given what the slots stand for.
#[derive(Clone, Debug)]
pub(super) struct Condition {
    pub form: Form,
    /// The slots that it or its parts look at.
    pub reads: Slots,
    /// Those that it may bind.
    pub binds: Slots,
    /// Those that are looked at once it has been met.
    pub read_later: Slots,
}

impl Condition {
    /// `earlier` holds the parts of `form`. What is read later is not yet known.
    pub fn new(form: Form, earlier: &[Condition]) -> Condition {
        let (mut reads, mut binds) = (0, 0);
        if let Form::Related(_, target) = &form {
            match &target.description {
                Description::Label(_, groups) => {
                    for group in groups {
                        reads |= 1 << group.variable;
                        binds |= 1 << group.variable;
                    }
                }
                Description::SameNode(slot) | Description::SameLabel { slot, .. } => {
                    reads |= 1 << slot;
                }
                Description::Root { .. } => {}
            }
            binds |= target.name.map_or(0, |slot| 1 << slot);
        }
        for &part in form.parts() {
            reads |= earlier[part].reads;
            binds |= earlier[part].binds;
        }
        if matches!(form, Form::Not(_)) {
            binds = 0;
        }
        Condition {
            form,
            reads,
            binds,
            read_later: 0,
        }
    }
}

/// Fills in what is read after each condition, from the whole pattern down.
pub(super) fn mark_later_reads(conditions: &mut [Condition]) {
    for id in (0..conditions.len()).rev() {
        let (earlier, rest) = conditions.split_at_mut(id);
        let whole = &rest[0];
        let mut later = match whole.form {
            Form::Not(_) => 0,
            _ => whole.read_later,
        };
        for &part in whole.form.parts().iter().rev() {
            earlier[part].read_later = later;
            if matches!(whole.form, Form::All(_)) {
                later |= earlier[part].reads;
            }
        }
    }
}
