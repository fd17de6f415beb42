//! Finds and reads a spec's configuration.

use std::path::{Path, PathBuf};

use tlac_syntax::config::{self, Config};

use crate::session::with_extension;
use crate::{Failure, LoadedSpec, Session, Stage};

/// Where a model's configuration comes from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum ConfigSource {
    /// The `.cfg` named after the spec; failing that, the one embedded in its file or implied by its algorithm.
    #[default]
    Default,
    /// A `.cfg` file, or a `.tla` file with one embedded. It is sought from the current folder, then beside the spec.
    File(PathBuf),
    /// The text of one.
    Text(String),
}

impl Session {
    /// Reads the configuration of a spec. `fallback` is the text to use if there is no default one.
    pub fn load_config(
        &mut self,
        loaded: &LoadedSpec,
        source: &ConfigSource,
        fallback: Option<&str>,
    ) -> Result<Config, Failure> {
        let default = loaded.path.with_extension("cfg");
        match source {
            ConfigSource::Text(text) => self.parse_config(loaded, "configuration", text),
            ConfigSource::File(path) => {
                let path = with_extension(path, "cfg");
                let beside = loaded.path.parent().map(|folder| folder.join(&path));
                self.read_config(loaded, &beside.filter(|beside| !path.exists() && beside.exists()).unwrap_or(path))
            }
            ConfigSource::Default if default.exists() => self.read_config(loaded, &default),
            ConfigSource::Default if has_embedded_config(self.sources.text(loaded.root)) => {
                let name = &loaded.spec[loaded.spec.root].name;
                config::parse_embedded(&self.sources, loaded.root, name)
                    .map_err(|errors| Stage::Configuration.fail(errors))
            }
            ConfigSource::Default => match self.algorithms.implies_config(loaded.root).then_some("").or(fallback) {
                Some(text) => self.parse_config(loaded, "default configuration", text),
                None => self.read_config(loaded, &default).map_err(|mut failure| {
                    let note = "it says what to check, for instance `SPECIFICATION Spec INVARIANT TypeOK`; \
                                `--config FILE` names another";
                    failure.diagnostics.iter_mut().for_each(|error| error.notes.push(note.to_owned()));
                    failure
                }),
            },
        }
    }

    fn read_config(&mut self, loaded: &LoadedSpec, path: &Path) -> Result<Config, Failure> {
        let text = self.read(path).map_err(|error| Stage::Configuration.fail([error]))?;
        if path.extension().is_none_or(|extension| extension != "tla") {
            return self.parse_config(loaded, &path.to_string_lossy(), &text);
        }
        let file = self.sources.add(path.to_string_lossy(), text);
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        config::parse_embedded(&self.sources, file, &name).map_err(|errors| Stage::Configuration.fail(errors))
    }

    fn parse_config(&mut self, loaded: &LoadedSpec, name: &str, text: &str) -> Result<Config, Failure> {
        let written = self.sources.add(name, text);
        let file = self.algorithms.complete_config(&mut self.sources, loaded.root, written);
        config::parse(&self.sources, file).map_err(|errors| Stage::Configuration.fail(errors))
    }
}

fn has_embedded_config(text: &str) -> bool {
    text.lines().any(|line| line.starts_with("----") && line.trim_start_matches(['-', ' ']).starts_with("CONFIG "))
}
