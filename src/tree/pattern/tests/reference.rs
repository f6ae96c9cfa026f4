//! The language by its definitions, with no thought for speed, and no code of the real matcher.

use std::collections::BTreeMap;

use crate::Tree;

/// The choices of child that lead from the root to a node.
type Address = Vec<usize>;

pub struct Place {
    address: Address,
    label: String,
    children: usize,
    head: usize,
}

#[derive(Clone, Debug)]
pub enum Description {
    /// The label starts with this letter, or does not.
    Letter(char, bool),
    Anything,
    /// The digit that may end the label is this variable's.
    Digit(&'static str),
    SameNode(String),
    SameLabel(String),
}

#[derive(Clone, Debug)]
pub struct Target {
    pub description: Description,
    pub name: Option<String>,
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug)]
pub enum Part {
    Related(&'static str, Target),
    All(Vec<Part>),
    Any(Vec<Part>),
    Not(Box<Part>),
    Optional(Box<Part>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solution {
    /// Nodes are given by their places in the list.
    pub names: BTreeMap<String, usize>,
    pub variables: BTreeMap<String, String>,
}

/// The nodes, words included, parents first.
pub struct Places(pub Vec<Place>);

impl Places {
    pub fn of(tree: &Tree) -> Places {
        let mut places = Places(Vec::new());
        places.add(tree, Vec::new());
        places
    }

    fn add(&mut self, tree: &Tree, address: Address) {
        let below = |child| [&address[..], &[child]].concat();
        self.0.push(Place {
            address: address.clone(),
            label: tree.label.to_string(),
            children: tree.children.len().max(1),
            head: tree.head.unwrap_or(0),
        });
        self.0.extend(tree.word.clone().map(|label| Place {
            address: below(0),
            label: label.into(),
            children: 0,
            head: 0,
        }));
        for (place, child) in tree.children.iter().enumerate() {
            self.add(child, below(place));
        }
    }

    fn at(&self, address: &[usize]) -> &Place {
        self.0
            .iter()
            .find(|place| place.address == address)
            .unwrap()
    }

    /// Whether `a` is above `b`, and `allows` each node from `a` down with the child that it takes.
    fn descends(&self, a: &[usize], b: &[usize], allows: impl Fn(&Place, usize) -> bool) -> bool {
        b.len() > a.len()
            && b.starts_with(a)
            && (a.len()..b.len()).all(|depth| allows(self.at(&b[..depth]), b[depth]))
    }

    fn holds(&self, relation: &str, a: &[usize], b: &[usize]) -> bool {
        let is = |relation| self.holds(relation, a, b);
        let others = || self.0.iter().map(|place| &place.address[..]);
        let words = || others().filter(|c| c.starts_with(a) && self.at(c).children == 0);
        let is_passable = |place: &Place| place.label.starts_with('A');
        match relation {
            ":" => true,
            "==" => a == b,
            "<=" => a == b || is("<"),
            "<<" => self.descends(a, b, |_, _| true),
            "<<," => self.descends(a, b, |_, child| child == 0),
            "<<-" | "<<`" => self.descends(a, b, |above, child| child + 1 == above.children),
            "<<:" => self.descends(a, b, |above, _| above.children == 1),
            "<<#" => self.descends(a, b, |above, child| child == above.head),
            "<+(/^A/)" => self.descends(a, b, |above, _| above.address == a || is_passable(above)),
            "<" | "<," | "<-" | "<`" | "<:" | "<#" => {
                b.len() == a.len() + 1 && self.holds(&format!("<{relation}"), a, b)
            }
            "<2" => is("<") && b[a.len()] == 1,
            "<-2" => is("<") && b[a.len()] + 2 == self.at(a).children,
            "<<<" => is("<<") && self.at(b).children == 0,
            "<<<2" => words().nth(1) == Some(b),
            "<<<-1" => words().next_back() == Some(b),
            "$" => a != b && a.len() == b.len() && a[..a.len() - 1] == b[..a.len() - 1],
            "$++" | "$.." => is("$") && is(".."),
            "$--" | "$,," => is("$") && is(",,"),
            "$+" | "$." => is("$") && is("."),
            "$-" | "$," => is("$") && is(","),
            ".." => a < b && !b.starts_with(a),
            "." => is("..") && !others().any(|c| self.holds("..", a, c) && self.holds("..", c, b)),
            ",," => self.holds("..", b, a),
            "," => self.holds(".", b, a),
            _ => self.holds(&relation.replace('>', "<"), b, a),
        }
    }

    /// The nodes so related to `from`, in the order in which Tregex tries them.
    fn related(&self, relation: &str, from: usize) -> Vec<usize> {
        let a = &self.0[from].address;
        if let Some(step @ ("." | ",")) = relation.strip_suffix("+(/^A/)") {
            let mut reached = Vec::new();
            self.walk(step, from, &mut reached);
            reached.reverse();
            return reached;
        }
        let mut found: Vec<usize> = (0..self.0.len()).collect();
        found.retain(|&b| self.holds(relation, a, &self.0[b].address));
        if relation.starts_with('>') || matches!(relation, "$++" | "$..") {
            found.reverse();
        } else if matches!(relation, ".." | ",,") {
            found.sort_by_key(|&b| {
                let b = &self.0[b].address;
                let fork = a.iter().zip(b).take_while(|(a, b)| a == b).count();
                (fork, a[fork].abs_diff(b[fork]))
            });
        }
        found
    }

    fn walk(&self, step: &str, from: usize, reached: &mut Vec<usize>) {
        let Some(&highest) = self.related(step, from).first() else {
            return;
        };
        for next in [vec![highest], self.related("<<,", highest)].concat() {
            if !reached.contains(&next) {
                reached.push(next);
                if self.0[next].label.starts_with('A') {
                    self.walk(step, next, reached);
                }
            }
        }
    }

    /// Every way in which the node is the target, in order.
    pub fn fit(&self, target: &Target, node: usize, given: &Solution) -> Vec<Solution> {
        let (label, mut solution) = (&self.0[node].label, given.clone());
        let fits = match &target.description {
            Description::Letter(letter, is_wanted) => label.starts_with(*letter) == *is_wanted,
            Description::Anything => true,
            Description::Digit(variable) => match label.split_once('-') {
                Some((_, digit)) => {
                    let entry = solution.variables.entry(variable.to_string());
                    entry.or_insert(digit.to_owned()) == digit
                }
                None => !given.variables.contains_key(*variable),
            },
            Description::SameNode(name) => given.names.get(name) == Some(&node),
            Description::SameLabel(name) => given
                .names
                .get(name)
                .is_some_and(|&other| self.0[other].label == *label),
        };
        if !fits {
            return Vec::new();
        }
        solution
            .names
            .extend(target.name.clone().map(|name| (name, node)));
        self.meet_all(&target.parts, node, &solution)
    }

    fn meet_all(&self, parts: &[Part], node: usize, given: &Solution) -> Vec<Solution> {
        let mut solutions = vec![given.clone()];
        for part in parts {
            let met = solutions
                .iter()
                .flat_map(|so_far| self.meet(part, node, so_far));
            solutions = met.collect();
            solutions.dedup();
        }
        solutions
    }

    fn meet(&self, part: &Part, node: usize, given: &Solution) -> Vec<Solution> {
        match part {
            Part::Related(relation, target) => {
                let others = self.related(relation, node).into_iter();
                others
                    .flat_map(|other| self.fit(target, other, given))
                    .collect()
            }
            Part::All(parts) => self.meet_all(parts, node, given),
            Part::Any(parts) => parts
                .iter()
                .flat_map(|part| self.meet(part, node, given))
                .collect(),
            Part::Not(part) if self.meet(part, node, given).is_empty() => vec![given.clone()],
            Part::Not(_) => Vec::new(),
            Part::Optional(part) => {
                let mut solutions = self.meet(part, node, given);
                if solutions.is_empty() {
                    solutions.push(given.clone());
                } else if matches!(**part, Part::Related(..)) {
                    solutions.truncate(1);
                }
                solutions
            }
        }
    }
}
