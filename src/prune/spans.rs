//! Finding the cells of a chart by their ends.

use crate::events::NONE;

#[derive(Debug, Default)]
pub(crate) struct SpanIndex {
    /// For each start: the ends and the cells, shortest first.
    by_start: Vec<Vec<(usize, usize)>>,
    by_span: Vec<u32>,
    length: usize,
}

impl SpanIndex {
    pub fn clear(&mut self, length: usize) {
        self.length = length;
        self.by_start
            .resize_with(length.max(self.by_start.len()), Vec::new);
        self.by_start[..length].iter_mut().for_each(Vec::clear);
        self.by_span.clear();
        self.by_span.resize((length + 1) * length, NONE);
    }

    #[inline(always)]
    pub fn insert(&mut self, start: usize, end: usize, cell: usize) {
        self.by_start[start].push((end, cell));
        self.by_span[end * self.length + start] = cell as u32;
    }

    #[inline(always)]
    pub fn get(&self, start: usize, end: usize) -> Option<usize> {
        let cell = self.by_span[end * self.length + start];
        (cell != NONE).then_some(cell as usize)
    }

    /// The pairs of cells that together make a span.
    #[inline(always)]
    pub fn splits(&self, start: usize, end: usize) -> impl Iterator<Item = (usize, usize)> {
        self.by_start[start]
            .iter()
            .take_while(move |(middle, _)| *middle < end)
            .filter_map(move |&(middle, left)| Some((left, self.get(middle, end)?)))
    }
}
