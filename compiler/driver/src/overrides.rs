//! Constants and invariants that are given as expressions, on top of a configuration.

use std::str::FromStr;

use tlac_semantics::{Spec, Symbol};
use tlac_source::{Diagnostic, Sources, Span};
use tlac_syntax::Name;
use tlac_syntax::config::{self, Binding, Config, Entry};

use crate::{Failure, LoadedSpec, Session, Stage};

/// Additions to a configuration.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Overrides {
    /// They replace the configuration's entries of the same names.
    pub constants: Vec<Constant>,
    /// Expressions, checked after the configuration's own invariants.
    pub invariants: Vec<String>,
}

/// `NAME=EXPRESSION`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constant {
    /// A constant or a definition of the spec.
    pub name: String,
    /// A TLA+ expression; or `NAME` again, or a set of new names, for model values.
    pub value: String,
}

impl FromStr for Constant {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
            Some((name, value)) if !name.is_empty() && !value.is_empty() => {
                Ok(Self { name: name.to_owned(), value: value.to_owned() })
            }
            _ => Err("write NAME=EXPRESSION, as in N=3"),
        }
    }
}

impl Overrides {
    /// With overrides, a spec that uses the customary names needs no configuration file: this stands for it.
    pub fn fallback_config(&self, spec: &Spec) -> Option<&'static str> {
        let defines = |name| matches!(spec.lookup(spec.root, name), Some(Symbol::Definition { .. }));
        if *self == Self::default() {
            None
        } else if defines("Spec") {
            Some("SPECIFICATION Spec")
        } else {
            (defines("Init") && defines("Next")).then_some("INIT Init NEXT Next")
        }
    }

    /// Defines each expression in the spec, and mentions it in `config`.
    pub fn apply(&self, session: &mut Session, loaded: &mut LoadedSpec, config: &mut Config) -> Result<(), Failure> {
        self.add(&mut session.sources, &mut loaded.spec, config).map_err(|errors| Stage::Configuration.fail(errors))
    }

    fn add(&self, sources: &mut Sources, spec: &mut Spec, config: &mut Config) -> Result<(), Vec<Diagnostic>> {
        for constant in &self.constants {
            constant.apply(sources, spec, config)?;
        }
        for text in self.invariants.iter().map(|text| text.trim()) {
            config.invariants.push(match spec.lookup(spec.root, text) {
                Some(Symbol::Definition { .. }) => name(sources, "--invariant", text),
                Some(_) => define(sources, spec, &format!("({text})"), text)?,
                None => define(sources, spec, text, text)?,
            });
        }
        Ok(())
    }
}

impl Constant {
    fn apply(&self, sources: &mut Sources, spec: &mut Spec, config: &mut Config) -> Result<(), Vec<Diagnostic>> {
        let name = name(sources, "--const", &self.name);
        if spec.lookup(spec.root, &self.name).is_none() {
            let mut known: Vec<_> = spec.names(spec.root).collect();
            known.sort_unstable();
            let error = Diagnostic::error(format!("the spec has no constant `{}`", self.name));
            return Err(vec![error.primary(name.span, "").suggest(&self.name, known)]);
        }
        config.constants.retain(|entry| entry.name.text != self.name);
        if let Some(values) = self.as_model_values(sources, spec) {
            config.constants.extend(values.constants);
            let new: Vec<_> = values.texts.into_iter().filter(|text| !config.texts.contains(text)).collect();
            config.texts.extend(new);
        } else {
            let value = define(sources, spec, &format!("--const {}", self.name), &self.value)?;
            let (span, binding) = (value.span, Binding::Replacement(value));
            config.constants.push(Entry { name, arguments: Vec::new(), module: None, binding, span });
        }
        Ok(())
    }

    /// The entry as a configuration would read it, if it is meant to introduce model values.
    fn as_model_values(&self, sources: &mut Sources, spec: &Spec) -> Option<Config> {
        let Self { name, value } = self;
        let file = sources.add("--const", format!("CONSTANT {name} = {value}"));
        let parsed = config::parse(sources, file).ok().filter(|parsed| parsed.constants.len() == 1)?;
        let only_that =
            Config { constants: parsed.constants.clone(), texts: parsed.texts.clone(), ..Config::default() };
        let has_new_names =
            value.starts_with('{') && parsed.texts.iter().any(|text| spec.lookup(spec.root, text).is_none());
        (parsed == only_that && (value == name || has_new_names)).then_some(parsed)
    }
}

fn name(sources: &mut Sources, origin: &str, text: &str) -> Name {
    Name { text: text.to_owned(), span: Span::new(sources.add(origin, text), 0..text.len()) }
}

/// Makes `name`, which need not be an identifier, mean the expression `text`.
fn define(sources: &mut Sources, spec: &mut Spec, name: &str, text: &str) -> Result<Name, Vec<Diagnostic>> {
    let definition = spec.define(sources, name, text)?;
    spec.expose(definition);
    Ok(Name { text: name.to_owned(), span: spec[definition].span })
}
