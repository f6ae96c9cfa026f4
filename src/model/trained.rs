//! A model laid out for look-up.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use super::coarse::CoarseGrammar;
use super::damage::damaged;
use super::file;
use super::sections::{CountsSection, NetworkSection, Provenance};
use super::{Confidence, Grammar, Habit, Habits, Inventory, Partition, Reranker, Speller, valid};
use crate::events::{Factor, Headed, Lexicon, Record, Story, Symbols, Word, lower_case};
use crate::heads::HeadRules;
use crate::net::{Encoder, Network, StoredEncoder};
use crate::smooth::{Counts, Tables};
use crate::text::{Conventions, Scripts, fold, narrow};
use crate::{Result, Token};

pub(crate) struct Trained {
    /// The model file, byte for byte.
    pub bytes: Cow<'static, [u8]>,
    pub provenance: Provenance,
    pub rules: HeadRules,
    pub conventions: Arc<Conventions>,
    pub scripts: Scripts,
    pub story: Story,
    pub tables: Tables,
    pub grammar: Grammar,
    /// The coarse grammar of labels, and that of labels and head tags.
    pub coarse: Arc<CoarseGrammar>,
    fine: OnceLock<Arc<CoarseGrammar>>,
    habits: OnceLock<Habits>,
    speller: OnceLock<Speller>,
    /// The log of the share of the story's draws that end in a sentence, once that is measured.
    pub log_completion: OnceLock<f64>,
    pub network: Network,
    pub encoder: Option<Encoder>,
    pub inventory: Option<Inventory>,
    pub reranker: Option<Reranker>,
    pub confidence: Confidence,
}

/// What a file's first section gives.
struct Counted {
    provenance: Provenance,
    rules: HeadRules,
    conventions: Conventions,
    story: Story,
    tables: Tables,
    grammar: Grammar,
}

impl Counted {
    /// Checks everything that is later used as an index, since a file may hold anything.
    fn new(section: CountsSection) -> Result<Self> {
        let (settings, (name, source)) = (section.settings, section.rules);
        let rules = HeadRules::from_source(&name, &source)
            .map_err(|_| damaged("its head rules do not read"))?;
        let conventions = serde_json::from_str(&section.conventions)
            .map_err(|_| damaged("its tokenizer does not read"))?;
        let lexicon = Lexicon::new(section.words, section.frequent);
        if !(1..=3).contains(&settings.model)
            || settings.history > 3
            || lexicon.frequent as usize > lexicon.len()
        {
            return Err(damaged("its settings are impossible"));
        }
        let story = Story {
            settings,
            symbols: Symbols::new(section.symbols, &rules),
            lexicon,
        };
        let rows = section
            .rows
            .unpack()
            .filter(|rows| valid::are_rows(&story, rows));
        let rows = rows.ok_or_else(|| damaged("its counts do not fit its symbols"))?;
        let counts = Counts::new(&settings, story.lexicon.len(), rows);
        let tables = Tables {
            counts,
            weights: section.weights,
        };
        if !valid::has_weights(&tables) {
            return Err(damaged("its weights are impossible"));
        }
        let grammar = Grammar::new(&story, &tables.counts);
        Ok(Counted {
            provenance: section.provenance,
            rules,
            conventions,
            story,
            tables,
            grammar,
        })
    }
}

fn load_network(mut section: NetworkSection) -> Result<(Network, NetworkSection)> {
    let network = Network::load(&section.network);
    let network = network.ok_or_else(|| damaged("its network has the wrong size"))?;
    section.network.values = Vec::new();
    let shape = network.shape;
    let fits = |inventory: &Inventory| {
        inventory.is_valid()
            && (inventory.is_empty() || shape.question > 0 && shape.answers == inventory.answers())
    };
    let states = |encoder: &StoredEncoder| encoder.moments.len();
    let is_sound = section.inventory.as_ref().is_none_or(fits)
        && section.encoder.as_ref().map_or(0, states) == shape.encoder
        && section.confidence.is_valid()
        && section.reranker.is_none_or(|reranker| reranker.is_valid());
    if !is_sound {
        return Err(damaged("what goes with its network does not fit it"));
    }
    Ok((network, section))
}

