//! A grammar compiled for CKY: numbered symbols, and a trie of the right-hand sides.
//!
//! A *node* is a symbol, or a prefix of right-hand sides such as `DT JJ`. Rules share their
//! prefixes, whatever their left-hand sides. Symbols are numbered first.

use hashbrown::HashMap;

use super::annotate;
use super::grammar::{Grammar, Item};
use super::unary::{Closure, Step};
use super::weight::Weight;

pub(super) struct Symbol {
    /// As the grammar spells it.
    pub name: String,
    /// As a tree shows it. A symbol with none gives its children to its parent.
    pub label: Option<String>,
    /// Whether it stands for a word inside a longer rule, and has no rules itself.
    pub is_word: bool,
}

/// The right-hand side of a compiled rule.
#[derive(Clone, Copy)]
pub(super) enum Body {
    Word,
    Unary(u32),
    /// A node and the last symbol.
    Binary(u32, u32),
}

/// A rule whose right-hand side is one symbol.
#[derive(Clone, Copy)]
pub(super) struct UnaryRule {
    pub rule: usize,
    pub parent: u32,
    pub child: u32,
}

/// A way for a node to go on: with `right` after it, it makes `target`.
#[derive(Clone, Copy)]
pub(super) struct Extension {
    pub right: u32,
    pub target: u32,
    /// The rule that this completes. One past the last rule, if the target is a prefix.
    pub rule: u32,
}

/// One list for each node, laid end to end so that the chart's loops stay in cache.
pub(super) struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Lists<T> {
    fn new(nodes: usize, mut pairs: Vec<(u32, T)>) -> Self {
        pairs.sort_by_key(|(node, _)| *node);
        let starts =
            (0..=nodes as u32).map(|node| pairs.partition_point(|(owner, _)| *owner < node) as u32);
        Lists {
            starts: starts.collect(),
            items: pairs.into_iter().map(|(_, item)| item).collect(),
        }
    }

    #[inline(always)]
    pub fn of(&self, node: u32) -> &[T] {
        &self.items[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}

pub(super) struct Trie {
    pub symbols: Vec<Symbol>,
    pub start: u32,
    /// Each rule's left-hand side and body, in the grammar's order.
    pub rules: Vec<(u32, Body)>,
    pub probabilities: Vec<f64>,
    /// What each prefix is made of: a shorter node and a symbol.
    prefixes: Vec<(u32, u32)>,
    pub extensions: Lists<Extension>,
    /// The rules whose whole right-hand side a prefix is, with their left-hand sides.
    pub completions: Lists<(u32, u32)>,
    /// A symbol's rules, but for those that give one word.
    pub expansions: Lists<u32>,
}

/// The symbols, and each rule's left-hand side and right-hand side by number. A lone word has none.
fn number_symbols<'a>(grammar: &'a Grammar, start: &'a str) -> (Vec<Symbol>, Vec<(u32, Vec<u32>)>) {
    let mut symbols = Vec::new();
    let mut numbers = HashMap::new();
    let mut number = |name: &'a str, is_word: bool| {
        *numbers.entry((name, is_word)).or_insert_with(|| {
            let label = if grammar.annotated && !is_word {
                annotate::undo(name)
            } else {
                Some(name.into())
            };
            symbols.push(Symbol {
                name: name.to_owned(),
                label,
                is_word,
            });
            symbols.len() as u32 - 1
        })
    };
    number(start, false);
    let mut rules = Vec::with_capacity(grammar.rules.len());
    for rule in &grammar.rules {
        let items = if let [Item::Word(_)] = rule.rhs[..] {
            &[]
        } else {
            &rule.rhs[..]
        };
        let lhs = number(&rule.lhs, false);
        let rhs = items.iter().map(|item| match item {
            Item::Symbol(name) => number(name, false),
            Item::Word(word) => number(word, true),
        });
        rules.push((lhs, rhs.collect()));
    }
    symbols[0].label.get_or_insert_with(|| start.to_owned());
    (symbols, rules)
}

