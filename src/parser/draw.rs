//! The story told forwards: drawing a tree from the root down.
//!
//! Each choice is among those that the chart would try, by the probability that the chart would give
//! it. Back-off leaves a little for choices that are not tried, such as a verb as the head child of a
//! phrase whose head word is a noun. A draw that makes one has come to a dead end. So a derivation is
//! drawn as often as its probability says, divided by the share of draws that are completed.

use std::cmp::Reverse;

use fastrand::Rng;
use hashbrown::HashMap;

use crate::events::{
    BOUNDARY, Factor, Field, Headed, Label, NONE, Record, Side, Story, Subcat, Word,
};
use crate::heads::{Node, Variant};
use crate::model::Trained;
use crate::prune::Words;
use crate::sample::{Failure, MOST_NODES};
use crate::{Model, Parse, Samples, Token};

/// Estimating the share of completed draws stops after `DRAWS` draws, or `WORK` probabilities.
const DRAWS: usize = 40_000;
const WORK: usize = 2_000_000;

type Drawn<T> = Result<T, Failure>;

/// What can be chosen, the commonest first.
struct Choices {
    roots: Vec<(Label, u32)>,
    /// By parent.
    modifiers: HashMap<u32, Vec<(Label, u32)>>,
    /// By tag.
    words: Vec<Vec<u32>>,
}

impl Choices {
    fn new(model: &Trained) -> Self {
        let Trained {
            story,
            grammar,
            tables,
            ..
        } = model;
        let mut counts = HashMap::<[u32; 3], u64>::new();
        for (step, &count) in tables
            .counts
            .rows
            .steps
            .iter()
            .zip(&tables.counts.rows.step_counts)
        {
            let key = [Field::Parent, Field::Modifier, Field::ModifierTag].map(|field| step[field]);
            *counts.entry(key).or_default() += u64::from(count);
        }
        let sorted = |parent: u32, mut all: Vec<(Label, u32)>| {
            all.sort_by_cached_key(|(label, tag)| Reverse(counts.get(&[parent, label.0, *tag])));
            all
        };
        let tags = 0..story.symbols.tags as u32;
        let phrases = grammar
            .root_phrases()
            .into_iter()
            .flat_map(|label| tags.clone().map(move |tag| (label, tag)));
        let roots = phrases.chain(tags.clone().map(|tag| (Label::marked(tag, 0), tag)));
        let mut words = vec![vec![BOUNDARY]; story.symbols.tags];
        for (word, tags) in (0..).zip(&grammar.word_tags) {
            tags.iter()
                .for_each(|&(tag, _)| words[tag as usize].push(word));
        }
        let parents = tags.end..story.symbols.len() as u32;
        Choices {
            roots: sorted(NONE, roots.collect()),
            modifiers: parents
                .map(|parent| {
                    (
                        parent,
                        sorted(parent, grammar.modifier_outcomes(story).collect()),
                    )
                })
                .collect(),
            words,
        }
    }
}

struct Draw<'a> {
    model: &'a Trained,
    choices: &'a Choices,
    rng: &'a mut Rng,
    /// The words in the order in which they were drawn. Until the end, a leaf's token is a place here.
    spellings: Vec<String>,
    nodes: usize,
    logprob: f64,
    /// How many choices have been weighed.
    work: usize,
}

/// A node whose label, tag and word are chosen, with the place of that word's spelling.
type Begun = (Headed, usize);

