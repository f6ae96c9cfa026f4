//! The transformer's linear layers, which take nearly all of its time.

use crate::net::bytes::{ByteMatrix, unround};
use crate::net::matrix::{Matrix, fill_rows};

pub(super) struct Dense {
    /// Floats where the processor lacks the instructions for bytes.
    weights: Result<ByteMatrix, Matrix>,
    bias: Matrix,
}

impl Dense {
    /// `panels` are made by [`round`](crate::net::bytes::round).
    pub fn new(panels: Matrix, bias: Matrix) -> Self {
        let weights = ByteMatrix::new(panels).map_err(|panels| unround(&panels));
        Dense { weights, bias }
    }

    pub fn forward(&self, input: &Matrix, output: &mut Matrix) {
        output.reshape(input.rows, self.bias.width);
        match &self.weights {
            Ok(bytes) => bytes.add_product(output, input, Some(&self.bias)),
            Err(floats) => {
                fill_rows(output, &self.bias);
                output.add_product(input, floats);
            }
        }
    }
}
