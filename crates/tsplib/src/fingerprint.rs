//! An instance's identity. Catalogs and stored results depend on it, so it never changes.

use sha2::{Digest, Sha256};

use crate::{Instance, Weights, fixed_edges};

impl Instance {
    /// 32 hexadecimal digits that identify the rule, the weights and the constraints. Names, comments,
    /// city numbers, display data and the layout of the file play no part.
    ///
    /// They are the first half of the SHA-256 of: the rule's keyword (or `EXPLICIT`) and a newline; the
    /// number of cities; three coordinates a city, or the full matrix; and the fixed edges in sorted
    /// order, as indices from 0. Each number takes 8 bytes, little-endian. Fractional weights, missing edges
    /// and an open path each add a line of text.
    pub fn fingerprint(&self) -> String {
        let mut hash = Sha256::new();
        hash.update(self.weights().keyword());
        hash.update("\n");
        hash.update((self.cities() as u64).to_le_bytes());
        match self.weights() {
            // Adding zero turns -0 into 0.
            Weights::Coordinates { points, .. } => {
                points
                    .as_flattened()
                    .iter()
                    .for_each(|value| hash.update((value + 0.0).to_le_bytes()));
            }
            Weights::Matrix(matrix) => matrix
                .iter()
                .for_each(|weight| hash.update(weight.to_le_bytes())),
        }
        let mut edges: Vec<_> = self
            .fixed_edges()
            .iter()
            .map(|&edge| fixed_edges::canonical(self, edge))
            .collect();
        edges.sort_unstable();
        for city in edges.into_iter().flat_map(<[_; 2]>::from) {
            hash.update(u64::from(city).to_le_bytes());
        }
        if self.decimals() > 0 {
            hash.update(format!("decimals {}\n", self.decimals()));
        }
        if let Some(weight) = self.missing_edge_weight() {
            hash.update(format!("missing {weight}\n"));
        }
        if let Some(ends) = self.open_path() {
            let [from, to] = [ends.from, ends.to].map(|end| end.map_or(-1, i64::from));
            hash.update(format!("path {from} {to}\n"));
        }
        hash.finalize()[..16]
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect()
    }
}

impl Instance {
    /// A hash that ignores the cities' order and names, and the route that is asked for. It is of each city's
    /// weights if `by_weights` or if there are no coordinates. Unlike the fingerprint, it may change between releases.
    pub fn unordered_hash(&self, by_weights: bool) -> u64 {
        let mix = |word: u64| {
            let word = (word ^ word >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            (word ^ word >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9)
        };
        let sum = |words: &mut dyn Iterator<Item = u64>| words.map(mix).fold(0, u64::wrapping_add);
        match self.weights() {
            Weights::Coordinates { points, .. } if !by_weights => {
                let of_point = |point: &[f64; 3]| {
                    point
                        .iter()
                        .fold(0, |hash, value| mix(hash ^ (value + 0.0).to_bits()))
                };
                sum(&mut points.iter().map(of_point))
            }
            _ => {
                let cities = 0..self.cities() as crate::City;
                let of_row =
                    |from| sum(&mut cities.clone().map(|to| self.distance(from, to) as u64));
                sum(&mut cities.clone().map(of_row))
            }
        }
    }
}
