//! Writes a diagram as a Mermaid flowchart.

use crate::Diagram;
use crate::diagram::caption_lines;

impl Diagram {
    /// The diagram as a Mermaid flowchart.
    pub fn to_mermaid(&self) -> String {
        let mut lines = vec!["flowchart TD".to_owned()];
        for (index, node) in self.nodes.iter().enumerate() {
            lines.push(format!("  n{index}([{}])", quoted(&caption_lines([&node.caption]))));
            lines.extend(node.initial.then(|| format!("  start{index}((\" \")) --> n{index}")));
        }
        for edge in &self.edges {
            let captions = caption_lines(&edge.captions);
            let label = if captions.is_empty() { String::new() } else { format!("|{}|", quoted(&captions)) };
            lines.push(format!("  n{} -->{label} n{}", edge.from, edge.to));
        }
        lines.join("\n") + "\n"
    }
}

/// Mermaid reads HTML and Markdown in labels, so all but the plainest characters become entity codes.
fn quoted(lines: &[String]) -> String {
    let escape = |c: char| match c {
        _ if c.is_alphanumeric() || " ()[],=".contains(c) => c.to_string(),
        _ => format!("#{};", u32::from(c)),
    };
    let lines: Vec<String> = lines.iter().map(|line| line.chars().map(escape).collect()).collect();
    format!("\"{}\"", lines.join("<br>"))
}
