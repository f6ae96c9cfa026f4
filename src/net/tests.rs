use super::backward::Shard;
use super::linear::Transposed;
use super::*;

const SHAPE: Shape = Shape {
    embedding: 16,
    state: 32,
    layers: 2,
    span: 32,
    tags: 5,
    labels: 32,
    encoder: 24,
    question: 16,
    answers: [3, 20, 1],
};

/// Its recurrent layers have large matrices.
const LARGE_SHAPE: Shape = Shape {
    state: 112,
    ..SHAPE
};

/// A right-branching tree of made-up words, with one more token that is set aside.
fn example(length: usize, rng: &mut fastrand::Rng) -> Example {
    let mut example = Example::default();
    for at in 0..length {
        example.path.add(at, at + 1, None);
        if at + 1 < length {
            example.path.add(at, length, Some(rng.usize(..32)));
        }
    }
    example.path.kept = (0..=length).filter(|&at| at != 1).collect();
    example.input.caseless = true;
    for _ in 0..=length {
        example.input.tokens.push(Features {
            word: rng.u32(3..9),
            ..Features::default()
        });
        example
            .input
            .states
            .extend((0..SHAPE.encoder).map(|_| rng.i8(-40..40)));
        example.tags.push(rng.u32(..5));
    }
    for topic in [Topic::FunctionTags, Topic::EmptyElements, Topic::Antecedent] {
        example.questions.push(Question {
            topic,
            tokens: [(); 4].map(|()| rng.usize(..=length)),
            cues: (0..3)
                .map(|number| cue(topic, number, rng.u32(..4)))
                .collect(),
            right: rng.bool().then_some(0).into_iter().collect(),
        });
    }
    example
}

fn random_network(shape: Shape, rng: &mut fastrand::Rng) -> Network {
    let mut network = Network::random(shape, Vocabulary::new((1..7).collect()), rng);
    network
        .embeddings
        .floats
        .fill_with(|| 4.0 * rng.f32() - 2.0);
    network.cues.floats.fill_with(|| rng.f32() - 0.5);
    network
}

fn surprise(odds: f32, is_so: bool) -> f64 {
    f64::from(if is_so { -odds } else { odds }).exp().ln_1p()
}

/// The loss, by way of what a parser asks of the network.
fn loss(predictions: Predictions, example: &Example) -> f64 {
    let (kept, mut loss) = (&example.path.kept, 0.0);
    for (at, &tag) in example.tags.iter().enumerate() {
        loss -= f64::from(predictions.tags(at)[tag as usize]).ln();
    }
    let ends = |start| (start + 2..=kept.len()).map(move |end| (start, end));
    predictions.spans(kept, (0..kept.len()).flat_map(ends), |_, end, odds| {
        loss += surprise(odds, end == kept.len());
    });
    let (mut hidden, mut labels) = Default::default();
    for span in &example.path.spans {
        predictions.labels(
            kept,
            [(span.start, span.end)].into_iter(),
            &mut hidden,
            &mut labels,
        );
        for (label, &odds) in labels.iter().enumerate() {
            loss += surprise(odds, Some(label) == span.label);
        }
    }
    let (mut answerer, mut answers) = (Answerer::default(), Vec::new());
    answerer.start(predictions);
    for question in &example.questions {
        answerer.answer(predictions.network, question, &mut answers);
        for (answer, &odds) in (0..).zip(&answers) {
            loss += surprise(odds, question.right.contains(&answer));
        }
    }
    loss
}

fn loss_alone(network: &Network, example: &Example) -> f64 {
    let mut predictor = Predictor::default();
    predictor.read(network, std::slice::from_ref(&example.input));
    loss(predictor.predictions(network, 0), example)
}

#[test]
fn gradients_agree_with_differences_of_the_loss() {
    check_gradients(SHAPE);
    check_gradients(LARGE_SHAPE);
}

