//! The compiled runtime.
//!
//! Every version is built in the same cargo project, so only the crates that differ are compiled again. The libraries
//! are then copied out, so that a build of another version cannot change them under a running rustc.

use std::fs::{self, TryLockError};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use cargo_metadata::Message;
use cargo_metadata::diagnostic::DiagnosticLevel;

use crate::cache::{Cache, Shelf};
use crate::files::{digest, write_if_changed};
use crate::process::{self, Cancel};
use crate::project::LOCK_FILE;
use crate::toolchain::Toolchain;
use crate::{Cpu, Dependency, Error, Event, File, Project};

/// The runtime for one toolchain and one set of dependencies, built or not.
pub(crate) struct Runtime<'a> {
    cache: &'a Cache,
    toolchain: &'a Toolchain,
    dependencies: &'a [Dependency],
    files: Vec<File>,
    /// Differs whenever the compiled libraries might.
    pub key: String,
}

impl<'a> Runtime<'a> {
    pub fn new(cache: &'a Cache, toolchain: &'a Toolchain, dependencies: &'a [Dependency]) -> Self {
        let files = vec![File::new("src/lib.rs", "")];
        let project = Project { name: "runtime-only".to_owned(), files, dependencies: dependencies.to_vec() };
        let files = project.standalone(Cpu::Portable);
        let settings = [&toolchain.version, &toolchain.cpu_features, &toolchain.cpu_flags.concat(), LOCK_FILE];
        let key = digest(files.iter().flat_map(|file| [file.path.as_str(), &file.text]).chain(settings));
        Self { cache, toolchain, dependencies, files, key }
    }

    /// Builds it unless that has been done, and tells `rustc` where it is.
    pub fn link(&self, rustc: &mut Command, cancel: Cancel, notify: &dyn Fn(Event)) -> Result<(), Error> {
        let folder = self.cache.entry(Shelf::Runtimes, &self.key);
        if !folder.exists() {
            notify(Event::CompilingRuntime);
            self.build(&folder, cancel)?;
        }
        rustc.arg("-L").arg(prefixed("dependency=", &folder));
        for dependency in self.dependencies {
            let name = format!("tlac_{}", dependency.folder.replace('-', "_"));
            let mut files = fs::read_dir(&folder).map_err(Error::at(&folder))?.flatten();
            let library = files
                .find(|file| file.file_name().to_string_lossy().starts_with(&format!("lib{name}-")))
                .ok_or_else(|| Error::Runtime(format!("`{}` lacks {name}; delete that folder", folder.display())))?;
            rustc.arg("--extern").arg(prefixed(&format!("{name}="), &library.path()));
        }
        Ok(())
    }

    fn build(&self, destination: &Path, cancel: Cancel) -> Result<(), Error> {
        let toolchain = self.toolchain;
        let workspace = self.cache.entry(Shelf::Workspaces, &digest([&toolchain.version, &toolchain.cpu_features]));
        let _lock = lock(&workspace, cancel)?;
        if destination.exists() {
            return Ok(());
        }
        for file in &self.files {
            write_if_changed(&workspace.join(&file.path), &file.text)?;
        }
        let belongs = |path: &Path| self.files.iter().any(|file| workspace.join(&file.path) == path);
        for manifest in self.files.iter().filter(|file| file.path.ends_with("/Cargo.toml")) {
            remove_strays(&workspace.join(&manifest.path).with_file_name("src"), &belongs);
        }
        write_if_changed(&workspace.join("Cargo.lock"), LOCK_FILE)?;

        let mut output = process::run(self.cargo_build(&workspace, cancel).arg("--offline"), cancel)?;
        // With no message at all, cargo stopped before compiling: something has yet to be downloaded.
        if !output.status.success() && output.stdout.is_empty() {
            output = process::run(&mut self.cargo_build(&workspace, cancel), cancel)?;
        }
        let staged = self.cache.scratch()?;
        for library in libraries(&output)? {
            let copy = staged.path().join(library.file_name().unwrap_or_default());
            fs::copy(&library, &copy).map_err(Error::at(&copy))?;
        }
        fs::rename(staged.path(), destination).map_err(Error::at(destination))?;
        for shelf in [Shelf::Runtimes, Shelf::Workspaces, Shelf::Scratch] {
            self.cache.trim(shelf);
        }
        Ok(())
    }

    /// The flags overrule whatever in the user's cargo configuration would make the libraries unfit to link.
    fn cargo_build(&self, workspace: &Path, cancel: Cancel) -> Command {
        let mut cargo = self.toolchain.cargo();
        cargo.args(["build", "--release", "--quiet", "--message-format=json", "--target", &self.toolchain.host]);
        cargo.args(["--config", "profile.release.panic='unwind'", "--config", "profile.release.lto=false"]);
        cargo.arg("--manifest-path").arg(workspace.join("Cargo.toml"));
        cargo.arg("--target-dir").arg(workspace.join("target"));
        cargo.env("CARGO_ENCODED_RUSTFLAGS", self.toolchain.cpu_flags.join("\x1f"));
        cargo.env("CARGO_INCREMENTAL", "0");
        process::lead_group(&mut cargo, cancel);
        cargo
    }
}

/// Waits until this process alone may use `workspace`. The lock ends with the file, or with the process.
fn lock(workspace: &Path, cancel: Cancel) -> Result<fs::File, Error> {
    let path = workspace.join("lock");
    let file = fs::create_dir_all(workspace).and_then(|()| fs::File::create(&path)).map_err(Error::at(&path))?;
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::WouldBlock) => cancel.pause()?,
            Err(TryLockError::Error(cause)) => return Err(Error::Io(path, cause)),
        }
    }
}

/// Removes the sources of other versions: a leftover `a.rs` would clash with a new `a/mod.rs`.
fn remove_strays(folder: &Path, belongs: &dyn Fn(&Path) -> bool) {
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        if path.is_dir() {
            remove_strays(&path, belongs);
        } else if !belongs(&path) {
            _ = fs::remove_file(path);
        }
    }
}

/// What rustc needs of a cargo build: its libraries and procedural macros.
fn libraries(output: &Output) -> Result<Vec<PathBuf>, Error> {
    let (mut libraries, mut errors) = (Vec::new(), String::new());
    for message in Message::parse_stream(output.stdout.as_slice()).flatten() {
        match message {
            Message::CompilerArtifact(artifact) if !artifact.target.is_custom_build() => {
                let linkable = artifact.filenames.into_iter().filter(|file| file.extension() != Some("rmeta"));
                libraries.extend(linkable.map(PathBuf::from).filter(|file| file.is_file()));
            }
            Message::CompilerMessage(said) if said.message.level == DiagnosticLevel::Error => {
                errors.extend(said.message.rendered);
            }
            _ => {}
        }
    }
    if output.status.success() {
        Ok(libraries)
    } else {
        Err(Error::Runtime(errors + &String::from_utf8_lossy(&output.stderr)))
    }
}

fn prefixed(prefix: &str, path: &Path) -> std::ffi::OsString {
    [prefix.as_ref(), path.as_os_str()].into_iter().collect()
}
