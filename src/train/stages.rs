//! The stages of training, in order.

use std::sync::Arc;

use super::corpus::Corpus;
use super::counts::{Counted, Counter};
use super::held_out::Division;
use super::{Trainer, network};
use crate::model::{Classes, CountsSection, NetworkSection, PackedRows, Provenance, file};
use crate::net::Pretrained;
use crate::smooth::{Rows, Weights};
use crate::{Error, Model, Result};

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
    let reused = trainer.network.as_ref();
    let reused = reused
        .map(|model| reuse_network(model, &counter))
        .transpose()?;
    trainer.report("counting", 0.0)?;
    let division = Division::new(corpus.gold, trainer.rerank || pretrained.is_some());
    let Counted {
        all: rows,
        blind,
        parts,
    } = counter.count_all(&division, trainer.folds);
    let blind = PackedRows::new(&blind);
    tracing::info!(
        steps = rows.steps.len(),
        rows = rows.rows.len(),
        "counted the events"
    );
    trainer.report("fitting the weights", 0.0)?;
    let (weights, rows) = counter.fit(rows, parts, trainer.smoothing);
    let counts = counts_section(trainer, corpus, &counter, rows, weights);
    tracing::info!("fitted the weights");
    let network = match reused {
        Some(network) => network,
        None => {
            let blind = CountsSection {
                rows: blind,
                ..counts.clone()
            };
            network::train(trainer, &counter, &division, blind, pretrained)?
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

fn reuse_network(model: &Model, counter: &Counter) -> Result<NetworkSection> {
    let (own, other) = (&counter.story.symbols, &model.0.story.symbols);
    if !own.tag_names().eq(other.tag_names())
        || !Classes::new(own).is_like(&model.0.grammar.classes)
    {
        let cause = "the network cannot be reused, since it was trained on other tags or labels";
        return Err(Error::options(cause));
    }
    Ok(file::decode(model.as_bytes(), |_| Ok(()), Ok)?.1)
}