fn check_gradients(shape: Shape) {
    let rng = &mut fastrand::Rng::with_seed(7);
    let network = random_network(shape, rng);
    let examples = [9, 6, 6, 2].map(|length| example(length, rng));
    let transposed: Vec<Transposed> = network.matrices.iter().map(Transposed::new).collect();
    let mut shard = Shard::new(&network);
    shard.learn(&network, &transposed, &examples, &Schedule::default(), rng);
    let mut gradients = shard.sums.clone();
    let tables = [
        (
            &network.embeddings.floats,
            std::slice::from_ref(&shard.embeddings),
        ),
        (&network.cues.floats, &shard.cues[..]),
    ];
    for (table, parts) in tables {
        let mut sum = Matrix::zeros(table.rows, table.width);
        for part in parts {
            for &(row, used) in &part.uses {
                let terms = sum.row_mut(used).iter_mut().zip(part.gradients.row(row));
                terms.for_each(|(sum, term)| *sum += term);
            }
        }
        gradients.push(sum);
    }
    for (place, gradient) in gradients.iter().enumerate() {
        // Along the gradient, the slope of the loss is the gradient's length.
        let length = gradient
            .iter()
            .map(|value| value * value)
            .sum::<f32>()
            .sqrt();
        let [up, down] = [0.001, -0.001].map(|step| {
            let mut moved = network.clone();
            moved.rounded.fill(None);
            let tables = [&mut moved.embeddings.floats, &mut moved.cues.floats];
            let matrix = moved.matrices.iter_mut().chain(tables).nth(place).unwrap();
            for (weight, slope) in matrix.iter_mut().zip(gradient.iter()) {
                *weight += step * slope / length.max(1e-3);
            }
            examples
                .iter()
                .map(|example| loss_alone(&moved, example))
                .sum::<f64>()
        });
        let slope = ((up - down) / 0.002) as f32;
        assert!(
            (slope - length).abs() < 0.02 * length + 0.02,
            "matrix {place}: slope {slope}, gradient {length}"
        );
    }
}

#[test]
fn a_large_network_learns_the_same_on_any_number_of_threads() {
    let seeded = |seed: usize| example(5, &mut fastrand::Rng::with_seed(seed as u64));
    let lessons: Vec<Lesson> = (0..90)
        .map(|sentence| Lesson {
            sentence,
            tokens: 6,
        })
        .collect();
    let schedule = Schedule {
        tokens: 25_000,
        batch: 600,
        rate: 0.01,
        ..Schedule::default()
    };
    let first = random_network(LARGE_SHAPE, &mut fastrand::Rng::with_seed(9));
    let [alone, shared] = [1, 3].map(|threads| {
        let mut learner = Learner::new(first.clone(), schedule, fastrand::Rng::with_seed(10));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let learn = || {
            learner.learn(&lessons, &|sentence, _| seeded(sentence % 8), 1.0, &|_| {
                Ok(())
            })
        };
        pool.unwrap().install(learn).unwrap();
        learner.network
    });
    assert!(alone.store().values == shared.store().values);
    let [before, after] = [first, alone].map(|network| loss_alone(&network, &seeded(0)));
    assert!(after < 0.05 * before, "{before} {after}");
}

#[test]
fn a_sentence_is_read_the_same_alone_and_in_a_batch() {
    let rng = &mut fastrand::Rng::with_seed(8);
    let network = Network::load(&random_network(SHAPE, rng).store()).unwrap();
    let mut examples: Vec<Example> = (0..30).map(|_| example(rng.usize(2..12), rng)).collect();
    let alone: Vec<f64> = examples
        .iter()
        .map(|example| loss_alone(&network, example))
        .collect();
    let inputs: Vec<Input> = examples
        .iter_mut()
        .map(|e| std::mem::take(&mut e.input))
        .collect();
    let mut predictor = Predictor::default();
    predictor.read(&network, &inputs);
    for (place, example) in examples.iter().enumerate() {
        assert_eq!(
            loss(predictor.predictions(&network, place), example),
            alone[place]
        );
    }
}
