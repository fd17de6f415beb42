//! Embeds every `modules/<Name>.tla`.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=modules");
    let folder = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("modules");
    let mut paths = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<Vec<PathBuf>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "tla"));
    paths.sort();
    let mut table = String::from("&[");
    for path in paths {
        write!(table, "({:?}, include_str!({path:?})),", path.file_stem().unwrap_or_default())?;
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("modules.rs"), table + "]")?;
    Ok(())
}
