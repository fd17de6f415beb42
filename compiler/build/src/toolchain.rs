//! The cargo and rustc that build checkers.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use cargo_metadata::semver::{Version, VersionReq};

use crate::process::{self, Cancel};
use crate::{Cpu, Error};

/// The installed Rust.
pub(crate) struct Toolchain {
    /// Where its programs run. Rustup chooses a toolchain by folder, so this is never the user's.
    folder: PathBuf,
    /// All that `rustc -vV` says.
    pub version: String,
    /// The target triple of this machine.
    pub host: String,
    /// The flags that choose instructions.
    pub cpu_flags: &'static [&'static str],
    /// What those flags mean here. Machines that share a home folder may differ in it.
    pub cpu_features: String,
}

impl Toolchain {
    pub fn find(folder: &Path, cpu: Cpu) -> Result<Self, Error> {
        let cpu_flags: &[&str] = match cpu {
            Cpu::Host => &["-Ctarget-cpu=native"],
            Cpu::Portable => &[],
        };
        let version = ask_rustc(folder, &["-vV"])?;
        let field = |name| version.lines().find_map(|line| line.strip_prefix(name)).unwrap_or_default().to_owned();
        let (release, host) = (field("release: "), field("host: "));
        if is_too_old(&release) {
            return Err(Error::OldToolchain(release));
        }
        let cpu_features = ask_rustc(folder, &[&["--print=cfg"], cpu_flags].concat())?;
        Ok(Self { folder: folder.to_owned(), version, host, cpu_flags, cpu_features })
    }

    pub fn cargo(&self) -> Command {
        tool("cargo", &self.folder)
    }

    pub fn rustc(&self) -> Command {
        tool("rustc", &self.folder)
    }
}

/// The program that `$CARGO` or `$RUSTC` names, or else the one on the path.
fn tool(name: &str, folder: &Path) -> Command {
    let mut command = Command::new(env::var_os(name.to_uppercase()).unwrap_or_else(|| name.into()));
    command.current_dir(folder);
    command
}

fn ask_rustc(folder: &Path, question: &[&str]) -> Result<String, Error> {
    let output = process::run(tool("rustc", folder).args(question), Cancel(None))?;
    if !output.status.success() {
        let cause = String::from_utf8_lossy(&output.stderr).trim().to_owned();
        return Err(Error::NoToolchain { program: "rustc".to_owned(), cause });
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn is_too_old(release: &str) -> bool {
    let needed = VersionReq::parse(concat!(">=", env!("CARGO_PKG_RUST_VERSION")));
    match (Version::parse(release), needed) {
        (Ok(found), Ok(needed)) => !needed.matches(&Version::new(found.major, found.minor, found.patch)),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_compare_as_numbers() {
        assert!(is_too_old("1.9.0"));
        assert!(!is_too_old("1.1000.0-nightly"));
    }
}
