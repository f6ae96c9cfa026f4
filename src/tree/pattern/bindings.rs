//! What the names and variables stand for at one point of a search.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::condition::{Description, Slot, Slots, Target};
use super::label::view;
use super::nodes::{NodeId, Nodes};

/// The slots that are bound, in order, each with a node or the number of a string.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Bindings(SmallVec<[(u8, u32); 4]>);

impl Bindings {
    pub fn iter(&self) -> impl Iterator<Item = (Slot, u32)> {
        self.0.iter().map(|&(slot, value)| (slot.into(), value))
    }

    fn get(&self, slot: Slot) -> Option<u32> {
        self.iter()
            .find_map(|(bound, value)| (bound == slot).then_some(value))
    }

    /// Binds the slot unless it is bound, and gives what it now stands for.
    fn bind(&mut self, slot: Slot, value: u32) -> u32 {
        let slot = slot as u8;
        let place = self.0.partition_point(|&(bound, _)| bound < slot);
        if self.0.get(place).is_none_or(|&(bound, _)| bound != slot) {
            self.0.insert(place, (slot, value));
        }
        self.0[place].1
    }

    pub fn only(&self, slots: Slots) -> Bindings {
        let pairs = self.0.iter().copied();
        Bindings(pairs.filter(|(slot, _)| slots & 1 << slot != 0).collect())
    }

    pub fn with(&self, more: &Bindings) -> Bindings {
        let mut all = self.clone();
        for (slot, value) in more.iter() {
            all.bind(slot, value);
        }
        all
    }
}

/// Binds the slots of targets to the nodes of one tree, and to parts of their labels.
pub(super) struct Binder<'a> {
    nodes: &'a Nodes<'a>,
    strings: Vec<&'a str>,
    numbers: HashMap<&'a str, u32>,
}

impl<'a> Binder<'a> {
    pub fn new(nodes: &'a Nodes<'a>) -> Self {
        Binder {
            nodes,
            strings: Vec::new(),
            numbers: HashMap::new(),
        }
    }

    pub fn string(&self, number: u32) -> &'a str {
        self.strings[number as usize]
    }

    fn number(&mut self, string: &'a str) -> u32 {
        *self.numbers.entry(string).or_insert_with(|| {
            self.strings.push(string);
            self.strings.len() as u32 - 1
        })
    }

    /// The bindings once a node that has passed the sieve is taken for the target, if they allow it.
    pub fn take(&mut self, target: &Target, node: NodeId, given: &Bindings) -> Option<Bindings> {
        let nodes = self.nodes;
        let label = &*nodes[node].label;
        let mut bindings = given.clone();
        let agrees = match &target.description {
            Description::Label(test, groups) => groups.iter().all(|group| {
                let Some(string) = test.group(label, group.number) else {
                    return bindings.get(group.variable).is_none();
                };
                let number = self.number(string);
                bindings.bind(group.variable, number) == number
            }),
            Description::Root { .. } => true,
            Description::SameNode(slot) => given.get(*slot)? == node,
            Description::SameLabel { slot, is_basic } => {
                view(&nodes[given.get(*slot)?].label, *is_basic) == view(label, *is_basic)
            }
        };
        if let Some(name) = target.name {
            bindings.bind(name, node);
        }
        agrees.then_some(bindings)
    }
}
