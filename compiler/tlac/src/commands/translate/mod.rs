//! `tlac translate`.

mod saved;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use clap::error::ErrorKind;
use tlac_driver::Stage;
use tlac_driver::pluscal::{diagnostics, staleness};
use tlac_pluscal::{Contents, Options, Translation};
use tlac_source::{Diagnostic, FileId, Severity, Sources, Span};

use self::saved::Saved;
use crate::console;
use crate::error::{Error, Status};

/// The exit code of `--check` when a translation is missing or out of date.
const STALE: u8 = 3;

const TRANSLATOR_OPTIONS: &str = "\
The Java translator's options:
  -wf, -sf         Weak or strong fairness for each process not marked `fair`
  -wfNext          Weak fairness for the algorithm as a whole
  -nof             No fairness at all
  -termination     Check `Termination`; implies -wf if no other fairness is given
  -noDoneDisjunct  Let a finished algorithm deadlock
  -label           Add missing labels
  -reportLabels    Add missing labels, and list them
  -labelRoot NAME  Start added labels with NAME [default: Lbl_]
  -lineWidth N     Wrap lists at this column [default: 78]
  -version V       Before 1.5, always define `pc` and `Termination`
  -nocfg           Leave the .cfg file alone
  -noold           Keep no .old copy of the file
  -unixEOL         Save the file with Unix line ends";

#[derive(clap::Args)]
#[command(after_help = TRANSLATOR_OPTIONS)]
pub struct Args {
    /// Write nothing; exit with 3 if a translation is missing or out of date
    #[arg(long)]
    check: bool,
    /// The translator's options, and the files; `.tla` may be left out
    #[arg(required = true, allow_hyphen_values = true, value_name = "OPTION|FILE", value_hint = clap::ValueHint::FilePath)]
    words: Vec<OsString>,
}

pub fn run(args: Args) -> Status {
    let (mut check, mut options, mut files) = (args.check, Vec::new(), Vec::new());
    let mut words = args.words.iter();
    while let Some(word) = words.next() {
        match word.to_str() {
            Some("--check") => check = true,
            Some("-help" | "--help" | "-h") => {
                console::print(command().render_help());
                return Ok(0);
            }
            Some(option) if option.starts_with('-') => {
                options.push(option);
                if matches!(option.trim_start_matches('-'), "labelRoot" | "lineWidth" | "version") {
                    options.extend(words.next().map(|value| value.to_str().unwrap_or("")));
                }
            }
            _ => files.push(module_path(word)),
        }
    }
    let options = Options::parse(options).unwrap_or_else(|message| usage_error(&message));
    if files.is_empty() {
        usage_error("name a file to translate");
    }
    let codes = files.iter().map(|path| translate(path, &options, check).unwrap_or_else(Error::report));
    Ok(codes.max().unwrap_or(0))
}

fn command() -> clap::Command {
    let mut cli = super::Cli::command();
    cli.build();
    cli.find_subcommand("translate").cloned().unwrap_or(cli)
}

fn usage_error(message: &str) -> ! {
    command().error(ErrorKind::InvalidValue, message).exit()
}

fn module_path(word: &OsString) -> PathBuf {
    let path = PathBuf::from(word);
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tla")) {
        path
    } else {
        path.with_added_extension("tla")
    }
}

fn translate(path: &Path, options: &Options, check: bool) -> Status {
    let module = Saved::read(path, Stage::Module)?;
    let mut sources = Sources::new();
    let file = sources.add(path.display().to_string(), module.text());
    let translation = tlac_pluscal::translate(module.text(), options).map_err(|errors| {
        Error::new(Stage::Module.exit_code(), &diagnostics(Severity::Error, file, &errors), &sources)
    })?;
    if check {
        return match out_of_date(file, module.text(), &translation) {
            Some(error) => Err(Error::new(STALE, &[error.help("run `tlac translate` without `--check`")], &sources)),
            None => Ok(0),
        };
    }
    if !translation.warnings.is_empty() {
        console::remark(console::render(&diagnostics(Severity::Warning, file, &translation.warnings), &sources));
    }
    if translation.options.report_labels {
        for (label, range) in &translation.added_labels {
            let place = sources.position(file, range.start as u32);
            console::print(format!("Added the label {label} at line {}, column {}.", place.line, place.column));
        }
    }
    save(path, &module, &translation).map(|()| 0)
}

fn out_of_date(file: FileId, text: &str, translation: &Translation) -> Option<Diagnostic> {
    if tlac_pluscal::contents(text) != Contents::Translated {
        let algorithm = Span::new(file, translation.algorithm.clone());
        return Some(Diagnostic::error("the algorithm has no translation").primary(algorithm, ""));
    }
    let comparison = translation.compare(text);
    staleness(Severity::Error, file, translation, &comparison.differences).or_else(|| {
        let message = Span::new(file, comparison.moved_assertion?);
        Some(Diagnostic::error("an assertion has moved since the algorithm was translated").primary(message, ""))
    })
}

fn save(path: &Path, module: &Saved, translation: &Translation) -> Result<(), Error> {
    let options = &translation.options;
    let config_path = path.with_extension("cfg");
    // Everything is read before anything is written.
    let config = match options.write_config {
        true if config_path.exists() => Some(Saved::read(&config_path, Stage::Configuration)?),
        true => Some(Saved::empty_like(module)),
        false => None,
    };
    let bytes = module.with_text(&translation.text, options.unix_line_ends);
    if bytes == module.bytes() {
        console::print(format!("{} is up to date.", path.display()));
    } else {
        if options.keep_old {
            write(&path.with_extension("old"), module.bytes())?;
        }
        write(path, &bytes)?;
        console::print(format!("Wrote {}.", path.display()));
    }
    if let Some(config) = config {
        let bytes = config.with_text(&translation.config(config.text()), options.unix_line_ends);
        if bytes != config.bytes() {
            write(&config_path, &bytes)?;
            console::print(format!("Wrote {}.", config_path.display()));
        }
    }
    Ok(())
}

fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    tlac_build::write_atomically(path, bytes).map_err(|error| Error::other(error.diagnostic().message))
}
