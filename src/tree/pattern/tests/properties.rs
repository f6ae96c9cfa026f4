//! Random patterns on random trees.

use fastrand::Rng;
use proptest::prelude::*;

use super::reference::{Description, Part, Places, Solution, Target};
use crate::testing::seeded;
use crate::{Match, Pattern, Tree};

const RELATIONS: &str = "< > << >> <, >, <- >- <` >` <: >: <# ># <<, >>, <<- >>- <<` >>` <<: >>: \
    <<# >># <2 >2 <-2 >-2 <<< <<<2 <<<-1 $ $++ $-- $+ $- $.. $,, $. $, .. ,, . , == <= : \
    <+(/^A/) >+(/^A/) .+(/^A/) ,+(/^A/)";
/// These lead to many nodes, so that there is something to go back to.
const WIDE_RELATIONS: [&str; 6] = ["<", "<<", ">>", "$", "..", ":"];

fn random_label(random: &mut Rng) -> String {
    format!(
        "{}{}",
        ["A", "B"][random.usize(..2)],
        ["", "-1", "-2"][random.usize(..3)]
    )
}

fn random_tree(random: &mut Rng, depth: usize) -> Tree {
    if depth == 0 {
        return Tree::leaf(random_label(random), random_label(random));
    }
    let mut tree = Tree::phrase(random_label(random), Vec::new());
    for _ in 0..random.usize(1..=3) {
        let depth = random.usize(..depth);
        tree.children.push(random_tree(random, depth));
    }
    tree.head = Some(random.usize(..tree.children.len()));
    tree
}

struct Generator {
    random: Rng,
    /// How many more relations the pattern may have.
    room: usize,
    /// Those that may be referred to.
    names: Vec<String>,
    is_under_negation: bool,
}

impl Generator {
    fn target(&mut self, parts: usize) -> Target {
        let known = self.random.choice(&self.names).cloned();
        let description = match (self.random.u8(..8), known) {
            (0 | 1, Some(name)) => Description::SameNode(name),
            (2, Some(name)) => Description::SameLabel(name),
            (3, _) => Description::Digit(["i", "j"][self.random.usize(..2)]),
            (4 | 5, _) => Description::Letter(self.random.char('A'..='B'), self.random.bool()),
            _ => Description::Anything,
        };
        let is_named = !self.is_under_negation
            && !matches!(description, Description::SameNode(_))
            && self.random.bool();
        let name = is_named.then(|| format!("n{}", self.names.len()));
        self.names.extend(name.clone());
        let mut target = Target {
            description,
            name,
            parts: Vec::new(),
        };
        while target.parts.len() < parts && self.room > 0 {
            target.parts.push(self.part());
        }
        target
    }

    fn part(&mut self) -> Part {
        match self.random.u8(..7) {
            0 => {
                let was_under_negation = std::mem::replace(&mut self.is_under_negation, true);
                let part = self.group();
                self.is_under_negation = was_under_negation;
                Part::Not(part.into())
            }
            1 => Part::Optional(self.group().into()),
            _ => self.group(),
        }
    }

    fn group(&mut self) -> Part {
        let choice = if self.room < 2 {
            2
        } else {
            self.random.u8(..8)
        };
        if choice == 0 {
            return Part::All(vec![self.part(), self.part()]);
        }
        if choice == 1 {
            // Both choices give the same names, as far as they go.
            let before = self.names.clone();
            let first = self.part();
            let after_first = std::mem::replace(&mut self.names, before);
            let second = self.part();
            if after_first.len() > self.names.len() {
                self.names = after_first;
            }
            return Part::Any(vec![first, second]);
        }
        self.room = self.room.saturating_sub(1);
        let relations: Vec<_> = if self.random.bool() {
            RELATIONS.split(' ').collect()
        } else {
            WIDE_RELATIONS.into()
        };
        let relation = relations[self.random.usize(..relations.len())];
        let parts = self.random.usize(..5).saturating_sub(2);
        Part::Related(relation, self.target(parts))
    }
}

fn write_target(target: &Target) -> String {
    let description = match &target.description {
        Description::Letter(letter, true) => format!("@{letter}"),
        Description::Letter(letter, false) => format!("!/^{letter}/"),
        Description::Anything => "__".to_owned(),
        Description::Digit(variable) => format!(r"/^.(?:-(\d))?/#1%{variable}"),
        Description::SameNode(name) => format!("={name}"),
        Description::SameLabel(name) => format!("~{name}"),
    };
    let name = target.name.iter().map(|name| format!("={name}"));
    let name: String = name.collect();
    format!("({description}{name} {})", write_parts(&target.parts, " "))
}

fn write_parts(parts: &[Part], joint: &str) -> String {
    parts.iter().map(write_part).collect::<Vec<_>>().join(joint)
}

fn write_part(part: &Part) -> String {
    match part {
        Part::Related(relation, target) => format!("{relation} {}", write_target(target)),
        Part::All(parts) => format!("({})", write_parts(parts, " & ")),
        Part::Any(parts) => format!("[{}]", write_parts(parts, " | ")),
        Part::Not(part) => format!("!{}", write_part(part)),
        Part::Optional(part) => format!("?{}", write_part(part)),
    }
}

/// The place of a match's node in a list that has the words too.
fn place(found: &Match, tree: &Tree) -> usize {
    let before = tree.nodes().take(found.number());
    let words = before.filter(|node| node.word.is_some()).count();
    found.number() + words + usize::from(found.is_word())
}

fn solution(found: &Match, tree: &Tree) -> Solution {
    let mut solution = Solution::default();
    for (name, node) in found.names() {
        solution.names.insert(name.into(), place(node, tree));
    }
    for (name, string) in found.variables() {
        solution.variables.insert(name.into(), string.into());
    }
    solution
}

proptest! {
    #![proptest_config(seeded(3_000))]

    #[test]
    fn finds_what_brute_force_finds(seed: u64) {
        let mut random = Rng::with_seed(seed);
        let tree = random_tree(&mut random, 3);
        let (room, names) = (random.usize(1..=6), Vec::new());
        let target = Generator { random, room, names, is_under_negation: false }.target(room);

        let places = Places::of(&tree);
        let first = |node| places.fit(&target, node, &Solution::default()).into_iter().next();
        let expected = (0..places.0.len()).filter_map(|node| Some((node, first(node)?)));

        let pattern: Pattern = write_target(&target).parse().unwrap();
        let found = pattern.find(&tree).unwrap();
        let found = found.iter().map(|found| (place(found, &tree), solution(found, &tree)));
        let (found, expected): (Vec<_>, Vec<_>) = (found.collect(), expected.collect());
        prop_assert_eq!(found, expected, "{} in {}", pattern, tree);
    }

    #[test]
    fn any_text_is_searched_or_pointed_at(
        text in r"(A|é|__|=a|~a|#1%i|/\(.\)/|<\.\.\.|[-<>$.,:+#|&!?@(){};/\\12 \n\[\]]){0,12}"
    ) {
        let tree = random_tree(&mut Rng::with_seed(1), 3);
        match text.parse::<Pattern>() {
            Ok(pattern) => prop_assert!(pattern.find(&tree).is_ok()),
            Err(error) => prop_assert!(error.to_string().ends_with('^')),
        }
    }
}
