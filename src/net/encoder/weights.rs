//! From an encoder's `model.safetensors` to the rounded matrices that the transformer runs on.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use half::{bf16, f16};
use pulp::bytemuck;
use safetensors::Dtype;
use safetensors::tensor::Metadata;

use super::config::Config;
use crate::net::bytes::{BLOCK, round};
use crate::net::matrix::Matrix;

/// The file is read one tensor at a time, since the whole of it is five times what is kept.
struct Tensors {
    file: File,
    metadata: Metadata,
    start: u64,
}

impl Tensors {
    fn open(path: &Path) -> io::Result<Tensors> {
        let (mut file, mut length) = (File::open(path)?, [0; 8]);
        file.read_exact(&mut length)?;
        let header = io::BufReader::new(file.by_ref().take(u64::from_le_bytes(length)));
        let metadata: Metadata = serde_json::from_reader(header)?;
        let start = file.stream_position()?;
        if file.metadata()?.len() - start < metadata.data_len() as u64 {
            return Err(io::Error::other("the file is cut short"));
        }
        Ok(Tensors {
            file,
            metadata,
            start,
        })
    }

    /// Older files call a norm's weight and bias gamma and beta.
    fn get(&mut self, name: &str, shape: &[usize]) -> io::Result<Vec<f32>> {
        let older = name.replace(".weight", ".gamma").replace(".bias", ".beta");
        let spellings =
            ["", "bert.", "roberta."].map(|top| [name, &older].map(|name| top.to_owned() + name));
        let mut found = spellings.iter().flatten();
        let info = found.find_map(|name| self.metadata.info(name));
        let Some(info) = info.filter(|info| info.shape == shape) else {
            return Err(io::Error::other(format!(
                "it has no {name} of shape {shape:?}"
            )));
        };
        let (first, end) = info.data_offsets;
        let mut bytes = vec![0; end - first];
        self.file.seek(SeekFrom::Start(self.start + first as u64))?;
        self.file.read_exact(&mut bytes)?;
        let halves = bytes.as_chunks().0.iter();
        Ok(match info.dtype {
            Dtype::F32 => (bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes)).collect(),
            Dtype::F16 => halves.map(|&it| f16::from_le_bytes(it).into()).collect(),
            Dtype::BF16 => halves.map(|&it| bf16::from_le_bytes(it).into()).collect(),
            other => return Err(io::Error::other(format!("its {name} is in {other}"))),
        })
    }

    /// A row of scales and one of shifts.
    fn norm(&mut self, part: &str, size: usize) -> io::Result<Matrix> {
        let mut values = self.get(&format!("{part}.LayerNorm.weight"), &[size])?;
        values.extend(self.get(&format!("{part}.LayerNorm.bias"), &[size])?);
        Ok(in_blocks(&values, 2, size))
    }

    /// The weights and the bias of one layer, which does the work of all these `parts`.
    fn dense(
        &mut self,
        parts: &[String],
        inputs: usize,
        outputs: usize,
    ) -> io::Result<[Matrix; 2]> {
        let (mut weights, mut bias) = (Vec::new(), Vec::new());
        for part in parts {
            weights.extend(self.get(&format!("{part}.weight"), &[outputs, inputs])?);
            bias.extend(self.get(&format!("{part}.bias"), &[outputs])?);
        }
        let weights = in_blocks(&weights, bias.len().next_multiple_of(BLOCK), inputs);
        Ok([round(&weights, 1.0), in_blocks(&bias, 1, bias.len())])
    }
}

/// Rows of `width` values, padded with zeros to whole blocks, and to so many `rows`.
fn in_blocks(values: &[f32], rows: usize, width: usize) -> Matrix {
    let mut matrix = Matrix::zeros(rows, width.next_multiple_of(BLOCK));
    for (row, values) in values.chunks(width).enumerate() {
        matrix.row_mut(row)[..width].copy_from_slice(values);
    }
    matrix
}

/// Each row as its step, and then the bits of its signed bytes.
fn in_bytes(values: &[f32], width: usize) -> Matrix {
    let mut matrix = Matrix::zeros(values.len() / width, 1 + width.div_ceil(4));
    for (row, values) in values.chunks(width).enumerate() {
        let (step, bytes) = matrix.row_mut(row).split_at_mut(1);
        step[0] = values.iter().fold(1e-15f32, |most, it| most.max(it.abs())) / 127.0;
        for (byte, value) in bytemuck::cast_slice_mut(bytes).iter_mut().zip(values) {
            *byte = (value / step[0]).round() as i8;
        }
    }
    matrix
}

/// The matrices of the embeddings, and then those of each layer.
pub(super) fn read(config: &Config, path: &Path) -> io::Result<Vec<Matrix>> {
    let mut tensors = Tensors::open(path)?;
    let (hidden, wide) = (config.hidden_size, config.intermediate_size);
    let mut table = |name: &str, rows| {
        tensors.get(
            &format!("embeddings.{name}_embeddings.weight"),
            &[rows, hidden],
        )
    };
    let pieces = in_bytes(&table("word", config.vocab_size)?, hidden);
    let mut positions = table("position", config.max_position_embeddings)?;
    // Every piece is of the first segment.
    let segments = table("token_type", config.type_vocab_size)?;
    for (value, segment) in positions.iter_mut().zip(segments[..hidden].iter().cycle()) {
        *value += segment;
    }
    let positions = in_blocks(&positions, config.max_position_embeddings, hidden);
    let mut matrices = vec![pieces, positions, tensors.norm("embeddings", hidden)?];
    for layer in 0..config.depth() {
        let part = |name: &str| format!("encoder.layer.{layer}.{name}");
        let attention = ["query", "key", "value"].map(|it| part(&format!("attention.self.{it}")));
        matrices.extend(tensors.dense(&attention, hidden, hidden)?);
        matrices.extend(tensors.dense(&[part("attention.output.dense")], hidden, hidden)?);
        matrices.push(tensors.norm(&part("attention.output"), hidden)?);
        matrices.extend(tensors.dense(&[part("intermediate.dense")], hidden, wide)?);
        matrices.extend(tensors.dense(&[part("output.dense")], wide, hidden)?);
        matrices.push(tensors.norm(&part("output"), hidden)?);
    }
    Ok(matrices)
}
