//! Many short lists in one buffer: the lines of a sparse matrix, or the adjacency lists of a graph.

use std::ops::{Index, IndexMut};

/// Lists that are written one after the other and then keep their lengths.
#[derive(Clone)]
pub(super) struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self {
            starts: vec![0],
            items: Vec::new(),
        }
    }
}

impl<T: Copy + Default> Lists<T> {
    /// `count` lists, with each item in the list that it names.
    pub fn grouped(count: usize, items: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; count + 2];
        items
            .clone()
            .for_each(|(list, _)| starts[list as usize + 2] += 1);
        for list in 2..count + 2 {
            starts[list] += starts[list - 1];
        }
        let mut placed = vec![T::default(); starts[count + 1] as usize];
        items.for_each(|(list, item)| {
            let slot = &mut starts[list as usize + 1];
            placed[*slot as usize] = item;
            *slot += 1;
        });
        starts.pop();
        Self {
            starts,
            items: placed,
        }
    }

    /// Adds an item to the list that is being written.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    /// Ends the list that is being written.
    #[inline]
    pub fn close(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    /// Adds a whole list.
    pub fn push_list(&mut self, items: impl IntoIterator<Item = T>) {
        self.items.extend(items);
        self.close();
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of items in all lists.
    pub fn total(&self) -> usize {
        self.items.len()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator + Clone {
        self.starts
            .windows(2)
            .map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }
}

impl<T: Copy + Default> Lists<(u32, T)> {
    /// The other lines of a sparse matrix, of which there are `count`.
    pub fn transposed(&self, count: usize) -> Self {
        let entries = self.iter().zip(0..).flat_map(|(entries, line)| {
            entries
                .iter()
                .map(move |&(index, value)| (index, (line, value)))
        });
        Self::grouped(count, entries)
    }
}

impl Lists<(u32, u32)> {
    /// For each node, the other end and the index of each of its edges.
    pub fn incident(nodes: usize, edges: &[(u32, u32)]) -> Self {
        let ends = edges.iter().zip(0..);
        Self::grouped(
            nodes,
            ends.flat_map(|(&(a, b), edge)| [(a, (b, edge)), (b, (a, edge))]),
        )
    }
}

impl<T> Index<u32> for Lists<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, list: u32) -> &[T] {
        let list = list as usize;
        &self.items[self.starts[list] as usize..self.starts[list + 1] as usize]
    }
}

impl<T> IndexMut<u32> for Lists<T> {
    #[inline(always)]
    fn index_mut(&mut self, list: u32) -> &mut [T] {
        let list = list as usize;
        &mut self.items[self.starts[list] as usize..self.starts[list + 1] as usize]
    }
}

#[derive(Clone, Copy)]
struct Extent {
    start: u32,
    length: u32,
    capacity: u32,
}

/// Lists that grow and shrink. One that outgrows its place moves to the end of the buffer.
#[derive(Clone, Default)]
pub(super) struct GrowingLists<T> {
    extents: Vec<Extent>,
    items: Vec<T>,
}

impl<T: Copy + Default> GrowingLists<T> {
    /// Empty lists with these capacities.
    pub fn with_capacities(capacities: impl Iterator<Item = u32>) -> Self {
        let mut end = 0;
        let place = |capacity| {
            end += capacity;
            Extent {
                start: end - capacity,
                length: 0,
                capacity,
            }
        };
        let extents = capacities.map(place).collect();
        let mut items = Vec::with_capacity(2 * end as usize);
        items.resize(end as usize, T::default());
        Self { extents, items }
    }

    #[inline(always)]
    pub fn push(&mut self, list: u32, item: T) {
        if self.extents[list as usize].length == self.extents[list as usize].capacity {
            self.relocate(list);
        }
        let extent = &mut self.extents[list as usize];
        self.items[(extent.start + extent.length) as usize] = item;
        extent.length += 1;
    }

    #[cold]
    fn relocate(&mut self, list: u32) {
        let extent = &mut self.extents[list as usize];
        let old = extent.start as usize..(extent.start + extent.length) as usize;
        extent.start = self.items.len() as u32;
        extent.capacity = 2 * extent.capacity + 4;
        self.items.extend_from_within(old);
        self.items
            .resize((extent.start + extent.capacity) as usize, T::default());
    }

    /// Takes an item out. The list's last item takes its place.
    #[inline(always)]
    pub fn swap_remove(&mut self, list: u32, index: usize) -> T {
        let extent = &mut self.extents[list as usize];
        extent.length -= 1;
        let last = self.items[(extent.start + extent.length) as usize];
        std::mem::replace(&mut self.items[extent.start as usize + index], last)
    }

    /// Takes out the first item that `matches`, of which there must be one.
    #[inline(always)]
    pub fn remove(&mut self, list: u32, matches: impl Fn(&T) -> bool) -> T {
        let index = self[list].iter().position(matches);
        self.swap_remove(list, index.expect("the list has the item"))
    }

    #[inline]
    pub fn clear(&mut self, list: u32) {
        self.extents[list as usize].length = 0;
    }
}

impl<T> Index<u32> for GrowingLists<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, list: u32) -> &[T] {
        let Extent { start, length, .. } = self.extents[list as usize];
        &self.items[start as usize..start as usize + length as usize]
    }
}

impl<T> IndexMut<u32> for GrowingLists<T> {
    #[inline(always)]
    fn index_mut(&mut self, list: u32) -> &mut [T] {
        let Extent { start, length, .. } = self.extents[list as usize];
        &mut self.items[start as usize..start as usize + length as usize]
    }
}
