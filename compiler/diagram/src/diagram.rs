//! The diagram itself, however it was found and however it is shown.

/// A predicate-action diagram. All formulas in it are TLA+ text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diagram {
    /// The state function that it describes. Steps that leave it unchanged are not drawn.
    pub function: String,
    /// The nodes.
    pub nodes: Vec<Node>,
    /// The edges.
    pub edges: Vec<Edge>,
}

/// A state predicate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    /// What DOT and messages call it.
    pub name: String,
    /// What a picture shows.
    pub caption: String,
    /// What holds there.
    pub predicate: String,
    /// Whether a behaviour may start there.
    pub initial: bool,
}

/// The steps from one node to another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// The index of the node that it leaves.
    pub from: usize,
    /// The index of the node that it enters.
    pub to: usize,
    /// What a picture shows, a line each.
    pub captions: Vec<String>,
    /// What the steps satisfy; `None` for any step.
    pub action: Option<String>,
}

impl Diagram {
    /// The edges that leave a node.
    pub fn edges_from(&self, node: usize) -> impl Iterator<Item = &Edge> {
        self.edges.iter().filter(move |edge| edge.from == node)
    }
}

/// Captions are broken at spaces into lines of about this many characters.
const CAPTION_WIDTH: usize = 36;

/// The lines in which a picture shows some captions.
pub(crate) fn caption_lines<'a>(captions: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    let mut lines = Vec::new();
    for caption in captions.into_iter().flat_map(|caption| caption.lines()) {
        let mut line = String::new();
        for word in caption.split_whitespace() {
            if !line.is_empty() && line.chars().count() + word.chars().count() >= CAPTION_WIDTH {
                lines.push(std::mem::take(&mut line));
            }
            line.extend((!line.is_empty()).then_some(' ').into_iter().chain(word.chars().filter(|c| !c.is_control())));
        }
        lines.push(line);
    }
    lines
}
