//! The first two thirds of a BERT, RoBERTa or XLM-R model, where syntax is clearest.
//!
//! It is put together from candle's layers. The ready-made models of `candle-transformers` give
//! only their last layer, and pad each text of a batch to the longest.

use candle_core::{CpuStorage, DType, Device, InplaceOp1, Layout, Module, Result, Tensor};
use candle_nn::{LayerNorm, VarBuilder};
use pulp::Simd;
use serde::Deserialize;

use super::dense::Dense;
use crate::net::vector::{Vectors, vectorized};

/// What is used of `config.json`.
#[derive(Clone, Debug, Deserialize)]
pub(super) struct Config {
    model_type: String,
    #[serde(default)]
    hidden_act: String,
    position_embedding_type: Option<String>,
    #[serde(flatten)]
    sizes: Sizes,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(default)]
struct Sizes {
    vocab_size: usize,
    type_vocab_size: usize,
    max_position_embeddings: usize,
    pad_token_id: usize,
    hidden_size: usize,
    intermediate_size: usize,
    num_attention_heads: usize,
    num_hidden_layers: usize,
    layer_norm_eps: f64,
}

impl Config {
    pub fn check(&self) -> std::result::Result<(), String> {
        let sizes = self.sizes;
        if !["bert", "roberta", "xlm-roberta", "camembert"].contains(&&*self.model_type) {
            let kind = &self.model_type;
            return Err(format!(
                "it is a {kind} model, and not BERT, RoBERTa or XLM-R"
            ));
        }
        let is_absolute = self
            .position_embedding_type
            .as_ref()
            .is_none_or(|kind| kind == "absolute");
        if self.hidden_act != "gelu" || !is_absolute {
            return Err("it must have GELU and absolute positions".to_owned());
        }
        let fits = sizes.num_hidden_layers > 0
            && sizes.hidden_size > 0
            && sizes.hidden_size.is_multiple_of(sizes.num_attention_heads)
            && sizes
                .intermediate_size
                .is_multiple_of(crate::net::vector::LANES)
            && sizes
                .max_position_embeddings
                .saturating_sub(self.first_position())
                >= 16;
        if fits {
            Ok(())
        } else {
            Err("its sizes do not fit together".to_owned())
        }
    }

    /// RoBERTa's kin count positions from the one after the padding's number.
    fn first_position(&self) -> usize {
        if self.model_type == "bert" {
            0
        } else {
            self.sizes.pad_token_id.saturating_add(1)
        }
    }
}

pub(super) struct Transformer {
    config: Config,
    pieces: Tensor,
    /// With the embedding of the first segment added.
    positions: Tensor,
    norm: LayerNorm,
    layers: Vec<Layer>,
}

struct Layer {
    /// Queries, keys and values, side by side.
    attention: Dense,
    attended: Dense,
    first_norm: LayerNorm,
    widen: Dense,
    narrow: Dense,
    second_norm: LayerNorm,
}

/// Older files call a norm's weight and bias gamma and beta.
fn norm(sizes: Sizes, weights: VarBuilder) -> Result<LayerNorm> {
    let weights = weights.pp("LayerNorm");
    let get = |name, older| {
        weights.get(
            sizes.hidden_size,
            if weights.contains_tensor(older) {
                older
            } else {
                name
            },
        )
    };
    let epsilon = sizes.layer_norm_eps.max(1e-12);
    Ok(LayerNorm::new(
        get("weight", "gamma")?,
        get("bias", "beta")?,
        epsilon,
    ))
}

impl Layer {
    fn new(sizes: Sizes, weights: VarBuilder) -> Result<Self> {
        let (hidden, wide) = (sizes.hidden_size, sizes.intermediate_size);
        let stored = |input, output, name: &str| -> Result<_> {
            let weights = weights.pp(name);
            Ok((
                weights.get((output, input), "weight")?,
                weights.get(output, "bias")?,
            ))
        };
        let linear = |input, output, name: &str| {
            let (matrix, bias) = stored(input, output, name)?;
            Dense::new(&matrix, &bias)
        };
        let (mut matrices, mut biases) = (Vec::new(), Vec::new());
        for name in ["query", "key", "value"] {
            let (matrix, bias) = stored(hidden, hidden, &format!("attention.self.{name}"))?;
            matrices.push(matrix);
            biases.push(bias);
        }
        Ok(Layer {
            attention: Dense::new(&Tensor::cat(&matrices, 0)?, &Tensor::cat(&biases, 0)?)?,
            attended: linear(hidden, hidden, "attention.output.dense")?,
            first_norm: norm(sizes, weights.pp("attention.output"))?,
            widen: linear(hidden, wide, "intermediate.dense")?,
            narrow: linear(wide, hidden, "output.dense")?,
            second_norm: norm(sizes, weights.pp("output"))?,
        })
    }

