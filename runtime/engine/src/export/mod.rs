//! The files that a run can leave behind: its state graph, its counterexample, and a page to look at.

mod draft;
mod graph;
mod html;
mod traces;

use std::io;
use std::path::{Path, PathBuf};

pub use html::html_report;
pub use traces::{itf_trace, tlc_trace};

pub(crate) use self::draft::Draft;
use self::graph::{Form, GraphWriter};
use crate::{Description, Ending, Outcome};

const FILES: &str = "Files to write";

/// The flags that ask for files.
#[derive(Clone, Debug, Default, clap::Args)]
#[group(id = "exports")]
#[non_exhaustive]
pub struct Exports {
    /// Write the verdict, coverage and counterexample as one HTML page
    #[arg(long, value_name = "FILE", value_parser = destination, help_heading = FILES)]
    pub report: Option<PathBuf>,
    /// Write the state graph in Graphviz's DOT
    #[arg(long, value_name = "FILE", value_parser = destination, help_heading = FILES)]
    pub dot: Option<PathBuf>,
    /// Write every distinct state, as TLC's `-dump` does
    #[arg(long, value_name = "FILE", value_parser = destination, help_heading = FILES)]
    pub dump: Option<PathBuf>,
    /// Write the counterexample as TLC's `-dumpTrace json` does
    #[arg(long, value_name = "FILE", value_parser = destination, help_heading = FILES)]
    pub trace_json: Option<PathBuf>,
    /// Write the counterexample in the Informal Trace Format
    #[arg(long, value_name = "FILE", value_parser = destination, help_heading = FILES)]
    pub trace_itf: Option<PathBuf>,
}

impl Exports {
    /// Whether they ask for a file that is written during the search.
    pub fn wants_graph(&self) -> bool {
        self.dot.is_some() || self.dump.is_some()
    }

    /// Fails if any file cannot be written, which is better known before a long search.
    pub fn probe(&self) -> io::Result<()> {
        let paths: Vec<_> =
            [&self.report, &self.dot, &self.dump, &self.trace_json, &self.trace_itf].into_iter().flatten().collect();
        for (index, path) in paths.iter().enumerate() {
            if paths[..index].contains(path) {
                return Err(io::Error::other(format!("{} is named for two different outputs", path.display())));
            }
            Draft::probe(path)?;
        }
        Ok(())
    }

    /// Begins the files that are written during the search.
    pub(crate) fn begin(&self, description: &Description) -> io::Result<Vec<GraphWriter>> {
        self.probe()?;
        let graphs = [(&self.dot, Form::Dot), (&self.dump, Form::States)].into_iter();
        graphs.filter_map(|(path, form)| Some(GraphWriter::create(path.as_ref()?, form, description))).collect()
    }

    /// Writes the files that are made from the result. Without a counterexample, those for one are left alone,
    /// and if the run could not start, all are.
    pub fn write(&self, description: &Description, outcome: &Outcome) -> Vec<io::Result<&Path>> {
        if matches!(outcome.ending, Ending::Failed(_)) && outcome.statistics.generated == 0 {
            return Vec::new();
        }
        let trace = outcome.findings.first().map(|finding| &finding.trace).filter(|trace| !trace.states.is_empty());
        let files: [(_, &dyn Fn() -> Option<String>); 3] = [
            (&self.trace_json, &|| Some(tlc_trace(description, trace?))),
            (&self.trace_itf, &|| Some(itf_trace(description, trace?))),
            (&self.report, &|| Some(html_report(description, outcome))),
        ];
        let wanted = files.into_iter().filter_map(|(path, text)| Some((path.as_deref()?, text()?)));
        wanted.map(|(path, text)| Draft::write_whole(path, &text).map(|()| path)).collect()
    }
}

/// A slip such as `--report Spec.tla` must not cost a spec.
fn destination(text: &str) -> Result<PathBuf, String> {
    let path = PathBuf::from(text);
    match path.extension().filter(|extension| ["tla", "cfg"].iter().any(|own| extension.eq_ignore_ascii_case(own))) {
        Some(extension) => Err(format!("expected the file to write, which cannot be a .{} file", extension.display())),
        None if path.file_name().is_none() => Err("expected the name of a file".to_owned()),
        None => Ok(path),
    }
}
