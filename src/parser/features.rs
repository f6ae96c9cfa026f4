//! What the reranker sees of a tree.

use hashbrown::HashMap;

use crate::heads::{Node, Variant};
use crate::model::{Scores, Trained, add_spans};
use crate::net::{Example, Matrix};
use crate::prune::{SUREST, Words};

/// The features of each of a sentence's trees, which come with their log-probabilities. `words`
/// has read the sentence.
pub(crate) fn describe(model: &Trained, words: &mut Words, trees: &[(Node, f64)]) -> Vec<Scores> {
    let (mut rows, mut spans, mut labels) = (HashMap::new(), Vec::new(), Matrix::default());
    let mut paths: Vec<Example> = trees.iter().map(|_| Example::default()).collect();
    for ((tree, _), path) in trees.iter().zip(&mut paths) {
        add_spans(tree, &model.grammar.classes, path);
        for &(start, end, _) in &path.spans {
            rows.entry((start, end)).or_insert_with(|| {
                spans.push((usize::from(start), usize::from(end)));
                spans.len() - 1
            });
        }
    }
    let odds = words.score_spans(model, &spans, &mut labels);
    let describe = |((tree, logprob), path): (&(Node, f64), &Example)| {
        let [mut of_spans, mut ended, mut growing, mut tags] = [0.0; 4];
        for node in path.nodes() {
            let row = rows[&(node[0].0, node[0].1)];
            of_spans += f64::from(odds[row]);
            for label in node.iter().filter_map(|span| Some(span.2? as usize)) {
                let sum = if label < model.grammar.classes.width {
                    &mut ended
                } else {
                    &mut growing
                };
                *sum += f64::from(labels.row(row)[label].min(SUREST));
            }
        }
        tree.walk(&mut |node| {
            let tag = model
                .story
                .symbols
                .find(&node.label, Variant::Tag)
                .filter(|_| node.is_word());
            tags += tag.map_or(0.0, |tag| {
                f64::from(words.reader.tags(&model.net, node.token)[tag as usize].ln())
            });
        });
        [*logprob, of_spans, ended, growing, tags]
    };
    trees.iter().zip(&paths).map(describe).collect()
}
