use super::*;

/// The error of the product, as a share of its size.
fn error(input: &Matrix, weights: &Matrix) -> f32 {
    let mut by_input = Matrix::default();
    weights.transpose_into(&mut by_input);
    let [mut expected, mut of_floats] = [(); 2].map(|()| Matrix::zeros(input.rows, BLOCK));
    expected.add_product(input, &by_input);
    let (bytes, mut rows) = (ByteMatrix::new(weights, 1.0), ByteRows::default());
    of_floats.add_product(input, &bytes.floats(0..BLOCK));
    let mut found = of_floats.clone();
    rows.set(input, input.width);
    bytes.add_product(&mut found, &rows, 0..BLOCK, Some(&[0.0; BLOCK]));
    let size: f32 = expected.iter().map(|value| value * value).sum();
    let error = |found: Matrix| {
        let squares = found.iter().zip(expected.iter());
        (squares.map(|(a, b)| (a - b).powi(2)).sum::<f32>() / size).sqrt()
    };
    error(found).max(error(of_floats))
}

#[test]
fn products_are_close_to_those_of_floats() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let [input, weights] = [13, BLOCK].map(|rows| {
        let mut matrix = Matrix::zeros(rows, 3 * BLOCK);
        matrix.fill_with(|| rng.f32() - 0.5);
        matrix
    });
    assert!(error(&input, &weights) < 0.025);
}

#[test]
fn small_integers_lose_nothing() {
    let (rng, mut weights) = (
        &mut fastrand::Rng::with_seed(2),
        Matrix::zeros(BLOCK, BLOCK),
    );
    weights.fill_with(|| f32::from(rng.i8(-20..=20)));
    let mut back = Matrix::default();
    ByteMatrix::new(&weights, 0.5)
        .floats(0..BLOCK)
        .transpose_into(&mut back);
    assert!(
        back.iter()
            .zip(weights.iter())
            .all(|(back, weight)| (back - 0.5 * weight).abs() < 1e-5)
    );
}

#[test]
fn the_largest_sums_do_not_overflow() {
    for (count, sign) in (1..=BLOCK).zip([1.0, -1.0].into_iter().cycle()) {
        let [input, weights] = [(1, 3.0), (BLOCK, sign)].map(|(rows, value)| {
            let mut matrix = Matrix::zeros(rows, BLOCK);
            (0..rows).for_each(|row| matrix.row_mut(row)[..count].fill(value));
            matrix
        });
        assert!(error(&input, &weights) < 0.05, "{count}");
    }
}
