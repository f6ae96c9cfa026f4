//! From an encoder's `model.safetensors` to the rounded matrices that the transformer runs on.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use half::{bf16, f16};
use pulp::bytemuck;
use safetensors::Dtype;
use safetensors::tensor::Metadata;

use super::config::Config;
use super::transformer::Transformer;
use crate::net::bytes::{BLOCK, ByteMatrix};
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

    /// The weights and the bias of a linear layer. Its inputs will have been multiplied by any `scales`.
    fn dense(
        &mut self,
        part: &str,
        [outputs, inputs]: [usize; 2],
        scales: &[f32],
    ) -> io::Result<[Matrix; 2]> {
        let weights = self.get(&format!("{part}.weight"), &[outputs, inputs])?;
        let mut weights = in_blocks(&weights, outputs.next_multiple_of(BLOCK), inputs);
        for (weight, scale) in weights.iter_mut().zip(scales.iter().cycle()) {
            *weight /= scale;
        }
        let bias = self.get(&format!("{part}.bias"), &[outputs])?;
        Ok([
            ByteMatrix::new(&weights, 1.0).panels,
            in_blocks(&bias, 1, outputs),
        ])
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
    let width = config.hidden_size.next_multiple_of(BLOCK);
    let ones = || in_blocks(&vec![1.0; 2 * width], 2, width);
    let rough = read_with(config, path, std::iter::repeat_with(ones))?;
    let scales = Transformer::new(config.clone(), rough).best_scales();
    read_with(config, path, scales)
}

/// The same, with these scales for each layer.
fn read_with(
    config: &Config,
    path: &Path,
    scales: impl IntoIterator<Item = Matrix>,
) -> io::Result<Vec<Matrix>> {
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
    for (layer, scales) in (0..config.depth()).zip(scales) {
        let part = |name: &str| format!("encoder.layer.{layer}.{name}");
        matrices.push(scales.clone());
        for name in ["query", "key", "value"] {
            let name = part(&format!("attention.self.{name}"));
            matrices.extend(tensors.dense(&name, [hidden; 2], scales.row(0))?);
        }
        matrices.extend(tensors.dense(&part("attention.output.dense"), [hidden; 2], &[])?);
        matrices.push(tensors.norm(&part("attention.output"), hidden)?);
        matrices.extend(tensors.dense(
            &part("intermediate.dense"),
            [wide, hidden],
            scales.row(1),
        )?);
        matrices.extend(tensors.dense(&part("output.dense"), [hidden, wide], &[])?);
        matrices.push(tensors.norm(&part("output"), hidden)?);
    }
    Ok(matrices)
}
