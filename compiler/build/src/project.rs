//! A generated crate, and the cargo project around it.

use std::collections::BTreeSet;

use crate::Cpu;

/// The manifests and sources of `runtime/*`, by path.
const RUNTIME: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/runtime.rs"));

/// The versions of the runtime's dependencies that tlac was tested with. Cargo adds the project's own entry.
pub(crate) const LOCK_FILE: &str = include_str!(concat!(env!("OUT_DIR"), "/runtime.lock"));

/// A file of a project.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    /// Where it goes, from the project's root.
    pub path: String,
    /// What it holds.
    pub text: String,
}

impl File {
    /// The file at `path`, from the project's root.
    pub fn new(path: impl Into<String>, text: impl Into<String>) -> Self {
        Self { path: path.into(), text: text.into() }
    }
}

/// A crate of the runtime that generated code uses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dependency {
    /// Its folder under `runtime/`; the package is that name after `tlac-`.
    pub folder: &'static str,
    /// The cargo features to turn on.
    pub features: Vec<&'static str>,
}

/// A generated crate.
#[derive(Clone, Debug)]
pub struct Project {
    /// What the binary is called.
    pub name: String,
    /// Its sources, `src/main.rs` among them.
    pub files: Vec<File>,
    /// What they use.
    pub dependencies: Vec<Dependency>,
}

/// Where a checker searches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// On one machine.
    Checker,
    /// On one or several.
    Cluster,
}

impl Kind {
    /// The crates that such a checker uses.
    pub fn dependencies(self) -> Vec<Dependency> {
        let folders: &[_] = match self {
            Kind::Checker => &["typed"],
            Kind::Cluster => &["cluster", "typed"],
        };
        folders.iter().map(|folder| Dependency { folder, features: Vec::new() }).collect()
    }
}

impl Project {
    /// The checker for a model, given the files that define `model::model()`.
    pub fn checker(name: &str, mut files: Vec<File>, kind: Kind) -> Self {
        let main = match kind {
            Kind::Checker => include_str!("../../../templates/checker/src/main.rs"),
            Kind::Cluster => include_str!("../../../templates/cluster/src/main.rs"),
        };
        files.push(File::new("src/main.rs", main));
        Self { name: format!("{name}-checker"), files, dependencies: kind.dependencies() }
    }

    /// Every file of a cargo project that needs nothing of tlac, but for its lock file.
    pub(crate) fn standalone(&self, cpu: Cpu) -> Vec<File> {
        let mut files = self.files.clone();
        if !files.iter().any(|file| file.path == "Cargo.toml") {
            files.push(File::new("Cargo.toml", self.manifest()));
        }
        if cpu == Cpu::Host {
            files.push(File::new(".cargo/config.toml", include_str!("../../../templates/project/host-config.toml")));
        }
        for folder in self.runtime_folders() {
            let sources = RUNTIME.iter().filter(|(path, _)| folder_of(path) == folder);
            files.extend(sources.map(|&(path, text)| File::new(path, text)));
        }
        files
    }

    /// The crates of the runtime that the project depends on, directly or not.
    fn runtime_folders(&self) -> BTreeSet<&'static str> {
        let manifests = || RUNTIME.iter().filter(|(path, _)| path.ends_with("/Cargo.toml"));
        let mut pending: Vec<_> = self.dependencies.iter().map(|dependency| dependency.folder).collect();
        let mut folders = BTreeSet::new();
        while let Some(folder) = pending.pop() {
            for (_, text) in manifests().filter(|(path, _)| folder_of(path) == folder && folders.insert(folder)) {
                let all = manifests().map(|(path, _)| folder_of(path));
                pending.extend(all.filter(|other| text.contains(&format!("\"../{other}\""))));
            }
        }
        folders
    }

    fn manifest(&self) -> String {
        let dependencies = self.dependencies.iter().map(|Dependency { folder, features }| {
            let features = if features.is_empty() { String::new() } else { format!(", features = {features:?}") };
            format!("tlac-{folder} = {{ path = \"runtime/{folder}\"{features} }}")
        });
        include_str!("../../../templates/project/Cargo.toml.in")
            .replace("{dependencies}", &dependencies.collect::<Vec<_>>().join("\n"))
            .replace("{name}", &package_name(&self.name))
    }
}

/// `value`, for `runtime/value/src/lib.rs`.
fn folder_of(path: &str) -> &str {
    path.split('/').nth(1).unwrap_or_default()
}

/// A module's name may start with a digit, and a package's may not.
pub(crate) fn package_name(name: &str) -> String {
    let name = name.to_ascii_lowercase().replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "-");
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("spec-{name}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_module_name_makes_a_package_name() {
        assert_eq!(package_name("TwoPhase-checker"), "twophase-checker");
        assert_eq!(package_name("2PC"), "spec-2pc");
        assert_eq!(package_name("a\"\n[b]"), "a---b-");
    }

    #[test]
    fn only_a_cluster_has_the_cluster_crate() {
        let folders = |kind| Project::checker("Spec", Vec::new(), kind).runtime_folders();
        assert!(folders(Kind::Cluster).is_superset(&BTreeSet::from(["cluster", "engine", "value"])));
        assert!(!folders(Kind::Checker).contains("cluster"));
    }

    #[test]
    fn embedded_manifests_stand_alone() {
        let manifests: Vec<_> = RUNTIME.iter().filter(|(path, _)| path.ends_with("Cargo.toml")).collect();
        assert!(!manifests.is_empty());
        for (path, text) in manifests {
            assert!(!text.contains("workspace") && !text.contains("compiler/"), "{path}:\n{text}");
        }
    }
}
