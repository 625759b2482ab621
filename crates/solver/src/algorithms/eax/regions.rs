//! Overlapping regions that cover a graph with coordinates.

use crate::problem::{BoundingBox, Graph, KdTree, Node};
use crate::run::{Deadline, Interrupted, Random};

/// A cell is widened by the nodes that this many candidate edges lead to. A region's border holds its tour in
/// place, and the overlap puts each border inside another region.
const OVERLAP_EDGES: usize = 3;

/// Regions of about `size` nodes, each in ascending order, that cover all nodes but a dummy.
pub(super) fn regions(
    graph: &Graph,
    size: usize,
    random: &mut Random,
    deadline: Deadline,
) -> Result<Vec<Vec<Node>>, Interrupted> {
    let (tree, _) = graph
        .tree()
        .expect("only a graph with coordinates is divided");
    let nodes = graph.nodes() - usize::from(graph.is_dummy(graph.root()));
    let mut regions = cells(tree, nodes, nodes.div_ceil(size), random, deadline)?;
    let mut is_inside = vec![false; graph.nodes()];
    for cell in &mut regions {
        deadline.check()?;
        widen(graph, cell, &mut is_inside);
    }
    // A pass that time cuts short, or whose populations vary, then favors no side. Neighbors also meet
    // less often.
    random.shuffle(&mut regions);
    Ok(regions)
}

/// Divides the nodes into `count` cells of equal size by Karp's recursive bisection. The axes are turned at
/// random, so that one division's borders seldom lie along another's.
fn cells(
    tree: &KdTree,
    nodes: usize,
    count: usize,
    random: &mut Random,
    deadline: Deadline,
) -> Result<Vec<Vec<Node>>, Interrupted> {
    let [x, y, z] = tree.bounds().axes();
    let slope = 2.0 * random.unit() - 1.0;
    let stretch = (1.0 + slope * slope).sqrt();
    let site = |node| {
        let point = tree.point(node);
        (
            [
                point[x] + slope * point[y],
                point[y] - slope * point[x],
                stretch * point[z],
            ],
            node,
        )
    };
    let mut sites: Vec<_> = (0..nodes as Node).map(site).collect();
    let mut cells = Vec::with_capacity(count);
    let mut pending = vec![(&mut sites[..], count)];
    while let Some((sites, count)) = pending.pop() {
        if count == 1 {
            cells.push(sites.iter().map(|site| site.1).collect());
            continue;
        }
        deadline.check()?;
        let axis = BoundingBox::around(sites.iter().map(|site| site.0)).axes()[0];
        let middle = sites.len() * (count / 2) / count;
        sites.select_nth_unstable_by(middle, |a, b| {
            a.0[axis].total_cmp(&b.0[axis]).then(a.1.cmp(&b.1))
        });
        let (low, high) = sites.split_at_mut(middle);
        pending.extend([(high, count - count / 2), (low, count / 2)]);
    }
    Ok(cells)
}

/// Adds to a cell the nodes that a few candidate edges lead to, and sorts it. `is_inside` is a scratch buffer,
/// all false.
fn widen(graph: &Graph, cell: &mut Vec<Node>, is_inside: &mut [bool]) {
    cell.iter()
        .for_each(|&node| is_inside[node as usize] = true);
    let mut done = 0;
    for _ in 0..OVERLAP_EDGES {
        let reached = cell.len();
        for index in done..reached {
            for &other in graph.candidates().of(cell[index]) {
                if !graph.is_dummy(other)
                    && !std::mem::replace(&mut is_inside[other as usize], true)
                {
                    cell.push(other);
                }
            }
        }
        done = reached;
    }
    cell.iter()
        .for_each(|&node| is_inside[node as usize] = false);
    cell.sort_unstable();
}

/// Groups regions into batches of up to `most` that share no node. A batch of more than `multiple`
/// regions has a multiple of that number, so that no thread is idle.
pub(super) fn disjoint_batches(
    mut regions: Vec<Vec<Node>>,
    most: usize,
    multiple: usize,
    nodes: usize,
) -> Vec<Vec<Vec<Node>>> {
    let mut batches = Vec::new();
    let mut is_taken = vec![false; nodes];
    while !regions.is_empty() {
        is_taken.fill(false);
        let fits = |region: &mut Vec<Node>| {
            let fits = region.iter().all(|&node| !is_taken[node as usize]);
            if fits {
                region
                    .iter()
                    .for_each(|&node| is_taken[node as usize] = true);
            }
            fits
        };
        let mut batch: Vec<_> = regions.extract_if(.., fits).take(most).collect();
        if batch.len() > multiple {
            regions.extend(batch.drain(batch.len() / multiple * multiple..));
        }
        batches.push(batch);
    }
    batches
}
