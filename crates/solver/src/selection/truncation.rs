use crate::random::Random;
use crate::tour::Tour;

/// Puts the shortest tours first. Equal tours keep their order, so results do not depend on how
/// the standard library sorts.
pub(crate) fn rank(tours: &mut [Tour]) {
    tours.sort_by_key(|tour| tour.length);
}

/// Leaves the best of both in `population`, and the rest in `children`. Parents win ties.
pub(crate) fn keep_best(population: &mut Vec<Tour>, children: &mut Vec<Tour>) {
    let size = population.len();
    population.append(children);
    rank(population);
    children.extend(population.drain(size..));
}

/// Pairs tours at random, so that each breeds once before any breeds twice.
pub(crate) struct RandomPairs {
    deck: Vec<usize>,
    dealt: usize,
}

impl RandomPairs {
    pub fn new(tours: usize) -> Self {
        Self { deck: (0..tours).collect(), dealt: tours }
    }

    /// Makes every tour available again.
    pub fn gather(&mut self) {
        self.dealt = self.deck.len();
    }

    #[inline]
    pub fn deal(&mut self, random: &mut Random) -> [usize; 2] {
        [(); 2].map(|()| {
            if self.dealt == self.deck.len() {
                random.shuffle(&mut self.deck);
                self.dealt = 0;
            }
            self.dealt += 1;
            self.deck[self.dealt - 1]
        })
    }
}