    /// `states` has a row for each piece of each text in turn. Only attention tells the texts apart.
    fn run(&self, sizes: Sizes, states: &Tensor, texts: &[&[u32]]) -> Result<Tensor> {
        let (heads, hidden) = (sizes.num_attention_heads, sizes.hidden_size);
        let projected = self.attention.forward(states)?;
        let (mut attended, mut first) = (Vec::new(), 0);
        for length in texts.iter().map(|text| text.len()) {
            let own = projected
                .narrow(0, first, length)?
                .reshape((length, 3, heads, ()))?;
            let own = own.permute((1, 2, 0, 3))?.contiguous()?;
            let scores = own.get(0)?.matmul(&own.get(1)?.t()?)?;
            let shares =
                candle_nn::ops::softmax_last_dim(&(scores / ((hidden / heads) as f64).sqrt())?)?;
            attended.push(
                shares
                    .matmul(&own.get(2)?)?
                    .transpose(0, 1)?
                    .reshape((length, hidden))?,
            );
            first += length;
        }
        let attended = self.attended.forward(&Tensor::cat(&attended, 0)?)?;
        let states = self.first_norm.forward(&(attended + states)?)?;
        let wide = self.widen.forward(&states)?;
        wide.inplace_op1(&Gelu)?;
        self.second_norm
            .forward(&(self.narrow.forward(&wide)? + states)?)
    }
}

impl Transformer {
    pub fn new(config: Config, safetensors: &[u8]) -> Result<Self> {
        let sizes = config.sizes;
        let mut weights =
            VarBuilder::from_slice_safetensors(safetensors, DType::F32, &Device::Cpu)?;
        for prefix in ["bert", "roberta"] {
            if weights.contains_tensor(&format!("{prefix}.embeddings.word_embeddings.weight")) {
                weights = weights.pp(prefix);
            }
        }
        let table = |rows, name: &str| {
            weights.get(
                (rows, sizes.hidden_size),
                &format!("embeddings.{name}_embeddings.weight"),
            )
        };
        let segment = table(sizes.type_vocab_size, "token_type")?.narrow(0, 0, 1)?;
        let layer = |number| Layer::new(sizes, weights.pp(format!("encoder.layer.{number}")));
        Ok(Transformer {
            pieces: table(sizes.vocab_size, "word")?,
            positions: table(sizes.max_position_embeddings, "position")?.broadcast_add(&segment)?,
            norm: norm(sizes, weights.pp("embeddings"))?,
            layers: (0..(2 * sizes.num_hidden_layers).div_ceil(3))
                .map(layer)
                .collect::<Result<_>>()?,
            config,
        })
    }

    /// How many states it gives for a piece.
    pub fn width(&self) -> usize {
        2 * self.config.sizes.hidden_size
    }

    /// The most pieces in a text.
    pub fn window(&self) -> usize {
        (self.config.sizes.max_position_embeddings - self.config.first_position()).min(512)
    }

    pub fn has_piece(&self, piece: u32) -> bool {
        (piece as usize) < self.config.sizes.vocab_size
    }

    /// A row for each piece of each text: its states halfway through our layers, and at their end.
    pub fn run(&self, texts: &[&[u32]]) -> Result<Vec<Vec<f32>>> {
        let first = self.config.first_position() as u32;
        let positions = texts.iter().flat_map(|text| (first..).take(text.len()));
        let positions = Tensor::from_iter(positions, &Device::Cpu)?;
        let pieces = Tensor::from_iter(texts.concat(), &Device::Cpu)?;
        let embedded = self.pieces.embedding(&pieces)? + self.positions.embedding(&positions)?;
        let mut states = self.norm.forward(&embedded?)?;
        let mut halfway = states.clone();
        for (number, layer) in (1..).zip(&self.layers) {
            states = layer.run(self.config.sizes, &states, texts)?;
            if number == self.layers.len() / 2 {
                halfway = states.clone();
            }
        }
        Tensor::cat(&[halfway, states], 1)?.to_vec2()
    }
}

/// GELU with vector instructions. Candle's own takes as long as a sixth of the matrix products.
struct Gelu;

impl InplaceOp1 for Gelu {
    fn name(&self) -> &'static str {
        "gelu"
    }

    fn cpu_fwd(&self, storage: &mut CpuStorage, _: &Layout) -> Result<()> {
        let CpuStorage::F32(values) = storage else {
            candle_core::bail!("the states are no floats")
        };
        vectorized!(|simd| for value in simd.view_mut(values) {
            *value = simd.mul_f32s(*value, simd.normal_distribution(*value));
        });
        Ok(())
    }
}
