//! Draws a diagram as SVG.

mod layers;

use self::layers::{Extent, Layers, caption_place};
use crate::diagram::caption_lines;
use crate::{Diagram, Edge};

/// More edges than this are slow to lay out and of no use to look at.
pub const MAX_PICTURE_EDGES: usize = 1000;

/// Of a 13-pixel monospaced font.
const CHARACTER_WIDTH: f64 = 7.9;
const LINE_HEIGHT: f64 = 17.0;
const PADDING: f64 = 14.0;
const MARGIN: f64 = 16.0;
const LAYER_GAP: f64 = 26.0;
/// The length of the arrow that marks an initial node, and the reach of a loop.
const REACH: f64 = 34.0;
const CAPTION_GAP: f64 = 6.0;

const STYLE: &str = "text{font:13px ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace;fill:#1f2328}\
    .node{fill:#e7f0fb;stroke:#2c5d99;stroke-width:1.4}.action{fill:#8a3b00}.title{fill:#59636e}\
    .edge{fill:none;stroke:#444;stroke-width:1.3;marker-end:url(#head)}";

impl Diagram {
    /// The diagram as a self-contained SVG image, unless it has more than [`MAX_PICTURE_EDGES`] edges.
    pub fn to_svg(&self) -> Option<String> {
        (self.edges.len() <= MAX_PICTURE_EDGES).then(|| Picture::new(self).svg())
    }
}

struct Caption(Vec<String>);

impl Caption {
    fn width(&self) -> f64 {
        self.0.iter().map(|line| line.chars().count()).max().unwrap_or(0) as f64 * CHARACTER_WIDTH
    }

    fn height(&self) -> f64 {
        self.0.len() as f64 * LINE_HEIGHT
    }

    /// Half the width and half the height of a node that shows it.
    fn half_box(&self) -> (f64, f64) {
        (self.width() / 2.0 + PADDING, (self.height() + PADDING) / 2.0)
    }

    /// Centred on `y`.
    fn svg(&self, x: f64, y: f64, attributes: &str) -> String {
        let baseline = y - self.height() / 2.0 + 0.75 * LINE_HEIGHT;
        let line = |(index, line): (usize, &String)| {
            let y = baseline + index as f64 * LINE_HEIGHT;
            format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{}</text>\n", escape(line))
        };
        self.0.iter().enumerate().map(line).collect()
    }
}

struct Picture<'a> {
    diagram: &'a Diagram,
    /// The caption of each node, and that of its loop if it has one.
    nodes: Vec<(Caption, Option<Caption>)>,
    /// The edges between different nodes, in the order of the layers' routes.
    edges: Vec<(&'a Edge, Caption)>,
    layers: Layers,
    /// The middle and the height of each layer.
    bands: Vec<(f64, f64)>,
}

impl<'a> Picture<'a> {
    fn new(diagram: &'a Diagram) -> Picture<'a> {
        let (mut nodes, mut extents) = (Vec::new(), Vec::new());
        for (index, node) in diagram.nodes.iter().enumerate() {
            let loops: Vec<_> = diagram.edges_from(index).filter(|edge| edge.to == index).collect();
            let own_loop = (!loops.is_empty()).then(|| Caption(caption_lines(loops.iter().flat_map(|e| &e.captions))));
            let caption = Caption(caption_lines([&node.caption]));
            let (half_width, half_height) = caption.half_box();
            extents.push(Extent {
                left: half_width + if node.initial { REACH } else { 0.0 },
                right: half_width + own_loop.as_ref().map_or(0.0, |caption| REACH + CAPTION_GAP + caption.width()),
                height: own_loop.as_ref().map_or(0.0, Caption::height).max(2.0 * half_height),
            });
            nodes.push((caption, own_loop));
        }
        let between = diagram.edges.iter().filter(|edge| edge.from != edge.to);
        let edges: Vec<_> = between.map(|edge| (edge, Caption(caption_lines(&edge.captions)))).collect();
        let link = |(edge, caption): &(&Edge, Caption)| {
            (edge.from, edge.to, Extent { left: 0.0, right: CAPTION_GAP + caption.width(), height: caption.height() })
        };
        let layers = Layers::new(&extents, &edges.iter().map(link).collect::<Vec<_>>());
        // Edges that travel far sideways need a wider gap to be told apart.
        let mut reach = vec![0.0_f64; layers.rows.len()];
        for pair in layers.routes.iter().flat_map(|route| route.windows(2)) {
            let (upper, lower) = (&layers.items[pair[0]], &layers.items[pair[1]]);
            reach[upper.layer] = reach[upper.layer].max((upper.x - lower.x).abs());
        }
        let mut bands = Vec::new();
        let mut top = 0.0;
        for row in &layers.rows {
            let height = row.iter().map(|&item| layers.items[item].extent.height).fold(0.0, f64::max);
            bands.push((top + height / 2.0, height));
            top += height + (LAYER_GAP + 0.2 * reach[bands.len() - 1]).min(6.0 * LAYER_GAP);
        }
        Picture { diagram, nodes, edges, layers, bands }
    }

    fn svg(&self) -> String {
        let title = Caption(caption_lines([&format!("Diagram of {}", self.diagram.function)]));
        let width = self.layers.items.iter().map(|item| item.x + item.extent.right).fold(title.width(), f64::max);
        let bottom = self.bands.last().map_or(0.0, |(middle, height)| middle + height / 2.0) + MARGIN;
        let (width, height) = ((width + 2.0 * MARGIN).ceil(), (bottom + title.height() + 2.0 * MARGIN).ceil());
        let edges: String = (0..self.edges.len()).map(|edge| self.edge(edge)).collect();
        let nodes: String = (0..self.nodes.len()).map(|node| self.node(node)).collect();
        let (name, title) =
            (escape(&title.0.join(" ")), title.svg(0.0, bottom + title.height() / 2.0, "class=\"title\""));
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img">
<title>{name}</title>
<style>{STYLE}</style>
<marker id="head" viewBox="0 0 10 8" refX="9" refY="4" markerWidth="8" markerHeight="7" orient="auto"><path d="M0 0L10 4L0 8z" fill="#444"/></marker>
<rect width="{width}" height="{height}" fill="#fff"/>
<g transform="translate({MARGIN} {MARGIN})">
{edges}{nodes}{title}</g>
</svg>
"##
        )
    }

