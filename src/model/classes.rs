//! The labels of the network and of the coarse pass. They leave out what only Models 2 and 3 know
//! (complements, subjectless clauses and gaps), so one treebank gives all three the same network.

use std::collections::BTreeMap;

use crate::events::Symbols;
use crate::heads::{Node, Variant};
use crate::net::padded;

#[derive(Clone, Debug, Default)]
pub(crate) struct Classes {
    /// For each symbol.
    ids: Vec<Option<usize>>,
    /// For each label, the class of the ordinary phrase and of the base phrase.
    by_name: hashbrown::HashMap<String, [Option<usize>; 2]>,
    pub count: usize,
    /// Their number, padded to whole vectors.
    pub width: usize,
}

impl Classes {
    pub fn new(symbols: &Symbols) -> Self {
        let mut members = BTreeMap::<(&str, bool), Vec<u32>>::new();
        for (id, symbol) in symbols
            .iter()
            .filter(|(_, symbol)| !matches!(symbol.variant, Variant::Tag | Variant::Trace))
        {
            members
                .entry((&symbol.name, symbol.variant == Variant::Base))
                .or_default()
                .push(id);
        }
        let (count, ids) = (members.len(), vec![None; symbols.len()]);
        let mut classes = Classes {
            ids,
            count,
            width: padded(count.max(1)),
            ..Classes::default()
        };
        for (class, ((name, is_base), members)) in members.into_iter().enumerate() {
            classes.by_name.entry_ref(name).or_default()[usize::from(is_base)] = Some(class);
            members
                .into_iter()
                .for_each(|symbol| classes.ids[symbol as usize] = Some(class));
        }
        classes
    }

    /// Whether the same labels have the same classes in both.
    pub fn is_like(&self, other: &Classes) -> bool {
        self.by_name == other.by_name
    }

    /// The labels, in no set order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(String::as_str)
    }

    /// The classes that the output writes with this label.
    pub fn written(&self, label: &str) -> impl Iterator<Item = usize> {
        self.by_name
            .get(label)
            .into_iter()
            .flatten()
            .flatten()
            .copied()
    }

    /// None for a tag, a trace, and what is no symbol.
    #[inline]
    pub fn of(&self, symbol: u32) -> Option<usize> {
        self.ids.get(symbol as usize).copied().flatten()
    }

    pub fn of_phrase(&self, node: &Node) -> Option<usize> {
        self.by_name.get(&*node.label)?[usize::from(node.variant == Variant::Base)]
    }
}
