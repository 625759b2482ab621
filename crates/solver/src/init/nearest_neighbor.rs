use crate::City;
use crate::weights::Weights;

/// Builds nearest-neighbor tours. Of equally near cities it takes the lowest.
#[derive(Default)]
pub(crate) struct NearestNeighborTours {
    visited: Vec<bool>,
    memo: Vec<City>,
}

impl NearestNeighborTours {
    pub fn build(&mut self, weights: &Weights, start: City, path: &mut [City]) {
        let neighbors = weights.neighbors();
        neighbors.reset(&mut self.memo);
        self.visited.clear();
        self.visited.resize(path.len(), false);
        path[0] = start;
        let mut city = start;
        for next in &mut path[1..] {
            self.visited[city as usize] = true;
            city = neighbors.nearest_unvisited(weights, city, &self.visited, &mut self.memo);
            *next = city;
        }
    }
}
