//! `tlac diagram`.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Parser, ValueEnum};
use tlac_diagram::{Diagram, Found, MAX_PICTURE_EDGES, Nodes, Request, Subject};
use tlac_driver::{Failure, LoadedSpec, Session, Stage};
use tlac_source::{Diagnostic, Sources};
use tlac_syntax::config::Config;

use crate::check::{Afterwards, CheckArgs};
use crate::console;
use crate::error::{Error, Status};
use crate::input::{ModelArgs, step};

const BAD_COMMAND_LINE: u8 = 2;

#[derive(clap::Args)]
#[command(group(ArgGroup::new("diagram").required(true)), mut_arg("invariants", |arg| arg.hide(true)))]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,

    /// Draw a node for this state predicate; give one for each node
    #[arg(long = "node", value_name = "PREDICATE", group = "diagram", allow_hyphen_values = true)]
    nodes: Vec<String>,

    /// Draw a node for each value of this expression, such as `pc`
    #[arg(long, value_name = "EXPR", group = "diagram", allow_hyphen_values = true)]
    values: Option<String>,

    /// Check that the spec implies the diagram in this DOT file
    #[arg(long, value_name = "FILE", group = "diagram", conflicts_with_all = ["outputs", "format", "max_states"])]
    check: Option<PathBuf>,

    /// Ignore steps that leave this state function unchanged [default: the --values, or all variables]
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    of: Option<String>,

    /// Write a .svg, .dot, .mmd or .tla file; may be repeated
    #[arg(short, long = "output", value_name = "FILE", value_parser = output)]
    outputs: Vec<(PathBuf, Format)>,

    /// Print the diagram in this form [default: dot, if no file is written]
    #[arg(long)]
    format: Option<Format>,

    /// Give up on a model with more states than this
    #[arg(long, value_name = "N", default_value_t = 5_000_000)]
    max_states: usize,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Svg,
    Dot,
    Mermaid,
    Tla,
}

fn output(path: &str) -> Result<(PathBuf, Format), &'static str> {
    let path = PathBuf::from(path);
    let format = match path.extension().and_then(|extension| extension.to_str()) {
        Some("svg") => Format::Svg,
        Some("dot" | "gv") => Format::Dot,
        Some("mmd" | "mermaid") => Format::Mermaid,
        Some("tla") if module_name(&path).is_some() => Format::Tla,
        Some("tla") => return Err("a module's name has only letters, digits and underscores"),
        _ => return Err("the extension must be .svg, .dot, .mmd or .tla"),
    };
    Ok((path, format))
}

fn module_name(path: &Path) -> Option<&str> {
    path.file_stem()?.to_str().filter(|name| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_'))
}

pub fn run(args: Args) -> Status {
    if !args.model.invariants.is_empty() {
        return Err(refusal("`tlac diagram` checks no invariant; use `tlac check`"));
    }
    let mut session = args.model.modules.session();
    let (mut loaded, config) = step(&mut session, |session| {
        let mut loaded = session.load_spec(&args.model.spec)?;
        args.model.configure(session, &mut loaded).map(|config| (loaded, config))
    })?;
    if let Some(path) = &args.check {
        let config = step(&mut session, |session| implication(&args, path, session, &mut loaded, config))?;
        return check(&mut session, &loaded, &config);
    }
    args.outputs.iter().try_for_each(|(path, format)| refuse_to_overwrite_a_spec(path, *format))?;
    let nodes = args.values.clone().map_or_else(|| Nodes::Predicates(args.nodes.clone()), Nodes::Values);
    let request = Request { nodes, function: args.of.clone(), max_states: args.max_states };
    let outcome = step(&mut session, |session| {
        let mut subject = Subject::new(session, &mut loaded, config);
        Ok(match subject.find(&request)? {
            Found::Diagram(diagram) => Ok(write(&args, &subject, &diagram)),
            Found::Uncovered(config) => Err((config, "a reachable state is in no node of the diagram")),
            Found::Broken(config) => Err((config, "the spec fails before its diagram is complete")),
        })
    })?;
    outcome.unwrap_or_else(|(config, message)| {
        let exit_code = check(&mut session, &loaded, &config)?;
        let exit_code = if exit_code == 0 { Stage::Evaluation.exit_code() } else { exit_code };
        Err(Error::new(exit_code, &[Diagnostic::error(message).note("nothing was drawn")], &session.sources))
    })
}

fn implication(
    args: &Args,
    path: &Path,
    session: &mut Session,
    loaded: &mut LoadedSpec,
    config: Config,
) -> Result<Config, Failure> {
    let text = tlac_driver::read_text(path).map_err(|error| Stage::Module.fail([error]))?.text;
    let file = session.sources.add(path.display().to_string(), text);
    let mut drawing = tlac_diagram::read_dot(&session.sources, file).map_err(|error| Stage::Module.fail([error]))?;
    if let Some(function) = &args.of {
        (drawing.diagram.function, drawing.function) = (function.clone(), None);
    }
    Subject::new(session, loaded, config).implies(&drawing)
}

/// Does what `tlac check` does without flags.
fn check(session: &mut Session, loaded: &LoadedSpec, config: &Config) -> Status {
    #[derive(Parser)]
    struct Defaults {
        #[command(flatten)]
        check: CheckArgs,
    }
    let prepared = step(session, |session| session.prepare(loaded, config))?;
    Defaults::parse_from(["tlac"]).check.run(prepared, Afterwards::Continue)
}

/// A `.tla` file is replaced only if it is a diagram's formula.
fn refuse_to_overwrite_a_spec(path: &Path, format: Format) -> Result<(), Error> {
    let is_formula = || tlac_driver::read_text(path).is_ok_and(|old| tlac_diagram::is_formula_module(&old.text));
    if format == Format::Tla && path.exists() && !is_formula() {
        return Err(refusal(&format!("`{}` is not a diagram's formula, and would be overwritten", path.display())));
    }
    Ok(())
}

fn refusal(message: &str) -> Error {
    Error::new(BAD_COMMAND_LINE, &[Diagnostic::error(message)], &Sources::new())
}

fn write(args: &Args, subject: &Subject, diagram: &Diagram) -> Status {
    let text = |format, module| match format {
        Format::Svg => diagram.to_svg().ok_or_else(|| {
            let edges = diagram.edges.len();
            Error::other(format!("the diagram has {edges} edges, and SVG is drawn for {MAX_PICTURE_EDGES} at most"))
        }),
        Format::Dot => Ok(diagram.to_dot()),
        Format::Mermaid => Ok(diagram.to_mermaid()),
        Format::Tla => Ok(subject.formula(diagram, module)),
    };
    for (path, format) in &args.outputs {
        let written = tlac_build::write_atomically(path, text(*format, module_name(path))?.as_bytes());
        written.map_err(|error| Error::other(error.diagnostic().message))?;
        console::remark(format!(
            "Wrote {}: {} nodes, {} edges.",
            path.display(),
            diagram.nodes.len(),
            diagram.edges.len()
        ));
    }
    if let Some(format) = args.format.or(args.outputs.is_empty().then_some(Format::Dot)) {
        console::print(text(format, None)?.trim_end());
    }
    Ok(0)
}