impl Draw<'_> {
    fn choose<T>(
        &mut self,
        options: impl IntoIterator<Item = T>,
        probability: impl Fn(&T) -> f64,
    ) -> Drawn<T> {
        let mut rest = self.rng.f64();
        for option in options {
            let own = probability(&option);
            (rest, self.work) = (rest - own, self.work + 1);
            if rest < 0.0 {
                self.logprob += own.ln();
                return Ok(option);
            }
        }
        Err(Failure::DeadEnd)
    }

    /// Chooses a label and a tag, and then the word. There is nothing after STOP.
    fn begin(
        &mut self,
        factor: Factor,
        context: &Record,
        options: impl Iterator<Item = (Label, u32)>,
    ) -> Drawn<Option<Begun>> {
        let (model, lexicon) = (self.model, &self.model.story.lexicon);
        let step = |(label, tag): (Label, u32)| {
            context
                .with(Field::Modifier, label.0)
                .with(Field::ModifierTag, tag)
        };
        let (label, tag) = self.choose(options, |&it| model.probability(factor, &step(it)))?;
        if tag == BOUNDARY {
            return Ok((label != Label::STOP).then(|| (Story::trace(label.symbol()), 0)));
        }
        let of_word = |&word: &u32| {
            model.probability(
                Factor::Word,
                &step((label, tag)).with(Field::ModifierWord, word),
            )
        };
        let spelling =
            match self.choose(self.choices.words[tag as usize].iter().copied(), of_word)? {
                BOUNDARY => {
                    let word = model
                        .speller()
                        .draw(lexicon, tag, self.rng)
                        .ok_or(Failure::DeadEnd)?;
                    self.logprob += model.speller().logprob(lexicon, tag, &word);
                    word
                }
                word => lexicon.spelling(word).to_owned(),
            };
        let word: Word = lexicon.word(&spelling);
        self.spellings.push(spelling);
        Ok(Some((
            Headed {
                label,
                ..model.story.leaf(tag, word)
            },
            self.spellings.len() - 1,
        )))
    }

    /// The node with all below it, and whether it holds a verb.
    fn expand(&mut self, (own, token): Begun, grandparent: u32) -> Drawn<(Node, bool)> {
        let (model, story) = (self.model, &self.model.story);
        let (label, symbol) = (own.label, &story.symbols[own.label.symbol()]);
        let mut node = Node {
            label: symbol.name.as_str().into(),
            variant: symbol.variant,
            complement: label.is_complement(),
            gap: label.gap(),
            ..Node::default()
        };
        self.nodes += 1;
        match symbol.variant {
            _ if self.nodes > MOST_NODES => return Err(Failure::TooLarge),
            Variant::Tag if label.symbol() != own.tag => return Err(Failure::DeadEnd),
            Variant::Tag => return Ok((Node { token, ..node }, own.holds_verb)),
            Variant::Trace => return Ok((node, false)),
            _ => {}
        }
        let projections = model.grammar.projections.iter().filter(|it| {
            it.parent == Label::new(label.symbol(), false, label.gap())
                && it.roles[usize::from(label.is_complement())]
                && it
                    .grandparents
                    .iter()
                    .any(|&(above, _)| above == NONE || above == grandparent)
        });
        let expansions = projections.map(|it| {
            (
                it,
                story.expansion(
                    label,
                    grandparent,
                    &Headed {
                        label: it.head,
                        ..own
                    },
                    it.gap_goes,
                ),
            )
        });
        let (projection, expansion) = self.choose(expansions, |(_, step)| {
            let factors = [Factor::Head, Factor::Gap]
                .into_iter()
                .filter(|it| it.applies_to(step));
            factors
                .map(|factor| model.probability(factor, step))
                .product()
        })?;
        let (head, mut holds_verb) = self.expand(
            (
                Headed {
                    label: projection.head,
                    ..own
                },
                token,
            ),
            label.symbol(),
        )?;
        node.children.push(head);
        for side in [Side::Left, Side::Right] {
            let (factor, mut frame) = (Factor::frame(side), Subcat(0));
            if story.has_frames(label.symbol()) {
                let of_frame = |frame: &&Subcat| {
                    model.probability(factor, &expansion.with(factor.outcome()[0], frame.0))
                };
                frame = *self.choose(&projection.frames[side as usize], of_frame)?;
            }
            let mut context = story.first_context(&expansion, side, frame);
            while let Some(begun) = self.begin_modifier(&context)? {
                let (modifier, own_verb) = self.expand(begun, label.symbol())?;
                context = story.next_context(
                    &context,
                    &Headed {
                        holds_verb: own_verb,
                        ..begun.0
                    },
                );
                holds_verb |= own_verb;
                node.insert(
                    if side == Side::Left {
                        0
                    } else {
                        node.children.len()
                    },
                    modifier,
                );
            }
        }
        Ok((node, holds_verb && !story.is_base(label.symbol())))
    }

    fn begin_modifier(&mut self, context: &Record) -> Drawn<Option<Begun>> {
        let (symbols, frame) = (&self.model.story.symbols, context.frame());
        let all = self.choices.modifiers[&context[Field::Parent]]
            .iter()
            .copied();
        let allowed = all.filter(|&(label, _)| match label {
            Label::STOP => frame == Subcat(0),
            label => frame.holds(symbols.demand(label)),
        });
        self.begin(Factor::Modifier, context, allowed)
    }

    /// A tree with its tokens.
    fn sentence(&mut self) -> Drawn<(Node, Vec<Token>)> {
        fn number(node: &mut Node, spellings: &[String], tokens: &mut Vec<Token>) {
            if node.is_word() {
                tokens.push(Token::new(&spellings[node.token]));
                node.token = tokens.len() - 1;
            }
            node.children
                .iter_mut()
                .for_each(|child| number(child, spellings, tokens));
        }
        let begun = self.begin(
            Factor::Root,
            &Record::EMPTY,
            self.choices.roots.iter().copied(),
        )?;
        let (mut root, _) = self.expand(begun.ok_or(Failure::DeadEnd)?, BOUNDARY)?;
        let (mut tokens, mut words) = (Vec::new(), Words::default());
        number(&mut root, &self.spellings, &mut tokens);
        // It must be read as it was drawn: not with a comma at its end, or a capital that tells nothing.
        words.read_by_counts(self.model, &tokens);
        if words.kept.len() < tokens.len()
            || !self
                .model
                .forms(&tokens)
                .iter()
                .eq(tokens.iter().map(Token::text))
        {
            Err(Failure::DeadEnd)
        } else {
            Ok((root, tokens))
        }
    }
}

