//! The transformer's linear layers, which take nearly all of its time.

use candle_core::{CpuStorage, CustomOp1, Layout, Module, Result, Shape, Tensor};
use candle_nn::Linear;

use crate::net::integers::IntegerMatrix;

/// In integers where the processor allows it, since that is nearly twice as fast.
pub(super) enum Dense {
    Integers(InIntegers),
    Floats(Linear),
}

pub(super) struct InIntegers {
    weights: IntegerMatrix,
    bias: Vec<f32>,
}

impl Dense {
    /// `weights` has a row for each output.
    pub fn new(weights: &Tensor, bias: &Tensor) -> Result<Self> {
        // Both kinds of product read the weights by input.
        let by_input = weights.t()?.contiguous()?;
        let values = by_input.flatten_all()?.to_vec1()?;
        Ok(match IntegerMatrix::of_floats(&values, bias.elem_count()) {
            Some(weights) => Dense::Integers(InIntegers {
                weights,
                bias: bias.to_vec1()?,
            }),
            None => Dense::Floats(Linear::new(by_input.t()?, Some(bias.clone()))),
        })
    }

    pub fn forward(&self, rows: &Tensor) -> Result<Tensor> {
        match self {
            Dense::Integers(layer) => rows.contiguous()?.apply_op1_no_bwd(layer),
            Dense::Floats(layer) => layer.forward(rows),
        }
    }
}

impl CustomOp1 for InIntegers {
    fn name(&self) -> &'static str {
        "dense"
    }

    fn cpu_fwd(&self, storage: &CpuStorage, layout: &Layout) -> Result<(CpuStorage, Shape)> {
        let (rows, _) = layout.shape().dims2()?;
        let mut results = self.bias.repeat(rows);
        let inputs = &storage.as_slice()?[layout.start_offset()..];
        self.weights.add_product(&mut results, inputs);
        Ok((CpuStorage::F32(results), (rows, self.bias.len()).into()))
    }
}
