//! Diagrams in Graphviz's DOT language.
//!
//! A node's `predicate` and an edge's `action` are its TLA+; without them its `label` is.

mod lexer;
mod read;

use crate::Diagram;
use crate::diagram::caption_lines;

pub use read::{Drawing, read_dot};

impl Diagram {
    /// The diagram in DOT, in a form that [`read_dot`] reads back.
    pub fn to_dot(&self) -> String {
        let mut lines = vec![
            "digraph {".to_owned(),
            format!("  of={};", quoted(&self.function)),
            "  node [shape=box, style=rounded];".to_owned(),
        ];
        for node in &self.nodes {
            let (name, label) = (quoted(&node.name), caption_lines([&node.caption]).join("\n"));
            let initial = if node.initial { ", peripheries=2" } else { "" };
            lines.push(format!("  {name} [{}{initial}];", attributes(&label, "predicate", &node.predicate)));
        }
        for edge in &self.edges {
            let (from, to) = (quoted(&self.nodes[edge.from].name), quoted(&self.nodes[edge.to].name));
            let label = caption_lines(&edge.captions).join("\n");
            let action = edge.action.as_deref().unwrap_or(if label.is_empty() { "" } else { "TRUE" });
            lines.push(format!("  {from} -> {to} [{}];", attributes(&label, "action", action)));
        }
        lines.join("\n") + "\n}\n"
    }
}

fn attributes(label: &str, key: &str, formula: &str) -> String {
    let shown = format!("label={}", quoted(label).replace('\n', "\\n"));
    if label == formula { shown } else { format!("{shown}, {key}={}", quoted(formula)) }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
