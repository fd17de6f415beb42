//! Reads a diagram that someone drew.

use std::collections::HashMap;

use tlac_source::{Diagnostic, FileId, Sources, Span};

use super::lexer::{Kind, Token, tokens};
use crate::{Diagram, Edge, Node};

const MAX_NESTING: usize = 100;

/// A diagram from a DOT file, and where its formulas are written.
#[derive(Clone, Debug)]
pub struct Drawing {
    /// Its `function` is empty if the file names none.
    pub diagram: Diagram,
    /// The state function.
    pub function: Option<Span>,
    /// The predicate of each node.
    pub nodes: Vec<Span>,
    /// The action of each edge, or else its arrow.
    pub edges: Vec<Span>,
}

/// Reads a directed graph.
///
/// # Errors
/// The first mistake, or that no node is initial.
pub fn read_dot(sources: &Sources, file: FileId) -> Result<Drawing, Diagnostic> {
    let tokens = tokens(file, sources.text(file))?;
    let mut reader = Reader { sources, tokens, next: 0, graph: Graph::default() };
    reader.eat("strict");
    let header = reader.peek().span;
    reader.expect("digraph")?;
    if !reader.at("{") {
        reader.name()?;
    }
    reader.block(Defaults::default(), 0)?;
    if reader.peek().kind != Kind::End {
        return Err(reader.unexpected("the end of the file"));
    }
    let drawing = reader.graph.into_drawing();
    if !drawing.diagram.nodes.iter().any(|node| node.initial) {
        return Err(Diagnostic::error("no node of the diagram is initial")
            .primary(header, "")
            .help("give one `peripheries=2`, or draw an arrow to it from a node with `shape=point`"));
    }
    Ok(drawing)
}

type Attributes = HashMap<String, Token>;

#[derive(Clone, Default)]
struct Defaults {
    node: Attributes,
    edge: Attributes,
}

#[derive(Default)]
struct Graph {
    attributes: Attributes,
    nodes: Vec<(Token, Attributes)>,
    index: HashMap<String, usize>,
    edges: Vec<(usize, usize, Span, Attributes)>,
}

struct Reader<'a> {
    sources: &'a Sources,
    tokens: Vec<Token>,
    next: usize,
    graph: Graph,
}

impl Reader<'_> {
    /// Reads `{ ... }`, and returns the nodes that it mentions.
    fn block(&mut self, mut defaults: Defaults, depth: usize) -> Result<Vec<usize>, Diagnostic> {
        if depth > MAX_NESTING {
            return Err(Diagnostic::error("subgraphs are nested too deeply").primary(self.peek().span, ""));
        }
        self.expect("{")?;
        let mut mentioned = Vec::new();
        while !self.eat("}") {
            if self.eat("node") {
                defaults.node.extend(self.attributes()?);
            } else if self.eat("edge") {
                defaults.edge.extend(self.attributes()?);
            } else if self.eat("graph") {
                let attributes = self.attributes()?;
                self.graph.attributes.extend(attributes);
            } else if self.tokens.get(self.next + 1).is_some_and(|next| is(next, "=")) {
                let (key, value) = self.attribute()?;
                self.graph.attributes.insert(key, value);
            } else {
                mentioned.extend(self.nodes_or_edges(&defaults, depth)?);
            }
            self.eat(";");
        }
        mentioned.sort_unstable();
        mentioned.dedup();
        Ok(mentioned)
    }

    fn nodes_or_edges(&mut self, defaults: &Defaults, depth: usize) -> Result<Vec<usize>, Diagnostic> {
        let mut ends = vec![self.end(defaults, depth)?];
        let mut arrows = Vec::new();
        while self.at("->") {
            arrows.push(self.peek().span);
            self.next += 1;
            ends.push(self.end(defaults, depth)?);
        }
        let own = self.attributes()?;
        if arrows.is_empty() {
            ends[0].iter().for_each(|&node| self.graph.nodes[node].1.extend(own.clone()));
        }
        let attributes: Attributes = defaults.edge.clone().into_iter().chain(own).collect();
        for (pair, &arrow) in ends.windows(2).zip(&arrows) {
            for &from in &pair[0] {
                self.graph.edges.extend(pair[1].iter().map(|&to| (from, to, arrow, attributes.clone())));
            }
        }
        Ok(ends.concat())
    }

    /// A node or a subgraph.
    fn end(&mut self, defaults: &Defaults, depth: usize) -> Result<Vec<usize>, Diagnostic> {
        if self.eat("subgraph") && !self.at("{") {
            self.name()?;
        }
        if self.at("{") {
            return self.block(defaults.clone(), depth + 1);
        }
        let name = self.name()?;
        // Ports only place the arrow.
        while self.eat(":") {
            self.name()?;
        }
        let Graph { nodes, index, .. } = &mut self.graph;
        let node = index.entry(name.text.clone()).or_insert_with(|| {
            nodes.push((name, defaults.node.clone()));
            nodes.len() - 1
        });
        Ok(vec![*node])
    }

    fn attributes(&mut self) -> Result<Attributes, Diagnostic> {
        let mut attributes = Attributes::new();
        while self.eat("[") {
            while !self.eat("]") {
                attributes.extend([self.attribute()?]);
                _ = self.eat(",") || self.eat(";");
            }
        }
        Ok(attributes)
    }

    fn attribute(&mut self) -> Result<(String, Token), Diagnostic> {
        let key = self.name()?.text;
        self.expect("=")?;
        let mut value = self.name()?;
        // Lines after the first keep their columns, so the first must too, for bulleted lists to line up.
        if value.text.contains('\n') && !value.text.starts_with('\n') {
            let column = self.sources.position(value.span.file, value.span.start).column;
            value.text.insert_str(0, &" ".repeat(column as usize));
        }
        Ok((key, value))
    }

    fn name(&mut self) -> Result<Token, Diagnostic> {
        let mut token = self.peek().clone();
        if !matches!(token.kind, Kind::Word | Kind::Quoted) {
            return Err(self.unexpected("a name or a quoted string"));
        }
        self.next += 1;
        while token.kind == Kind::Quoted && self.eat("+") {
            if self.peek().kind != Kind::Quoted {
                return Err(self.unexpected("a quoted string"));
            }
            token.text += &self.peek().text;
            token.span = token.span.to(self.peek().span);
            self.next += 1;
        }
        Ok(token)
    }

    fn peek(&self) -> &Token {
        &self.tokens[self.next]
    }

    fn at(&self, text: &str) -> bool {
        is(self.peek(), text)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Result<(), Diagnostic> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        let token = self.peek();
        let found =
            if token.kind == Kind::End { "the end of the file".to_owned() } else { format!("`{}`", token.text) };
        Diagnostic::error(format!("expected {wanted}, found {found}")).primary(token.span, "")
    }
}

