//! The projects of monitors.

use crate::project::package_name;
use crate::{Dependency, File, Project};

impl Project {
    /// The crates that a [validator](Self::validator) uses.
    pub fn validator_dependencies() -> Vec<Dependency> {
        ["monitor", "typed"].map(|folder| Dependency { folder, features: Vec::new() }).into()
    }

    /// A program that only validates logs, given the text of the module `model`.
    pub fn validator(name: &str, model: String) -> Self {
        let main = File::new("src/main.rs", include_str!("../../../templates/validator/src/main.rs"));
        let files = vec![main, File::new("src/model.rs", model)];
        Self { name: format!("{name}-validator"), files, dependencies: Self::validator_dependencies() }
    }

    /// A crate for cargo to build, with that program and a library, given also the library's public items.
    pub fn monitor(name: &str, model: String, items: &str) -> Self {
        let name = package_name(&format!("{name}-monitor"));
        let fill = |template: &str| template.replace("{name}", &name).replace("spec_monitor", &name.replace('-', "_"));
        let files = vec![
            File::new("Cargo.toml", fill(include_str!("../../../templates/monitor/Cargo.toml.in"))),
            File::new("src/main.rs", fill(include_str!("../../../templates/monitor/src/main.rs"))),
            File::new("src/lib.rs", format!("{}\n{items}", include_str!("../../../templates/monitor/src/lib.rs"))),
            File::new("src/model.rs", model + "\nuse super::rt::tlac_typed;\n"),
        ];
        Self { name, files, dependencies: vec![Dependency { folder: "embed", features: Vec::new() }] }
    }
}
