//! Embeds the runtime's crates, so that tlac can build checkers far from this repository.
//!
//! Their manifests are made to stand alone, and their lock file is cut from the workspace's, so neither can go stale.

use std::collections::BTreeSet;
use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use toml::{Table, Value};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("../..");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    for input in ["runtime", "Cargo.toml", "Cargo.lock"] {
        println!("cargo::rerun-if-changed={}", root.join(input).display());
    }
    let workspace = read_table(&root.join("Cargo.toml"))?;
    let mut packages = Vec::new();
    let mut table = String::from("&[\n");
    for folder in entries(&root.join("runtime"))? {
        let manifest = standalone(read_table(&folder.join("Cargo.toml"))?, &workspace["workspace"]["package"]);
        packages.extend(manifest["package"]["name"].as_str().map(str::to_owned));
        let relative = |path: &Path| path.strip_prefix(&root).map(|path| path.to_string_lossy().replace('\\', "/"));
        writeln!(table, "({:?}, {:?}),", relative(&folder.join("Cargo.toml"))?, manifest.to_string())?;
        for file in files(&folder.join("src"))? {
            writeln!(table, "({:?}, include_str!({file:?})),", relative(&file)?)?;
        }
    }
    fs::write(out.join("runtime.rs"), table + "]\n")?;
    fs::write(out.join("runtime.lock"), lock_for(packages, read_table(&root.join("Cargo.lock"))?).to_string())?;
    Ok(())
}

/// The manifest with inherited keys filled in, and without what only this repository needs.
fn standalone(mut manifest: Table, inherited: &Value) -> Table {
    for section in ["lints", "dev-dependencies", "test", "bench", "example"] {
        manifest.remove(section);
    }
    for (key, value) in manifest.get_mut("package").and_then(Value::as_table_mut).into_iter().flatten() {
        if value.get("workspace").is_some() {
            *value = inherited[key].clone();
        }
    }
    manifest
}

/// The entries of the lock file that `wanted` depend on, directly or not.
fn lock_for(mut wanted: Vec<String>, mut lock: Table) -> Table {
    let Some(Value::Array(packages)) = lock.get_mut("package") else { return lock };
    let name = |package: &Value| package["name"].as_str().unwrap_or_default().to_owned();
    let mut kept = BTreeSet::new();
    while let Some(next) = wanted.pop() {
        for package in packages.iter().filter(|package| name(package) == next && !kept.contains(&next)) {
            let dependencies = package.get("dependencies").and_then(Value::as_array).into_iter().flatten();
            wanted.extend(dependencies.filter_map(|entry| entry.as_str()?.split(' ').next()).map(str::to_owned));
        }
        kept.insert(next);
    }
    packages.retain(|package| kept.contains(&name(package)));
    lock
}

fn read_table(path: &Path) -> Result<Table> {
    Ok(fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?.parse()?)
}

/// What a folder holds, in order, less the hidden files that editors and file managers leave.
fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if !entry.file_name().to_string_lossy().starts_with('.') {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}

fn files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in entries(folder)? {
        if path.is_dir() { found.extend(files(&path)?) } else { found.push(path) }
    }
    Ok(found)
}
