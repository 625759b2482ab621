use super::{Crossover, Operator};
use crate::encoding::{Codec, Encoding};
use crate::random::Random;
use crate::search::{Interrupted, Search};
use crate::tour::Tour;
use crate::weights::Weights;

/// Applies one crossover for the length of a run.
pub(crate) struct Breeder<'a> {
    operator: Box<dyn Operator + 'a>,
    encoding: Encoding,
    copies_identical_parents: bool,
    codec: Codec<'a>,
    encoded_parents: [Tour; 2],
}

impl<'a> Breeder<'a> {
    pub fn new(crossover: &'a Crossover, weights: &'a Weights) -> Self {
        let operator = crossover.operator(weights);
        Self {
            encoding: operator.encoding(),
            copies_identical_parents: operator.copies_identical_parents(),
            operator,
            codec: Codec::new(weights),
            encoded_parents: [(); 2].map(|()| Tour::blank(weights.cities())),
        }
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Makes one or two children of parents that are paths, converting on the way in and out.
    pub fn cross(
        &mut self,
        parents: [&Tour; 2],
        children: &mut [Tour],
        search: &mut Search,
    ) -> Result<(), Interrupted> {
        if self.encoding == Encoding::Path {
            return self.cross_encoded(parents, children, search);
        }
        for (encoded, parent) in self.encoded_parents.iter_mut().zip(parents) {
            encoded.copy_from(parent);
            self.codec.convert(encoded, Encoding::Path, self.encoding);
        }
        let (parents, may_copy) = (self.encoded_parents.each_ref(), self.copies_identical_parents);
        apply(&mut *self.operator, may_copy, parents, children, &mut search.random);
        for child in &mut *children {
            self.codec.convert(child, self.encoding, Encoding::Path);
        }
        account(children, search)
    }

    /// Makes one or two children, with parents and children all in the crossover's own encoding.
    #[inline]
    pub fn cross_encoded(
        &mut self,
        parents: [&Tour; 2],
        children: &mut [Tour],
        search: &mut Search,
    ) -> Result<(), Interrupted> {
        apply(&mut *self.operator, self.copies_identical_parents, parents, children, &mut search.random);
        account(children, search)
    }
}

#[inline]
fn apply(
    operator: &mut dyn Operator,
    may_copy: bool,
    [a, b]: [&Tour; 2],
    children: &mut [Tour],
    random: &mut Random,
) {
    if may_copy && a.length == b.length && a.cities == b.cities {
        children.iter_mut().for_each(|child| child.copy_from(a));
    } else {
        operator.cross([a, b], children, random);
    }
    children.iter_mut().for_each(|child| child.settled = false);
}

#[inline]
fn account(children: &[Tour], search: &mut Search) -> Result<(), Interrupted> {
    search.run.count(children.len() as u64);
    search.poll(children.len() * search.cities())
}
