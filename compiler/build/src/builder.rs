//! From a project to a binary.

use std::path::PathBuf;
use std::process::Output;
use std::sync::atomic::AtomicBool;
use std::{env, fs};

use crate::cache::{Cache, Shelf};
use crate::files::{digest, write_if_changed};
use crate::process::{self, Cancel};
use crate::runtime::Runtime;
use crate::toolchain::Toolchain;
use crate::{Error, Project};

/// How hard rustc works on the spec's own code. The runtime is optimised either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    /// The fastest checker.
    Release,
    /// The fastest build.
    Quick,
}

impl Profile {
    fn flags(self) -> &'static [&'static str] {
        match self {
            Profile::Release => &["-Copt-level=3", "-Ccodegen-units=16"],
            Profile::Quick => &["-Copt-level=0", "-Ccodegen-units=4"],
        }
    }
}

const COMMON_FLAGS: &[&str] = &[
    "--edition=2024",
    "--crate-name=checker",
    "--color=never",
    "--cap-lints=allow",
    "-Cdebug-assertions=off",
    "-Cembed-bitcode=no",
    "-Cstrip=debuginfo",
];

/// Which instructions a binary may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cpu {
    /// All that this machine has.
    Host,
    /// Those of every machine of this architecture.
    Portable,
}

/// A slow part of a build, announced as it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// The runtime, which is needed once for each toolchain and version of tlac.
    CompilingRuntime,
    /// The generated code.
    CompilingProject,
}

/// How to build.
#[derive(Clone, Copy)]
pub struct Builder<'a> {
    /// How hard to optimise.
    pub profile: Profile,
    /// Which instructions to use.
    pub cpu: Cpu,
    /// Once set, the build stops with [`Error::Cancelled`] and leaves no process behind.
    pub cancel: Option<&'a AtomicBool>,
    /// Told of each slow part.
    pub notify: &'a dyn Fn(Event),
}

impl Builder<'_> {
    /// The project's binary, in the cache. It is compiled only if this very code has not been before.
    pub fn build(&self, project: &Project) -> Result<PathBuf, Error> {
        let cache = Cache::open()?;
        let toolchain = Toolchain::find(cache.root(), self.cpu)?;
        let runtime = Runtime::new(&cache, &toolchain, &project.dependencies);
        let extra_flags = env::var("TLAC_RUSTFLAGS").unwrap_or_default();
        let mut flags = [COMMON_FLAGS, self.profile.flags(), toolchain.cpu_flags].concat();
        flags.extend(extra_flags.split_whitespace());

        let sources = project.files.iter().flat_map(|file| [file.path.as_str(), &file.text]);
        let key = digest(sources.chain(flags.iter().copied()).chain([runtime.key.as_str()]));
        let binary = cache.entry(Shelf::Binaries, &(key + env::consts::EXE_SUFFIX));
        if binary.exists() {
            return Ok(binary);
        }

        let mut rustc = toolchain.rustc();
        runtime.link(&mut rustc, Cancel(self.cancel), self.notify)?;
        (self.notify)(Event::CompilingProject);
        let scratch = cache.scratch()?;
        for file in &project.files {
            write_if_changed(&scratch.path().join(&file.path), &file.text)?;
        }
        let built = scratch.path().join(format!("checker{}", env::consts::EXE_SUFFIX));
        rustc.current_dir(scratch.path()).arg("src/main.rs").args(flags).arg("-o").arg(&built);
        // Generated expressions nest as deeply as the spec's, and rustc recurses on them.
        rustc.env("RUST_MIN_STACK", (1usize << 30).to_string());
        verdict(&process::run(&mut rustc, Cancel(self.cancel))?)?;
        fs::rename(built, &binary).map_err(Error::at(&binary))?;
        cache.trim(Shelf::Binaries);
        Ok(binary)
    }
}

/// Tells a fault of the generated code from one of the machine.
fn verdict(output: &Output) -> Result<(), Error> {
    const MACHINE_TROUBLE: [&str; 3] = ["error: linker", "error: linking with", "(os error"];
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    match output.status.code() {
        Some(0) => Ok(()),
        None => Err(Error::Machine(format!("rustc ended with {}\n{said}", output.status))),
        Some(_) if MACHINE_TROUBLE.iter().any(|sign| said.contains(sign)) => Err(Error::Machine(said)),
        Some(_) => Err(Error::GeneratedCode(said)),
    }
}
