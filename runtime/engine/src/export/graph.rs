//! The state graph, as a list of states or in Graphviz's DOT.

use std::fmt::Write;
use std::io;
use std::path::Path;

use rayon::prelude::*;

use super::Draft;
use crate::search::{Batch, Explored, GraphSink, Moment};
use crate::tlc::variables;
use crate::trace::{Hop, Tracer};
use crate::{Action, Description, Finding, Reporter, Successors, Transition};

/// What is written of the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// The states, as TLC's `-dump` lists them.
    States,
    /// States and steps, for Graphviz.
    Dot,
}

/// Writes the graph as the search finds it. The file appears when the search ends, unless it fails or is cancelled.
#[derive(Debug)]
pub struct GraphWriter {
    form: Form,
    draft: Option<Draft>,
    expanded: u64,
}

impl GraphWriter {
    /// Begins the file.
    pub fn create(path: &Path, form: Form, description: &Description) -> io::Result<Self> {
        let mut draft = Draft::create(path)?;
        if form == Form::Dot {
            draft.write(&format!("digraph \"{}\" {{\n", escaped(&description.name)))?;
            draft.write("node [shape=box, style=rounded, fontname=monospace];\n")?;
        }
        Ok(Self { form, draft: Some(draft), expanded: 0 })
    }

    fn write(&mut self, text: &str) -> io::Result<()> {
        self.draft.as_mut().map_or(Ok(()), |draft| draft.write(text))
    }

    /// A state that was found and not expanded. The step that found it is drawn here if its source is another such.
    fn unexpanded(&self, explored: &Explored, node: u64) -> io::Result<String> {
        let (path, mut out) = (explored.path_to(node)?, String::new());
        explored.with_tracer(|tracer| {
            if let [earlier @ .., hop] = &path[..] {
                write_node(&mut out, self.form, explored, tracer, hop, ",dashed");
                if let Some(parent) =
                    earlier.last().filter(|parent| self.form == Form::Dot && parent.node >= self.expanded)
                {
                    let label = tracer.action(parent, hop).map(|action| action.label(explored.description));
                    write_edge(&mut out, parent.node, node, &label.unwrap_or_default());
                }
            }
        });
        Ok(out)
    }
}

impl GraphSink for GraphWriter {
    fn add(&mut self, explored: &Explored, batches: &[&Batch]) -> io::Result<()> {
        self.expanded += batches.iter().map(|batch| batch.edge_ends.len() as u64).sum::<u64>();
        let texts: Vec<_> = batches.par_iter().map(|batch| statements(self.form, explored, batch)).collect();
        texts.iter().try_for_each(|text| self.write(text))
    }

    fn review(&mut self, explored: &Explored, moment: Moment, _: &dyn Reporter) -> io::Result<Option<Finding>> {
        if moment != Moment::Level && !explored.options.cancel.is_raised() {
            for node in self.expanded..explored.distinct() {
                self.write(&self.unexpanded(explored, node)?)?;
            }
            if self.form == Form::Dot {
                self.write("}\n")?;
            }
            self.draft.take().map_or(Ok(()), Draft::commit)?;
        }
        Ok(None)
    }
}

fn statements(form: Form, explored: &Explored, batch: &Batch) -> String {
    let description = explored.description;
    let hop = |(state, node): (&[u8], u64)| Hop {
        state: state.to_vec(),
        step: Transition::NO_STEP,
        node,
        level: explored.level_of(node),
    };
    let hops: Vec<_> = batch.states.iter().zip(batch.first..).map(hop).collect();
    let (mut successors, mut start) = (Successors::new(description, explored.settings).describing(), 0);
    let mut out = String::new();
    for (hop, &end) in hops.iter().zip(&batch.edge_ends) {
        explored.with_tracer(|tracer| write_node(&mut out, form, explored, tracer, hop, ""));
        if form == Form::States {
            continue;
        }
        let edges = std::mem::replace(&mut start, end as usize)..end as usize;
        let name = |&step: &u32| description.steps.get(step as usize).map(|step| step.name.clone()).unwrap_or_default();
        let names = batch.steps[edges.clone()].iter().map(name);
        let mut drawn: Vec<(u64, String)> = batch.targets[edges].iter().copied().zip(names).collect();

        // The search keeps neither arguments nor the steps that change nothing, so the state is expanded again.
        if explored.expand(hop, &mut successors).is_ok() {
            let kept: Vec<_> =
                (0..successors.len()).filter(|&index| !successors.get(index).transition.excluded).collect();
            if kept.len() == drawn.len() {
                for entered in successors.entered() {
                    let label = Action::from(entered).label(description);
                    for edge in entered.states.clone().filter_map(|index| kept.binary_search(&index).ok()) {
                        drawn[edge].1.clone_from(&label);
                    }
                    drawn.extend(entered.unchanged.then_some((hop.node, label)));
                }
            }
        }
        drawn.sort();
        drawn.dedup();
        drawn.iter().for_each(|(target, label)| write_edge(&mut out, hop.node, *target, label));
    }
    out
}

fn write_node(out: &mut String, form: Form, explored: &Explored, tracer: &mut Tracer, hop: &Hop, style: &str) {
    let label = variables(explored.description, &tracer.trace(std::slice::from_ref(hop)).states[0], None);
    if form == Form::States {
        let _ = writeln!(out, "State {}:\n{label}", hop.node + 1);
        return;
    }
    let _ = write!(out, "{} [label=\"{}\"", hop.node + 1, escaped(&label));
    let filled = if hop.level == 1 { ",filled" } else { "" };
    if !(filled.is_empty() && style.is_empty()) {
        let _ = write!(out, ", style=\"rounded{filled}{style}\"");
    }
    out.push_str("];\n");
}

fn write_edge(out: &mut String, from: u64, to: u64, label: &str) {
    let _ = writeln!(out, "{} -> {} [label=\"{}\"];", from + 1, to + 1, escaped(label));
}

/// Text as the inside of a quoted label, with its lines set flush left.
fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '"' | '\\' => out.extend(['\\', character]),
            '\n' => out.push_str("\\l"),
            // Graphviz decodes entities in every label.
            '&' => out.push_str("&amp;"),
            _ if character.is_control() => out.push(char::REPLACEMENT_CHARACTER),
            _ => out.push(character),
        }
    }
    out
}
