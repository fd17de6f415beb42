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
use crate::{Dependency, Error, Project};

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

/// What a project is generated from. It lets an unchanged model skip generation as well as compilation.
#[derive(Clone, Debug)]
pub struct Recipe {
    /// A digest of everything but this program that the generated code depends on.
    pub inputs: String,
    /// The project's dependencies.
    pub dependencies: Vec<Dependency>,
}

impl Builder<'_> {
    /// The project's binary, in the cache. It is compiled only if this very code has not been before.
    pub fn build(&self, project: &Project) -> Result<PathBuf, Error> {
        let setup = Setup::new(self)?;
        self.compile(&setup, &Runtime::new(&setup.cache, &setup.toolchain, &project.dependencies), project)
    }

    /// Like [`build`](Self::build), but calls `generate` only if the recipe is new.
    pub fn build_recipe<E: From<Error>>(
        &self,
        recipe: &Recipe,
        generate: impl FnOnce() -> Result<Project, E>,
    ) -> Result<PathBuf, E> {
        let setup = Setup::new(self)?;
        let runtime = Runtime::new(&setup.cache, &setup.toolchain, &recipe.dependencies);
        let Some(generator) = this_program() else { return Ok(self.compile(&setup, &runtime, &generate()?)?) };
        let key = digest(setup.flags.iter().chain([&recipe.inputs, &generator, &runtime.key]));
        let note = setup.cache.entry(Shelf::Recipes, &key);
        let known = fs::read_to_string(&note).map(|name| setup.cache.entry(Shelf::Binaries, &name));
        if let Some(binary) = known.ok().filter(|binary| binary.is_file()) {
            return Ok(binary);
        }
        let binary = self.compile(&setup, &runtime, &generate()?)?;
        write_if_changed(&note, &binary.file_name().unwrap_or_default().to_string_lossy())?;
        setup.cache.trim(Shelf::Recipes);
        Ok(binary)
    }

    fn compile(&self, setup: &Setup, runtime: &Runtime, project: &Project) -> Result<PathBuf, Error> {
        let Setup { cache, toolchain, flags } = setup;
        let sources = project.files.iter().flat_map(|file| [&file.path, &file.text]);
        let key = digest(sources.chain(flags).chain([&runtime.key]));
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
        rustc.env("RUST_MIN_STACK", (256usize << 20).to_string());
        verdict(&process::run(&mut rustc, Cancel(self.cancel))?)?;
        fs::rename(built, &binary).map_err(Error::at(&binary))?;
        cache.trim(Shelf::Binaries);
        Ok(binary)
    }
}

/// What a build's settings come to on this machine.
struct Setup {
    cache: Cache,
    toolchain: Toolchain,
    /// For rustc, on the project's own crate.
    flags: Vec<String>,
}

impl Setup {
    fn new(builder: &Builder) -> Result<Self, Error> {
        let cache = Cache::open()?;
        let toolchain = Toolchain::find(cache.root(), builder.cpu)?;
        let ours = [COMMON_FLAGS, builder.profile.flags(), toolchain.cpu_flags].concat();
        let users = env::var("TLAC_RUSTFLAGS").unwrap_or_default();
        let flags = ours.into_iter().chain(users.split_whitespace()).map(str::to_owned).collect();
        Ok(Self { cache, toolchain, flags })
    }
}

/// Tells this build of tlac from any other, which might generate other code under the same version number.
fn this_program() -> Option<String> {
    let path = env::current_exe().ok()?;
    let metadata = fs::metadata(&path).ok()?;
    Some(format!("{path:?} {} {:?} {}", metadata.len(), metadata.modified().ok()?, env!("CARGO_PKG_VERSION")))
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
