//! The stages of training, in order.

use std::sync::Arc;

use super::corpus::Corpus;
use super::counts::Counter;
use super::examples::Examples;
use super::held_out::HeldOutTrees;
use super::network::Design;
use super::{Trainer, calibration, held_out};
use crate::model::file::{self, CountsSection, NetworkSection, Provenance};
use crate::model::{Classes, Confidence, PackedRows, Reranker, Trained};
use crate::net::{Calibration, Learner, Network, Pretrained, Shape};
use crate::smooth::{Rows, Weights};
use crate::{Error, Model, Parser, Result};

/// How far the network's schedule has gone when it is calibrated. Only then does it see the
/// held-out trees, and from then on gold trees make up half of what it sees.
const BLIND_SHARE: f64 = 0.85;
/// Before that, gold trees make up at least one in this many.
const GOLD_ONE_IN: u64 = 6;

pub(super) fn run(
    trainer: &Trainer,
    corpus: &Corpus,
    pretrained: Option<Arc<Pretrained>>,
) -> Result<Vec<u8>> {
    trainer.report("preparing trees", 0.0)?;
    let counter = Counter::new(
        corpus,
        trainer.settings,
        corpus.symbols(trainer.settings.model)?,
    );
    let borrowed = trainer
        .network
        .as_ref()
        .map(|model| borrow_network(model, &counter))
        .transpose()?;
    trainer.report("counting", 0.0)?;
    let (seen, unseen) = held_out::divide(corpus.gold);
    let blind = counter.count_silver().merged(counter.count(&seen));
    let rows = blind.clone().merged(counter.count(&unseen)).into_rows();
    let blind = PackedRows::new(&blind.into_rows());
    tracing::info!(
        steps = rows.steps.len(),
        rows = rows.rows.len(),
        "counted the events"
    );
    trainer.report("fitting the weights", 0.0)?;
    let (weights, rows) = counter.fit(rows, trainer.smoothing, trainer.folds);
    let counts = counts_section(trainer, corpus, &counter, rows, weights);
    tracing::info!("fitted the weights");
    let network = match borrowed {
        Some(network) => network,
        None => {
            let blind = CountsSection {
                rows: blind,
                ..counts.clone()
            };
            train_network(trainer, corpus, &counter, blind, pretrained)?
        }
    };
    trainer.report("writing", 0.0)?;
    file::encode(&counts, &network)
}

fn counts_section(
    trainer: &Trainer,
    corpus: &Corpus,
    counter: &Counter,
    rows: Rows,
    weights: Vec<Weights>,
) -> CountsSection {
    let (rules, story) = (corpus.rules, &counter.story);
    CountsSection {
        provenance: Provenance {
            source: trainer.source.clone(),
            gold: corpus.amount(0..corpus.gold),
            silver: corpus.amount(corpus.silver()),
            silver_divisor: counter.silver_divisor,
            smoothing: trainer.smoothing,
            folds: trainer.folds.min(corpus.gold) as u64,
        },
        settings: story.settings,
        rules: (rules.name().to_owned(), rules.source().to_owned()),
        conventions: serde_json::to_string(&corpus.conventions()).unwrap_or_default(),
        symbols: story
            .symbols
            .iter()
            .map(|(_, symbol)| (symbol.name.clone(), symbol.variant))
            .collect(),
        words: story.lexicon.text.clone(),
        frequent: story.lexicon.frequent,
        rows: PackedRows::new(&rows),
        weights,
    }
}

fn borrow_network(model: &Model, counter: &Counter) -> Result<NetworkSection> {
    let (own, other) = (&counter.story.symbols, &model.0.story.symbols);
    if !own.tag_names().eq(other.tag_names())
        || !Classes::new(own).is_like(&model.0.grammar.classes)
    {
        let cause = "the network cannot be reused, since it was trained on other tags or labels";
        return Err(Error::options(cause));
    }
    Ok(file::decode(model.as_bytes(), |_| Ok(()), Ok)?.1)
}

