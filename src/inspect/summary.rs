//! What a model file holds.

use std::fmt::Write;

use serde_json::{Map, Value, json};

use super::event::level_name;
use crate::Model;
use crate::events::FACTORS;
use crate::render::visible;
use crate::smooth::{BUCKETS, Smoothing, Totals, Weights};

/// An answer, for a terminal and for a program.
#[derive(Clone, Debug)]
pub struct Report {
    /// Lines of text.
    pub text: String,
    /// The same facts.
    pub json: Value,
}

/// The model's settings, data and sizes, and each level's counts and weights.
pub fn summary(model: &Model) -> Report {
    let loaded = &*model.0;
    let (story, data, net) = (&loaded.story, &loaded.provenance, &loaded.net);
    let (settings, symbols, lexicon) = (story.settings, &story.symbols, &story.lexicon);
    let (smoothing, how) = match data.smoothing {
        Smoothing::Deleted => (
            "deleted",
            format!("deleted interpolation, {} folds", data.folds),
        ),
        Smoothing::WittenBell => ("witten-bell", "Witten-Bell".to_owned()),
    };
    let (version, bytes, labels) = (
        crate::model::version(model.as_bytes()),
        model.as_bytes().len(),
        symbols.len() - symbols.tags,
    );
    let features: Option<Map<String, Value>> = loaded.reranker.map(|reranker| {
        reranker
            .named_weights()
            .map(|(name, weight)| (name.to_owned(), weight.into()))
            .collect()
    });
    let weighted = loaded
        .reranker
        .iter()
        .flat_map(|reranker| reranker.named_weights())
        .map(|(name, weight)| format!("{weight:.2} × {name}"));
    let mut text = String::new();
    for (name, value) in [
        ("kind", format!("Collins Model {}", settings.model)),
        ("file", format!("format version {version}, {bytes} bytes")),
        (
            "trained on",
            format!(
                "{} trees, {} words: {}",
                data.trees, data.words, data.source
            ),
        ),
        ("head rules", loaded.rules.name().to_owned()),
        ("smoothing", how),
        (
            "history",
            format!(
                "{} earlier modifiers, {} grandparent",
                settings.history,
                if settings.grandparent {
                    "with the"
                } else {
                    "no"
                }
            ),
        ),
        (
            "reranker",
            weighted
                .reduce(|sum, term| sum + " + " + &term)
                .unwrap_or("none".to_owned()),
        ),
        (
            "vocabulary",
            format!(
                "{} words, {} of them frequent",
                lexicon.words.len(),
                lexicon.frequent
            ),
        ),
        (
            "symbols",
            format!(
                "{} tags, {labels} labels, {} frames",
                symbols.tags,
                loaded.grammar.frames.len()
            ),
        ),
        ("tagger", format!("{} weights", net.parameters())),
    ] {
        let _ = writeln!(text, "{name:12}{}", visible(&value));
    }
    let _ = writeln!(
        text,
        "\n{:12}{:7}{:40}{:>9}{:>9}{:>8}",
        "factor", "level", "conditioned on", "contexts", "events", "mean λ"
    );
    let mut factors = Vec::new();
    for factor in FACTORS {
        let (table, mut levels) = (loaded.table(factor), Vec::new());
        for (place, (level, (contexts, events))) in table
            .counts
            .levels
            .iter()
            .zip(table.counts.sizes())
            .enumerate()
        {
            let weigh = |(sum, all): (f64, f64), totals: Totals| {
                (
                    sum + f64::from(totals.count) * table.weights.lambda(factor, place, totals),
                    all + f64::from(totals.count),
                )
            };
            let (sum, tokens) = level.all_totals().fold((0.0, 0.0), weigh);
            if contexts > 0 {
                let (name, mean) = (level_name(&level.fields), sum / tokens);
                let _ = writeln!(
                    text,
                    "{:12}{:<7}{name:40}{contexts:9}{events:9}{mean:8.3}",
                    factor.name(),
                    place + 1
                );
                levels.push(json!({"level": place + 1, "context": name, "contexts": contexts, "events": events, "tokens": tokens as u64, "mean_lambda": mean}));
            }
        }
        factors.extend(
            (!levels.is_empty()).then(|| json!({"factor": factor.name(), "levels": levels})),
        );
    }
    let json = json!({
        "model": settings.model,
        "format_version": version,
        "bytes": bytes,
        "settings": {
            "head_rules": loaded.rules.name(), "smoothing": smoothing, "folds": data.folds,
            "history": settings.history, "grandparent": settings.grandparent, "reranker": features,
        },
        "training": {"source": data.source, "trees": data.trees, "words": data.words},
        "vocabulary": lexicon.words.len(),
        "frequent_words": lexicon.frequent,
        "tags": symbols.tags,
        "labels": labels,
        "frames": loaded.grammar.frames.len(),
        "tagger_weights": net.parameters(),
        "distributions": factors,
        "weights": weights(model).json,
    });
    Report { text, json }
}

/// The fitted λ of each bucket that some context falls in.
pub fn weights(model: &Model) -> Report {
    let mut text = format!(
        "{:12}{:7}{:>7}{:>8}{:>10}{:>8}\n",
        "factor", "level", "f ≥", "f/u ≥", "contexts", "λ"
    );
    let mut rows = Vec::new();
    for table in &model.0.tables {
        let Weights::Fitted(levels) = &table.weights else {
            let text = "Witten-Bell fits no weights: λ = f / (f + 5u), and f / (f + 5) for frames and gaps\n"
                .to_owned();
            return Report {
                text,
                json: json!([]),
            };
        };
        for (number, (lambdas, level)) in (1..).zip(levels.iter().zip(&table.counts.levels)) {
            let mut contexts = [0; BUCKETS];
            level
                .all_totals()
                .for_each(|totals| contexts[totals.bucket()] += 1);
            for (bucket, (lambda, contexts)) in lambdas
                .iter()
                .zip(contexts)
                .enumerate()
                .filter(|(_, (_, n))| *n > 0)
            {
                let (factor, (count, ratio)) =
                    (table.counts.factor.name(), Totals::bucket_floor(bucket));
                let _ = writeln!(
                    text,
                    "{factor:12}{number:<7}{count:7}{ratio:8.2}{contexts:10}{lambda:8.3}"
                );
                rows.push(json!({"factor": factor, "level": number, "least_count": count, "least_ratio": ratio, "contexts": contexts, "lambda": lambda}));
            }
        }
    }
    Report {
        text,
        json: rows.into(),
    }
}
