use super::Planar;
use crate::run::Random;

/// Whether the test passes. If so, its embedding must have the faces that Euler's formula gives a connected graph.
fn is_planar(nodes: usize, edges: &[(u32, u32)]) -> bool {
    let Some(planar) = Planar::new(nodes, edges) else {
        return false;
    };
    let rotation = planar.rotation(edges);
    let tail = |dart: usize| <[u32; 2]>::from(edges[dart / 2])[dart % 2];
    let mut is_traced = vec![false; rotation.len()];
    let mut faces = 0;
    for mut dart in 0..rotation.len() {
        assert_eq!(tail(dart), tail(rotation[dart] as usize));
        faces += usize::from(!is_traced[dart]);
        while !std::mem::replace(&mut is_traced[dart], true) {
            dart = rotation[dart ^ 1] as usize;
        }
    }
    assert_eq!(nodes + faces, edges.len() + 2, "{edges:?}");
    true
}

fn pairs(nodes: u32) -> Vec<(u32, u32)> {
    (0..nodes)
        .flat_map(|b| (0..b).map(move |a| (a, b)))
        .collect()
}

#[test]
fn kuratowskis_graphs_are_planar_only_without_an_edge() {
    let bipartite = pairs(6).into_iter().filter(|(a, b)| (a + b) % 2 == 1);
    for (nodes, edges) in [(5, pairs(5)), (6, bipartite.collect())] {
        assert!(!is_planar(nodes, &edges));
        assert!(is_planar(nodes, &edges[1..]));
    }
}

/// A graph to which no edge can be added is a triangulation, so any edge that is wrongly refused shows in the count.
#[test]
fn adding_every_edge_that_fits_makes_a_triangulation() {
    let random = &mut Random::new(1);
    for nodes in (4..25).cycle().take(100) {
        let mut edges: Vec<_> = (1..nodes)
            .map(|node| (random.below(node as usize) as u32, node))
            .collect();
        let mut others = pairs(nodes);
        others.retain(|edge| !edges.contains(edge));
        random.shuffle(&mut others);
        for edge in others {
            edges.push(edge);
            if !is_planar(nodes as usize, &edges) {
                edges.pop();
            }
        }
        assert_eq!(edges.len() as u32, 3 * nodes - 6);
    }
}