    fn centre(&self, item: usize) -> (f64, f64) {
        let item = &self.layers.items[item];
        (item.x, self.bands[item.layer].0)
    }

    fn node(&self, index: usize) -> String {
        let (caption, own_loop) = &self.nodes[index];
        let ((x, y), (half_width, half_height)) = (self.centre(index), caption.half_box());
        let (left, right, top) = (x - half_width, x + half_width, y - half_height);
        let (width, height) = (2.0 * half_width, 2.0 * half_height);
        let mut svg = format!(
            "<rect class=\"node\" x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"9\"/>\n"
        );
        svg += &caption.svg(x, y, "text-anchor=\"middle\"");
        if self.diagram.nodes[index].initial {
            let dot = left - REACH + 4.0;
            svg += &format!("<circle cx=\"{dot:.1}\" cy=\"{y:.1}\" r=\"4\" fill=\"#444\"/>\n");
            svg += &format!("<path class=\"edge\" d=\"M{dot:.1} {y:.1}H{left:.1}\"/>\n");
        }
        if let Some(caption) = own_loop {
            let (start, reach) = (y - 6.0, REACH * 1.3);
            svg += &format!("<path class=\"edge\" d=\"M{right:.1} {start:.1}c{reach:.1} -20 {reach:.1} 32 0 12\"/>\n");
            svg += &caption.svg(right + REACH + CAPTION_GAP, y, "class=\"action\"");
        }
        svg
    }

    /// Straight through each layer, and curved between layers.
    fn edge(&self, index: usize) -> String {
        let ((edge, caption), route) = (&self.edges[index], &self.layers.routes[index]);
        let mut points = Vec::new();
        for (place, &item) in route.iter().enumerate() {
            let (x, y) = self.centre(item);
            let half_band = self.bands[self.layers.items[item].layer].1 / 2.0;
            points.extend(match self.nodes.get(item) {
                None => [(x, y - half_band), (x, y + half_band)],
                Some((caption, _)) => {
                    let (half_width, half_height) = caption.half_box();
                    let x = x + (half_width - 4.0) * self.port(index, place == 0);
                    match place {
                        0 => [(x, y + half_height), (x, y + half_band + 6.0)],
                        _ => [(x, y - half_band - 6.0), (x, y - half_height)],
                    }
                }
            });
        }
        if edge.from > edge.to {
            points.reverse();
        }
        let mut path = format!("M{:.1} {:.1}", points[0].0, points[0].1);
        for pair in points.windows(2) {
            let [(x0, y0), (x1, y1)] = [pair[0], pair[1]];
            let middle = (y0 + y1) / 2.0;
            let curve = format!("C{x0:.1} {middle:.1} {x1:.1} {middle:.1} {x1:.1} {y1:.1}");
            path += &if (x0 - x1).abs() < 0.05 { format!("V{y1:.1}") } else { curve };
        }
        let (x, y) = self.centre(route[caption_place(route.len())]);
        format!("<path class=\"edge\" d=\"{path}\"/>\n{}", caption.svg(x + CAPTION_GAP, y, "class=\"action\""))
    }

    /// Where an edge meets its upper or lower node, between -1 and 1. The edges on one side keep their order.
    fn port(&self, edge: usize, upper: bool) -> f64 {
        let end = |route: &Vec<usize>| match upper {
            true => (route[0], self.centre(route[1]).0),
            false => (route[route.len() - 1], self.centre(route[route.len() - 2]).0),
        };
        let (node, x) = end(&self.layers.routes[edge]);
        let sharing: Vec<_> = self.layers.routes.iter().map(end).filter(|other| other.0 == node).collect();
        let place = sharing.iter().filter(|other| other.1 < x).count();
        (2 * place + 1) as f64 / sharing.len() as f64 - 1.0
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
