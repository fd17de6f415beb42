//! Why a build failed.

use std::io;
use std::path::{Path, PathBuf};

use tlac_source::Diagnostic;

/// Why a build failed.
#[derive(Debug)]
pub enum Error {
    /// Cargo or rustc cannot be run.
    NoToolchain {
        /// Which of the two.
        program: String,
        /// What happened when it was tried.
        cause: String,
    },
    /// Rustc is older than the runtime needs; this is its version.
    OldToolchain(String),
    /// The environment names no folder for the cache.
    NoCacheFolder,
    /// Cargo could not download or build the runtime; this is what it said.
    Runtime(String),
    /// Rustc could not finish for want of a linker, memory or disk; this is what it said.
    Machine(String),
    /// Rustc refused the generated code, which is a bug in tlac; this is what it said.
    GeneratedCode(String),
    /// Emitting a project would overwrite this file, which tlac did not write or someone has since changed.
    WouldOverwrite(PathBuf),
    /// A file or folder cannot be written or read.
    Io(PathBuf, io::Error),
    /// The caller no longer wants the result.
    Cancelled,
}

impl Error {
    /// What to tell the user.
    pub fn diagnostic(&self) -> Diagnostic {
        match self {
            Error::NoToolchain { program, cause } => Diagnostic::error(format!("cannot run `{program}`: {cause}"))
                .note("compiling a checker needs cargo and rustc; `tlac check --engine interpret` does not")
                .help("install Rust from https://rustup.rs"),
            Error::OldToolchain(version) => Diagnostic::error(format!(
                "compiling a checker needs Rust {} or later, and this is {version}",
                env!("CARGO_PKG_RUST_VERSION")
            ))
            .help("run `rustup update`"),
            Error::NoCacheFolder => {
                Diagnostic::error("there is no home folder to keep builds in").help("set TLAC_CACHE to a folder")
            }
            Error::Runtime(output) => Diagnostic::error("cargo could not compile tlac's runtime")
                .note(excerpt(output))
                .help("the first build needs a C linker, and the network to download the runtime's dependencies"),
            Error::Machine(output) => Diagnostic::error("rustc could not compile the checker")
                .note(excerpt(output))
                .help("see that a C linker is installed, and that there is enough memory and disk space"),
            Error::GeneratedCode(output) => Diagnostic::error("internal error: could not compile the generated code")
                .note(excerpt(output))
                .note("`tlac check --engine interpret` does without it, and `tlac build --emit DIR` keeps it")
                .help("this is a bug in tlac; please report it with the spec and its configuration"),
            Error::WouldOverwrite(path) => {
                Diagnostic::error(format!("`{}` is not as tlac wrote it, and would be overwritten", path.display()))
                    .help("move that file away, or choose another folder")
            }
            Error::Io(path, cause) => Diagnostic::error(format!("cannot write `{}`: {cause}", path.display())),
            Error::Cancelled => Diagnostic::error("the build was cancelled"),
        }
    }

    /// For `map_err`.
    pub(crate) fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Error::Io(path.to_owned(), cause)
    }
}

fn excerpt(output: &str) -> String {
    const LINES: usize = 60;
    let mut lines: Vec<&str> = output.trim().lines().collect();
    if lines.len() > LINES {
        lines.truncate(LINES);
        lines.push("...");
    }
    lines.join("\n")
}
