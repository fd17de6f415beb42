//! What a diagram means, as TLA+ definitions.

use std::collections::HashSet;

use crate::Diagram;

/// `name == body`.
pub(crate) struct Definition {
    pub name: String,
    pub body: String,
}

impl Definition {
    pub fn text(&self) -> String {
        beside(&format!("{} == ", self.name), &self.body)
    }
}

/// A diagram's formula in named parts, so that a violation names the node at fault.
pub(crate) struct Formula {
    pub nodes: Vec<Definition>,
    /// The initial condition, then the steps from each node.
    pub conjuncts: Vec<Definition>,
    /// Their conjunction.
    pub whole: Definition,
}

impl Formula {
    /// Every name starts with `prefix`.
    pub fn new(diagram: &Diagram, prefix: &str) -> Formula {
        let suffixes = suffixes(diagram);
        let node = |index: usize| format!("{prefix}_{}", suffixes[index]);
        let indices = || 0..diagram.nodes.len();
        let start = list("\\/", indices().filter(|&index| diagram.nodes[index].initial).map(node), "FALSE");
        let mut conjuncts = vec![Definition { name: format!("{prefix}Start"), body: start }];
        for from in indices() {
            let edges = diagram.edges_from(from).map(|edge| match &edge.action {
                Some(action) => format!("{} /\\ {}'", grouped(action), node(edge.to)),
                None => format!("{}'", node(edge.to)),
            });
            let step = beside(&format!("[][{} => ", node(from)), &list("\\/", edges, "FALSE"));
            let subscript = if is_word(&diagram.function) || is_tuple(&diagram.function) {
                diagram.function.clone()
            } else {
                beside("(", &diagram.function) + ")"
            };
            conjuncts
                .push(Definition { name: format!("{prefix}From_{}", suffixes[from]), body: step + "]_" + &subscript });
        }
        let nodes =
            indices().map(|index| Definition { name: node(index), body: diagram.nodes[index].predicate.clone() });
        let body = list("/\\", conjuncts.iter().map(|conjunct| conjunct.name.clone()), "TRUE");
        Formula { nodes: nodes.collect(), conjuncts, whole: Definition { name: prefix.to_owned(), body } }
    }
}

/// The nodes' names made into distinct identifiers.
fn suffixes(diagram: &Diagram) -> Vec<String> {
    let mut taken = HashSet::new();
    let suffix = |(index, node): (usize, &crate::Node)| {
        let mut suffix = if is_word(&node.name) { node.name.clone() } else { format!("n{}", index + 1) };
        while !taken.insert(suffix.clone()) {
            suffix.push('_');
        }
        suffix
    };
    diagram.nodes.iter().enumerate().map(suffix).collect()
}

pub(crate) fn is_word(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

fn is_tuple(text: &str) -> bool {
    let inside = text.strip_prefix("<<").and_then(|rest| rest.strip_suffix(">>"));
    inside.is_some_and(|inside| !inside.contains(['<', '>', '\n']))
}

/// `text` in a form that any operator can take as its operand.
pub(crate) fn grouped(text: &str) -> String {
    let (name, arguments) = text.split_at(text.find(['(', '[']).unwrap_or(text.len()));
    let inside = arguments.get(1..arguments.len().saturating_sub(1)).unwrap_or("");
    let is_application = arguments.ends_with([')', ']']) && !inside.contains([')', ']', '\n']);
    if name.split('!').all(is_word) && (arguments.is_empty() || is_application) || is_tuple(text) {
        return text.to_owned();
    }
    // A comment at the end must not swallow the parenthesis.
    beside("(", text) + if text.lines().last().is_some_and(|line| line.contains("\\*")) { "\n)" } else { ")" }
}

/// `text` after `prefix`, with its lines kept in their columns.
fn beside(prefix: &str, text: &str) -> String {
    format!("{prefix}{}", text.replace('\n', &format!("\n{}", " ".repeat(prefix.chars().count()))))
}

/// A bulleted list, the item itself if there is one, or `empty`.
pub(crate) fn list(bullet: &str, items: impl IntoIterator<Item = String>, empty: &str) -> String {
    match &items.into_iter().collect::<Vec<_>>()[..] {
        [] => empty.to_owned(),
        [only] => only.clone(),
        items => items.iter().map(|item| beside(&format!("{bullet} "), item)).collect::<Vec<_>>().join("\n"),
    }
}