impl Trie {
    pub fn new(grammar: &Grammar, start: &str) -> Trie {
        let (symbols, numbered) = number_symbols(grammar, start);
        let mut prefixes = Vec::new();
        let mut prefix_numbers = HashMap::new();
        let mut prefix = |left: u32, right: u32, make: bool| {
            if make && !prefix_numbers.contains_key(&(left, right)) {
                prefix_numbers.insert((left, right), (symbols.len() + prefixes.len()) as u32);
                prefixes.push((left, right));
            }
            prefix_numbers.get(&(left, right)).copied()
        };
        let mut uses = HashMap::<(u32, u32), usize>::new();
        let mut rules = Vec::with_capacity(numbered.len());
        for (lhs, rhs) in numbered {
            let body = match rhs[..] {
                [] => Body::Word,
                [child] => Body::Unary(child),
                [first, ref middle @ .., last] => {
                    let left = middle.iter().fold(first, |left, &next| {
                        prefix(left, next, true).unwrap_or(left)
                    });
                    *uses.entry((left, last)).or_default() += 1;
                    Body::Binary(left, last)
                }
            };
            rules.push((lhs, body));
        }
        let probabilities = grammar.probabilities();
        let (mut extensions, mut completions, mut expansions) =
            (Vec::new(), Vec::new(), Vec::new());
        for (rule, &(lhs, body)) in (0..)
            .zip(&rules)
            .filter(|(rule, _)| probabilities[*rule as usize] > 0.0)
        {
            // A right-hand side that several rules have is put together once, as a prefix.
            if let Body::Binary(left, right) = body {
                match prefix(left, right, uses[&(left, right)] > 1) {
                    Some(whole) => completions.push((whole, (rule, lhs))),
                    None => extensions.push((
                        left,
                        Extension {
                            right,
                            target: lhs,
                            rule,
                        },
                    )),
                }
            }
            if !matches!(body, Body::Word) {
                expansions.push((lhs, rule));
            }
        }
        for (target, &(left, right)) in (symbols.len() as u32..).zip(&prefixes) {
            extensions.push((
                left,
                Extension {
                    right,
                    target,
                    rule: rules.len() as u32,
                },
            ));
        }
        extensions.sort_by_key(|(_, extension)| extension.right);
        let nodes = symbols.len() + prefixes.len();
        Trie {
            extensions: Lists::new(nodes, extensions),
            completions: Lists::new(nodes, completions),
            expansions: Lists::new(symbols.len(), expansions),
            symbols,
            start: 0,
            rules,
            probabilities,
            prefixes,
        }
    }

    pub fn nodes(&self) -> usize {
        self.symbols.len() + self.prefixes.len()
    }

    /// The two parts of a node that is a prefix.
    pub fn prefix(&self, node: u32) -> Option<(u32, u32)> {
        Some(self.prefixes[(node as usize).checked_sub(self.symbols.len())?])
    }

    /// The unary rules that can be used.
    pub fn unary_rules(&self) -> Vec<UnaryRule> {
        let mut unary = Vec::new();
        for (rule, &(parent, body)) in self.rules.iter().enumerate() {
            if let Body::Unary(child) = body
                && self.probabilities[rule] > 0.0
            {
                unary.push(UnaryRule {
                    rule,
                    parent,
                    child,
                });
            }
        }
        unary
    }
}

/// A trie's probabilities in one semiring.
pub(super) struct Weights<W> {
    /// One for each rule, and then 1 for the steps that only make a prefix.
    pub rules: Vec<W>,
    pub closure: Closure<W>,
}

impl<W: Weight> Weights<W> {
    pub fn new(trie: &Trie) -> Self {
        let mut rules: Vec<W> = trie
            .probabilities
            .iter()
            .map(|&p| W::of(p))
            .chain([W::ONE])
            .collect();
        let mut steps = Vec::new();
        for UnaryRule {
            rule,
            parent,
            child,
        } in trie.unary_rules()
        {
            let weight = W::of_unary(trie.probabilities[rule]);
            rules[rule] = weight;
            steps.push(Step {
                parent,
                child,
                weight,
            });
        }
        let closure = Closure::new(trie.symbols.len(), steps.into_iter());
        Weights { rules, closure }
    }
}
