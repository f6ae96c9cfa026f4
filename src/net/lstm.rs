//! One direction of one layer of long short-term memory, over a batch of sentences.

use pulp::Simd;

use super::layout::Lstm;
use super::linear::Gradients;
use super::matrix::Matrix;
use super::vector::{Vectors, vectorized};
use super::weights::Network;

/// Sentences from longest to shortest, with one row a token: all first tokens, then all second
/// ones, and so on. Each step in time is then one block of rows.
#[derive(Debug, Default)]
pub(super) struct Batch {
    starts: Vec<usize>,
}

impl Batch {
    pub fn arrange(&mut self, lengths: &[usize]) {
        self.starts.clear();
        self.starts.push(0);
        for time in 0..lengths[0] {
            self.starts
                .push(self.starts[time] + lengths.partition_point(|&length| length > time));
        }
    }

    #[inline(always)]
    pub fn row(&self, sentence: usize, time: usize) -> usize {
        self.starts[time] + sentence
    }

    pub fn rows(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// The steps in the order taken.
    pub fn steps(&self, reversed: bool) -> impl DoubleEndedIterator<Item = Step> {
        let length = self.starts.len() - 1;
        let size = |time: usize| self.starts[time + 1] - self.starts[time];
        (0..length).map(move |step| {
            let time = if reversed { length - 1 - step } else { step };
            let before = (step > 0).then(|| if reversed { time + 1 } else { time - 1 });
            Step {
                first: self.starts[time],
                count: size(time),
                before: before.map_or(0, |before| self.starts[before]),
                continued: before.map_or(0, |before| size(before).min(size(time))),
            }
        })
    }
}

/// `count` rows from `first`. The first `continued` of them carry on the rows from `before`.
pub(super) struct Step {
    pub first: usize,
    count: usize,
    pub before: usize,
    pub continued: usize,
}

/// What the forward pass computes. A row of `gates` is the input, forget, output and update gates.
#[derive(Debug, Default)]
pub(super) struct Memory {
    gates: Matrix,
    cells: Matrix,
    pub states: Matrix,
}

/// Buffers for the backward pass.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    pub d_states: Matrix,
    d_cells: Matrix,
    earlier_states: Matrix,
}

impl Memory {
    /// Takes the gates of one row from their sums to their values, and finds the cell and state.
    #[inline(always)]
    fn activate<S: Simd>(&mut self, simd: S, row: usize, earlier: Option<usize>) {
        let (gates, states) = (
            simd.view_mut(self.gates.row_mut(row)),
            simd.view_mut(self.states.row_mut(row)),
        );
        let (cells, size) = (simd.view_mut(&mut self.cells), states.len());
        for gate in &mut gates[..3 * size] {
            *gate = simd.sigmoid(*gate);
        }
        for unit in 0..size {
            gates[3 * size + unit] = simd.tanh(gates[3 * size + unit]);
            let mut cell = simd.mul_f32s(gates[unit], gates[3 * size + unit]);
            if let Some(earlier) = earlier {
                cell = simd.mul_add_e_f32s(gates[size + unit], cells[earlier * size + unit], cell);
            }
            cells[row * size + unit] = cell;
            states[unit] = simd.mul_f32s(gates[2 * size + unit], simd.tanh(cell));
        }
    }

    /// Replaces the gates of one row by the gradients of their sums.
    #[inline(always)]
    fn differentiate<S: Simd>(
        &mut self,
        simd: S,
        row: usize,
        earlier: Option<usize>,
        scratch: &mut Scratch,
    ) {
        let (gates, d_states) = (
            simd.view_mut(self.gates.row_mut(row)),
            simd.view(scratch.d_states.row(row)),
        );
        let (cells, d_cells, size) = (
            simd.view(&self.cells),
            simd.view_mut(&mut scratch.d_cells),
            d_states.len(),
        );
        let one = simd.splat_f32s(1.0);
        for unit in 0..size {
            let (input, forget, output, update) = (
                gates[unit],
                gates[size + unit],
                gates[2 * size + unit],
                gates[3 * size + unit],
            );
            let (squashed, d_squashed) = (
                simd.tanh(cells[row * size + unit]),
                simd.mul_f32s(d_states[unit], output),
            );
            let slope = simd.sub_f32s(one, simd.mul_f32s(squashed, squashed));
            let d_cell = simd.mul_add_e_f32s(d_squashed, slope, d_cells[row * size + unit]);
            let (d_update, d_earlier) =
                (simd.mul_f32s(d_cell, input), simd.mul_f32s(d_cell, forget));
            gates[unit] = simd.mul_f32s(simd.mul_f32s(d_update, update), simd.sub_f32s(one, input));
            gates[size + unit] = simd.splat_f32s(0.0);
            gates[2 * size + unit] = simd.mul_f32s(
                simd.mul_f32s(d_squashed, squashed),
                simd.sub_f32s(one, output),
            );
            gates[3 * size + unit] =
                simd.mul_f32s(d_update, simd.sub_f32s(one, simd.mul_f32s(update, update)));
            if let Some(earlier) = earlier {
                let d_forget = simd.mul_f32s(d_earlier, cells[earlier * size + unit]);
                gates[size + unit] = simd.mul_f32s(d_forget, simd.sub_f32s(one, forget));
                d_cells[earlier * size + unit] = d_earlier;
            }
        }
    }
}

impl Step {
    /// The row that a sentence's row carries on from, if any.
    #[inline(always)]
    fn earlier(&self, sentence: usize) -> Option<usize> {
        (sentence < self.continued).then_some(self.before + sentence)
    }
}

impl Lstm {
    pub fn forward(
        self,
        network: &Network,
        batch: &Batch,
        reversed: bool,
        input: &Matrix,
        memory: &mut Memory,
    ) {
        let size = network.shape.state;
        self.input.forward(network, input, &mut memory.gates);
        memory.cells.reshape(input.rows, size);
        memory.states.reshape(input.rows, size);
        for step in batch.steps(reversed) {
            let gates = &mut memory.gates[step.first * 4 * size..][..step.continued * 4 * size];
            network.add_product(
                gates,
                &memory.states[step.before * size..],
                self.recurrent,
                None,
            );
            vectorized!(|simd| for sentence in 0..step.count {
                memory.activate(simd, step.first + sentence, step.earlier(sentence));
            });
        }
    }

    /// Takes the gradient of the states from `scratch`, and returns that of the gates, for the
    /// input layer. The gates' own values are overwritten.
    pub fn backward<'a>(
        self,
        gradients: &mut Gradients,
        batch: &Batch,
        reversed: bool,
        memory: &'a mut Memory,
        scratch: &mut Scratch,
    ) -> &'a Matrix {
        let size = memory.states.width;
        scratch.d_cells.reset(batch.rows(), size);
        scratch.earlier_states.reset(batch.rows(), size);
        for step in batch.steps(reversed).rev() {
            vectorized!(|simd| for sentence in 0..step.count {
                memory.differentiate(simd, step.first + sentence, step.earlier(sentence), scratch);
            });
            let (before, count) = (step.before * size, step.continued * size);
            let d_gates = &memory.gates[step.first * 4 * size..];
            let d_earlier = &mut scratch.d_states[before..][..count];
            gradients.transposed[self.recurrent].add_product(d_earlier, d_gates);
            scratch.earlier_states[step.first * size..][..count]
                .copy_from_slice(&memory.states[before..][..count]);
        }
        gradients.add(self.recurrent, &scratch.earlier_states, &memory.gates);
        &memory.gates
    }
}