/// `blind` has the counts of all but the held-out trees.
fn train_network(
    trainer: &Trainer,
    corpus: &Corpus,
    counter: &Counter,
    blind: CountsSection,
    pretrained: Option<Arc<Pretrained>>,
) -> Result<NetworkSection> {
    let design = Design::choose(corpus, trainer.rerank, pretrained.is_some());
    let reranks = trainer.rerank || pretrained.is_some();
    let (symbols, inventory) = (&counter.story.symbols, corpus.inventory());
    let vocabulary = design.vocabulary(corpus);
    let mut examples = Examples::new(corpus, symbols, &inventory, &vocabulary, design.questioned);
    let progress = |done| trainer.report("running the encoder", done);
    let encoder = pretrained
        .map(|pretrained| examples.encode(pretrained, &progress))
        .transpose()?;
    let shape = Shape {
        tags: symbols.tags,
        labels: 2 * examples.classes.width,
        encoder: encoder
            .as_ref()
            .map_or(0, |encoder| encoder.stored.moments.len()),
        question: if inventory.is_empty() {
            0
        } else {
            design.shape.question
        },
        answers: inventory.answers(),
        ..design.shape
    };
    tracing::info!(
        ?shape,
        tokens = design.schedule.tokens,
        "training the network"
    );
    let mut rng = fastrand::Rng::with_seed(1997);
    let mut learner = Learner::new(
        Network::random(shape, vocabulary, &mut rng),
        design.schedule,
        rng,
    );
    let example = |sentence, rng: &mut fastrand::Rng| examples.varied(sentence, rng);
    let progress = |done| trainer.report("training the network", done);
    let (gold, silver) = (
        corpus.amount(0..corpus.gold).words,
        corpus.amount(corpus.silver()).words,
    );
    let (seen, unseen) = held_out::divide(corpus.gold);

    let repeats = silver.div_ceil((GOLD_ONE_IN - 1) * gold).max(1) as usize;
    let lessons = examples.lessons(seen.repeat(repeats).into_iter().chain(corpus.silver()));
    learner.learn(&lessons, &example, BLIND_SHARE, &progress)?;

    let calibration: Calibration = calibration::calibrate(&learner.network, &examples, &unseen);
    tracing::info!(?calibration, "calibrated the network");
    learner.network.calibration = calibration;
    let mut section = NetworkSection {
        network: learner.network.store(),
        encoder: encoder.as_ref().map(|encoder| encoder.stored.clone()),
        inventory: Some(inventory.clone()),
        reranker: None,
        confidence: Confidence::PRIOR,
    };
    let progress_of_parsing = |done| trainer.report("parsing held-out trees", done);
    let held_out = HeldOutTrees {
        corpus,
        sentences: &unseen,
        progress: &progress_of_parsing,
    };
    let parser = |section: NetworkSection| -> Result<Parser> {
        Ok(Parser::new(&Model(Arc::new(Trained::of_sections(
            blind.clone(),
            section,
        )?))))
    };
    if reranks {
        let first_guess = NetworkSection {
            reranker: Some(Reranker::PRIOR),
            ..section.clone()
        };
        section.reranker = Some(held_out.fit_reranker(parser(first_guess)?)?);
    } else {
        // A reranker weighs the odds in full, so it would not choose what doubt lets through.
        learner.network.calibration.doubt = held_out.fit_doubt(|doubt| {
            let mut doubting = section.clone();
            doubting.network.calibration.doubt = doubt;
            parser(doubting)
        })?;
        section.network.calibration = learner.network.calibration;
    }
    section.confidence = held_out.fit_confidence(parser(section.clone())?)?;
    tracing::info!(reranker = ?section.reranker, confidence = ?section.confidence, "parsed the held-out trees");

    let repeats = silver.div_ceil(gold).max(1) as usize;
    let gold = (0..repeats).flat_map(|_| 0..corpus.gold);
    learner.learn(
        &examples.lessons(gold.chain(corpus.silver())),
        &example,
        1.0,
        &progress,
    )?;
    tracing::info!("trained the network");
    Ok(NetworkSection {
        network: learner.network.store(),
        ..section
    })
}
