//! The bytes of a file or pipe, a block at a time, with gzip undone.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use flate2::bufread::GzDecoder;

pub(super) const BLOCK: usize = 1 << 16;
const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// The members of a gzip file, one after another. None once the last has ended.
struct Members<R>(Option<GzDecoder<R>>);

/// Passes over what tapes, block devices and editors add after a member. True if another follows.
fn skip_padding(reader: &mut impl BufRead) -> io::Result<bool> {
    loop {
        match reader.fill_buf()?.first() {
            None => return Ok(false),
            Some(0 | 0x1a | b'\n' | b'\r' | b' ') => reader.consume(1),
            Some(byte) if *byte == GZIP_MAGIC[0] => return Ok(true),
            Some(_) => return Err(io::Error::other("other data follows its end")),
        }
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            if !skip_padding(member.get_mut())? {
                break;
            }
            self.0 = self.0.take().map(|done| GzDecoder::new(done.into_inner()));
        }
        Ok(0)
    }
}

pub(super) struct Blocks {
    reader: Box<dyn Read + Send>,
    /// Unknown until the first bytes have come.
    is_gzip: Option<bool>,
}

impl Blocks {
    /// The next block, which is empty at the end.
    fn read(&mut self) -> io::Result<Vec<u8>> {
        let mut block = vec![0; BLOCK];
        let length = loop {
            match self.reader.read(&mut block) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if self.is_gzip == Some(true) => {
                    let cause = format!("the gzip data is damaged or cut short ({error})");
                    return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
                }
                result => break result?,
            }
        };
        block.truncate(length);
        if self.is_gzip.is_some() {
            return Ok(block);
        }
        if block == GZIP_MAGIC[..1] {
            self.reader.by_ref().take(1).read_to_end(&mut block)?;
        }
        if !*self.is_gzip.insert(block.starts_with(&GZIP_MAGIC)) {
            return Ok(block);
        }
        let rest = std::mem::replace(&mut self.reader, Box::new(io::empty()));
        let compressed = BufReader::with_capacity(BLOCK, Cursor::new(block).chain(rest));
        self.reader = Box::new(Members(Some(GzDecoder::new(compressed))));
        self.read()
    }
}

pub(super) enum Bytes {
    /// All there already: a pause in it means nothing.
    Stored(Blocks),
    /// Read by a thread of its own, which is the portable way to wait for a limited time.
    Live(Receiver<io::Result<Vec<u8>>>),
}

impl Bytes {
    pub fn stored(reader: impl Read + Send + 'static) -> Bytes {
        Bytes::Stored(Blocks {
            reader: Box::new(reader),
            is_gzip: None,
        })
    }

    pub fn live(reader: impl Read + Send + 'static) -> io::Result<Bytes> {
        let mut blocks = Blocks {
            reader: Box::new(reader),
            is_gzip: None,
        };
        let (sender, receiver) = mpsc::sync_channel(4);
        std::thread::Builder::new()
            .name("input".into())
            .spawn(move || {
                loop {
                    let block = blocks.read();
                    let is_last = !block.as_ref().is_ok_and(|block| !block.is_empty());
                    if sender.send(block).is_err() || is_last {
                        break;
                    }
                }
            })?;
        Ok(Bytes::Live(receiver))
    }

    /// The next block, which is empty at the end. None if a pipe stays silent for `patience`.
    pub fn read(&mut self, patience: Option<Duration>) -> Option<io::Result<Vec<u8>>> {
        match self {
            Bytes::Stored(blocks) => Some(blocks.read()),
            Bytes::Live(receiver) => match receiver.recv_timeout(patience.unwrap_or(Duration::MAX))
            {
                Ok(block) => Some(block),
                Err(RecvTimeoutError::Timeout) => None,
                Err(RecvTimeoutError::Disconnected) => Some(Ok(Vec::new())),
            },
        }
    }
}