impl Trained {
    pub fn open(bytes: Cow<'static, [u8]>) -> Result<Trained> {
        let (counted, (network, section)) = file::decode(&bytes, Counted::new, load_network)?;
        Trained::join(counted, network, section, bytes)
    }

    /// A model that has no file, for use in training.
    pub fn of_sections(counts: CountsSection, network: NetworkSection) -> Result<Trained> {
        let (network, section) = load_network(network)?;
        Trained::join(Counted::new(counts)?, network, section, Cow::default())
    }

    fn join(
        counted: Counted,
        network: Network,
        section: NetworkSection,
        bytes: Cow<'static, [u8]>,
    ) -> Result<Trained> {
        let Counted {
            provenance,
            rules,
            conventions,
            story,
            tables,
            grammar,
        } = counted;
        let shape = network.shape;
        if shape.tags != story.symbols.tags || shape.labels != 2 * grammar.classes.width {
            return Err(damaged("its network does not fit its symbols"));
        }
        Ok(Trained {
            coarse: CoarseGrammar::new(
                &story,
                &grammar,
                &tables.counts.rows,
                Partition::by_label(&story, &grammar),
            )
            .into(),
            scripts: Scripts::of(&story.lexicon.text),
            fine: OnceLock::new(),
            habits: OnceLock::new(),
            speller: OnceLock::new(),
            log_completion: OnceLock::new(),
            encoder: section.encoder.as_ref().map(Encoder::open).transpose()?,
            inventory: section.inventory,
            reranker: section.reranker,
            confidence: section.confidence,
            bytes,
            provenance,
            rules,
            conventions: conventions.into(),
            story,
            tables,
            grammar,
            network,
        })
    }

    /// Those of a word with a tag, for each label's class, if the word is frequent.
    pub fn habits(&self, leaf: &Headed) -> Option<&[Habit]> {
        self.habits.get_or_init(|| Habits::new(self)).of(self, leaf)
    }

    pub fn fine(&self) -> &Arc<CoarseGrammar> {
        let Trained {
            story,
            grammar,
            tables,
            ..
        } = self;
        let classes = || Partition::by_label_and_tag(story, grammar);
        self.fine.get_or_init(|| {
            CoarseGrammar::new(story, grammar, &tables.counts.rows, classes()).into()
        })
    }

    /// Whether any phrase's label passes the test.
    pub fn has_label(&self, test: impl Fn(&str) -> bool) -> bool {
        self.grammar.classes.names().any(test)
    }

    /// A token, folded. Where the model knows only its narrow form, as `,` for `，`, it is that. A
    /// negative number that it does not know is read without its sign, which few treebanks have.
    pub fn known_spelling<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let is_rare = |spelling: &str| self.story.lexicon.word(&lower_case(spelling)).is_rare();
        let unsigned = text.strip_prefix(['-', '−']);
        let unsigned =
            unsigned.filter(|it| it.starts_with(|c: char| c.is_ascii_digit()) && is_rare(text));
        match fold(unsigned.unwrap_or(text)) {
            folded if folded.is_ascii() || !is_rare(&folded) || is_rare(&narrow(&folded)) => folded,
            folded => narrow(&folded).into(),
        }
    }

    /// A word that the user asks about: as it is spelt if the lexicon has that, or else in its usual form.
    pub fn word(&self, text: &str) -> Word {
        let (lexicon, spelling) = (&self.story.lexicon, self.known_spelling(text));
        Some(lexicon.word(&spelling))
            .filter(|word| !word.is_rare())
            .unwrap_or_else(|| lexicon.word(&lexicon.usual_form(&spelling)))
    }

    /// The forms under which a sentence's tokens are looked up.
    pub fn forms(&self, tokens: &[Token]) -> Vec<String> {
        let folded: Vec<_> = tokens
            .iter()
            .map(|token| self.known_spelling(token.text()))
            .collect();
        self.story
            .lexicon
            .forms(&folded)
            .into_iter()
            .map(Cow::into_owned)
            .collect()
    }

    pub fn speller(&self) -> &Speller {
        self.speller
            .get_or_init(|| Speller::new(&self.story, &self.tables.counts.rows))
    }

    /// The probability of one factor of a step that the story allows.
    #[inline]
    pub fn probability(&self, factor: Factor, record: &Record) -> f64 {
        let uniform = self.grammar.uniform(factor, record);
        self.tables.probability(factor, 0, record, uniform)
    }
}
