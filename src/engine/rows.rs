//! A list for each small number, all in one allocation.

pub struct Rows<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Rows<T> {
    /// Groups `(row, item)` pairs, keeping their order within each row.
    pub fn new(rows: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; rows + 1];
        pairs.clone().for_each(|(row, _)| starts[row as usize + 1] += 1);
        for row in 0..rows {
            starts[row + 1] += starts[row];
        }
        let Some((_, filler)) = pairs.clone().next() else {
            return Self { starts, items: Vec::new() };
        };
        let mut items = vec![filler; starts[rows] as usize];
        let mut next = starts.clone();
        pairs.for_each(|(row, item)| {
            items[next[row as usize] as usize] = item;
            next[row as usize] += 1;
        });
        Self { starts, items }
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[T] {
        &self.items[self.starts[row as usize] as usize..self.starts[row as usize + 1] as usize]
    }
}