fn is(token: &Token, text: &str) -> bool {
    token.kind != Kind::Quoted && token.text.eq_ignore_ascii_case(text)
}

impl Graph {
    fn into_drawing(self) -> Drawing {
        let has =
            |attributes: &Attributes, key: &str, value: &str| attributes.get(key).is_some_and(|v| v.text == value);
        let function = self.attributes.get("of");
        let mut diagram = Diagram { function: function.map_or("", |f| &f.text).to_owned(), ..Diagram::default() };
        let (mut node_spans, mut edge_spans) = (Vec::new(), Vec::new());
        // A point is no node: it is where the arrows to the initial nodes start.
        let mut places = Vec::new();
        for (name, attributes) in &self.nodes {
            if has(attributes, "shape", "point") {
                places.push(None);
                continue;
            }
            let label = attributes.get("label").unwrap_or(name);
            let predicate = attributes.get("predicate").unwrap_or(label);
            places.push(Some(diagram.nodes.len()));
            node_spans.push(predicate.span);
            diagram.nodes.push(Node {
                name: name.text.clone(),
                caption: label.text.clone(),
                predicate: predicate.text.clone(),
                initial: has(attributes, "peripheries", "2") || has(attributes, "shape", "doublecircle"),
            });
        }
        // An invisible edge only shapes the picture, and allows no step.
        for (from, to, arrow, attributes) in self.edges.iter().filter(|edge| !has(&edge.3, "style", "invis")) {
            let written = |key| attributes.get(key).filter(|value| !value.text.trim().is_empty());
            let action = written("action").or(written("label"));
            // What counts is where the picture has its arrowheads.
            let forward = (!has(attributes, "dir", "back")).then_some((*from, *to));
            let backward = (has(attributes, "dir", "back") || has(attributes, "dir", "both")).then_some((*to, *from));
            for (from, to) in forward.into_iter().chain(backward) {
                match (places[from], places[to]) {
                    (Some(from), Some(to)) => {
                        edge_spans.push(action.map_or(*arrow, |action| action.span));
                        let captions = written("label").map(|label| label.text.clone()).into_iter().collect();
                        diagram.edges.push(Edge {
                            from,
                            to,
                            captions,
                            action: action.map(|action| action.text.clone()),
                        });
                    }
                    (None, Some(to)) => diagram.nodes[to].initial = true,
                    (_, None) => {}
                }
            }
        }
        Drawing { diagram, function: function.map(|function| function.span), nodes: node_spans, edges: edge_spans }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Drawing, Diagnostic> {
        let mut sources = Sources::new();
        let file = sources.add("d.dot", text);
        read_dot(&sources, file)
    }

    #[test]
    fn every_truncated_file_is_an_error() {
        let text =
            r#"digraph é { of="x"; /* c */ node [peripheries=2] a:n -> {b "c\"\\" } [label="∈" + "\n", w=-1.5] }"#;
        assert_eq!(read(text).unwrap().diagram.edges.len(), 2);
        assert!(text.char_indices().all(|(cut, _)| read(&text[..cut]).is_err()));
        assert!(read(&format!("digraph {}", "{".repeat(100_000))).is_err());
    }
}