fn start<'a>(model: &'a Trained, choices: &'a Choices, rng: &'a mut Rng) -> Draw<'a> {
    Draw {
        model,
        choices,
        rng,
        spellings: Vec::new(),
        nodes: 0,
        logprob: 0.0,
        work: 0,
    }
}

/// The log of the share of draws that meet no dead end. One such draw is assumed, so that it is
/// finite. It is the same in every run.
pub(super) fn log_completion(model: &Trained) -> f64 {
    *model.log_completion.get_or_init(|| {
        let (choices, mut rng) = (Choices::new(model), Rng::with_seed(1997));
        let (mut draws, mut dead_ends, mut work) = (1, 0, 0);
        while draws < DRAWS && work < WORK {
            let mut draw = start(model, &choices, &mut rng);
            dead_ends += usize::from(matches!(draw.sentence(), Err(Failure::DeadEnd)));
            (draws, work) = (draws + 1, work + draw.work);
        }
        (1.0 - dead_ends as f64 / draws as f64).ln()
    })
}

impl Model {
    /// Draws trees from the model, the same ones for the same seed. Their words are those that the
    /// story generates: with capitals only on names, and no quotation marks or final marks.
    ///
    /// ```
    /// let model = collins::Model::builtin("3")?;
    /// let draw = |seed| Vec::from_iter(model.sample(seed).take(3).map(|it| it.to_string()));
    /// assert_eq!(draw(1), draw(1));
    /// assert_ne!(draw(1), draw(2));
    /// # Ok::<(), collins::Error>(())
    /// ```
    pub fn sample(&self, seed: u64) -> Samples {
        let (model, choices) = (self.0.clone(), Choices::new(&self.0));
        let draw = move |rng: &mut Rng| {
            let mut draw = start(&model, &choices, rng);
            let (root, tokens) = draw.sentence()?;
            let words: Vec<&str> = tokens.iter().map(Token::text).collect();
            let mut tree = model.rules.restore(root, &words, &vec![""; words.len()]);
            tree.locate([]);
            Ok(Parse {
                logprob: Some(draw.logprob),
                ..Parse::of_tree(tree, None).with_rules(&model.rules)
            })
        };
        Samples::new(seed, Box::new(draw))
    }
}
