//! Places a graph in horizontal layers, after Sugiyama.
//!
//! Nodes lie on even layers. An edge has a waypoint on each layer that it crosses, and the middle one makes room for
//! its caption, so captions overlap nothing.

/// The space between neighbours in a layer.
const GAP: f64 = 22.0;
const SWEEPS: usize = 24;

/// The room that something needs around the vertical line through it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    pub left: f64,
    pub right: f64,
    pub height: f64,
}

/// A node or a waypoint.
#[derive(Debug)]
pub(super) struct Item {
    pub extent: Extent,
    pub layer: usize,
    pub x: f64,
    /// Its neighbours in the layers above and below.
    links: [Vec<usize>; 2],
}

pub(super) struct Layers {
    /// The nodes, then the waypoints.
    pub items: Vec<Item>,
    /// For each edge its items from top to bottom, both nodes included.
    pub routes: Vec<Vec<usize>>,
    /// The items of each layer, from left to right.
    pub rows: Vec<Vec<usize>>,
}

/// The place in a route of the waypoint that carries the caption. It lies on an odd layer.
pub(super) fn caption_place(route_length: usize) -> usize {
    (route_length / 2 - 1) | 1
}

impl Layers {
    /// `edges` join different nodes. The lower-numbered node goes above the other.
    pub fn new(nodes: &[Extent], edges: &[(usize, usize, Extent)]) -> Layers {
        let item = |extent, layer| Item { extent, layer, x: 0.0, links: Default::default() };
        let mut items: Vec<_> = nodes.iter().map(|&extent| item(extent, 0)).collect();
        let mut downward: Vec<_> = edges.iter().map(|&(from, to, _)| (from.min(to), from.max(to))).collect();
        downward.sort_unstable();
        for (top, bottom) in downward {
            items[bottom].layer = items[bottom].layer.max(items[top].layer + 2);
        }
        let mut routes = Vec::new();
        for &(from, to, caption) in edges {
            let (top, bottom) = (from.min(to), from.max(to));
            let mut route = vec![top];
            for layer in items[top].layer + 1..items[bottom].layer {
                route.push(items.len());
                items.push(item(Extent::default(), layer));
            }
            route.push(bottom);
            items[route[caption_place(route.len())]].extent = caption;
            for pair in route.windows(2) {
                items[pair[0]].links[1].push(pair[1]);
                items[pair[1]].links[0].push(pair[0]);
            }
            routes.push(route);
        }
        let mut rows = vec![Vec::new(); items.iter().map(|item| item.layer + 1).max().unwrap_or(0)];
        items.iter().enumerate().for_each(|(index, item)| rows[item.layer].push(index));
        let mut layers = Layers { items, routes, rows };
        layers.order();
        layers.spread();
        layers
    }

    /// Sorts each layer by where its items' neighbours are, and keeps the order with the fewest crossings.
    fn order(&mut self) {
        (0..self.rows.len()).for_each(|layer| self.number(layer));
        let mut best = (self.crossings(), self.rows.clone());
        for sweep in 0..SWEEPS {
            for layer in self.sweep_order(sweep) {
                let mut row = std::mem::take(&mut self.rows[layer]);
                let centre =
                    |&item: &usize| self.mean_x(&self.items[item].links[sweep % 2]).unwrap_or(self.items[item].x);
                row.sort_by(|a, b| centre(a).total_cmp(&centre(b)));
                self.rows[layer] = row;
                self.number(layer);
            }
            let crossings = self.crossings();
            if crossings < best.0 {
                best = (crossings, self.rows.clone());
            }
        }
        self.rows = best.1;
        (0..self.rows.len()).for_each(|layer| self.number(layer));
    }

    fn sweep_order(&self, sweep: usize) -> Vec<usize> {
        let layers = 0..self.rows.len();
        if sweep.is_multiple_of(2) { layers.collect() } else { layers.rev().collect() }
    }

    fn number(&mut self, layer: usize) {
        let middle = self.rows[layer].len() as f64 / 2.0;
        for (place, &item) in self.rows[layer].iter().enumerate() {
            self.items[item].x = place as f64 - middle;
        }
    }

    fn crossings(&self) -> usize {
        let mut crossings = 0;
        for row in &self.rows {
            // The lower ends of the links so far, sorted.
            let mut ends = Vec::<f64>::new();
            for &item in row {
                let own = || self.items[item].links[1].iter().map(|&below| self.items[below].x);
                crossings += own().map(|x| ends.len() - ends.partition_point(|&end| end <= x)).sum::<usize>();
                own().for_each(|x| ends.insert(ends.partition_point(|&end| end <= x), x));
            }
        }
        crossings
    }

    fn mean_x(&self, items: &[usize]) -> Option<f64> {
        (!items.is_empty()).then(|| items.iter().map(|&item| self.items[item].x).sum::<f64>() / items.len() as f64)
    }

    /// Moves each item as near to its neighbours as the others in its layer allow.
    fn spread(&mut self) {
        for sweep in 0..4 * SWEEPS {
            for layer in self.sweep_order(sweep) {
                self.settle(layer);
            }
        }
        let left = self.items.iter().map(|item| item.x - item.extent.left).fold(f64::INFINITY, f64::min);
        self.items.iter_mut().for_each(|item| item.x -= left);
    }

    /// Least squares under the order and the gaps, by pooling neighbours that would collide.
    fn settle(&mut self, layer: usize) {
        let mut offsets = Vec::new();
        let mut edge = 0.0;
        // The sum of the wanted shifts, and the number of items, of each run that moves as one.
        let mut pools = Vec::<(f64, usize)>::new();
        for &index in &self.rows[layer] {
            let item = &self.items[index];
            let offset = edge + item.extent.left;
            edge = offset + item.extent.right + GAP;
            offsets.push(offset);
            let mut pool = (self.mean_x(&item.links.concat()).unwrap_or(item.x) - offset, 1);
            while let Some(last) = pools.pop_if(|last| last.0 / last.1 as f64 > pool.0 / pool.1 as f64) {
                pool = (pool.0 + last.0, pool.1 + last.1);
            }
            pools.push(pool);
        }
        let shifts = pools.iter().flat_map(|&(sum, count)| std::iter::repeat_n(sum / count as f64, count));
        for ((&index, offset), shift) in self.rows[layer].iter().zip(offsets).zip(shifts) {
            self.items[index].x = offset + shift;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_overlaps_in_a_dense_graph() {
        let extent = |width: usize| Extent { left: width as f64, right: 3.0 * width as f64, height: 10.0 };
        let nodes: Vec<_> = (0..12).map(|node| extent(10 + 7 * node)).collect();
        let pairs = (0..12).flat_map(|from| (0..12).map(move |to| (from, to)));
        let edges: Vec<_> =
            pairs.filter(|(a, b)| a != b && (a * 5 + b) % 4 == 0).map(|(a, b)| (a, b, extent(b))).collect();
        let Layers { items, rows, routes } = Layers::new(&nodes, &edges);
        for pair in rows.iter().flat_map(|row| row.windows(2)) {
            let (left, right) = (&items[pair[0]], &items[pair[1]]);
            assert!(left.x + left.extent.right < right.x - right.extent.left);
        }
        assert!(routes.iter().all(|route| items[route[caption_place(route.len())]].layer % 2 == 1));
    }

    #[test]
    fn two_loops_through_one_node_do_not_cross() {
        let edges = [(0, 1), (0, 2), (1, 4), (2, 3), (3, 0), (4, 0)].map(|(from, to)| (from, to, Extent::default()));
        assert_eq!(Layers::new(&[Extent::default(); 5], &edges).crossings(), 0);
    }
}
