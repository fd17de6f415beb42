//! What the configuration, and the runtime, put in the place of constants and definitions.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use tlac_semantics::{DeclId, DeclarationKind, DefId, InstanceId, InstanceStep, Operator, Spec, Symbol};
use tlac_source::{Diagnostic, Span};
use tlac_syntax::Name;
use tlac_syntax::config::{self, Binding, Config, Entry};
use tlac_value::{Op, Set, Symbols, Value};

use crate::Options;

/// What an entry of the configuration gives.
pub enum Given {
    Value(Value),
    /// An operator's arguments and result, row by row.
    Table(Vec<(Vec<Value>, Value)>),
    /// A definition, or a constant of the root module.
    Replacement(Operator),
}

/// An operator whose definition is only a placeholder.
#[derive(Clone, Copy)]
pub enum Native {
    Op(Op),
    Select,
    Fold,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Target {
    Constant(DeclId),
    /// A definition where it is reached through exactly these instances.
    Reference(Vec<InstanceId>, DefId),
    /// A definition however it is reached.
    Definition(DefId),
}

pub struct Overrides {
    pub symbols: Arc<Symbols>,
    given: HashMap<Target, Given>,
}

impl Overrides {
    pub fn new(spec: &Spec, config: &Config, options: &Options, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut overrides = Self { symbols: Arc::new(symbols(spec, config)), given: HashMap::new() };
        for entry in &config.constants {
            diagnostics.extend(overrides.add(spec, entry).err());
        }
        for (name, definition) in &options.constants {
            let name = Name { text: name.clone(), span: spec[*definition].span };
            let symbol = Symbol::Definition { path: Vec::new(), definition: *definition };
            let added = root_target(spec, &name).and_then(|(target, arity)| {
                overrides.given.insert(target, replacement(spec, &name, arity, &symbol, name.span)?);
                Ok(())
            });
            diagnostics.extend(added.err());
        }
        overrides
    }

    /// What stands for a constant of the root module, or for a reference to a definition.
    pub fn given(&self, operator: &Operator) -> Option<&Given> {
        match operator {
            Operator::Declaration(constant) => self.given.get(&Target::Constant(*constant)),
            Operator::Definition { path, definition } => {
                let reference = Target::Reference(path.iter().map(|step| step.instance).collect(), *definition);
                self.given.get(&reference).or_else(|| self.given.get(&Target::Definition(*definition)))
            }
            Operator::Builtin(_) | Operator::Local(_) => None,
        }
    }

    /// The definitions that replace something.
    pub fn replacements(&self) -> impl Iterator<Item = DefId> {
        self.given.values().filter_map(|given| match given {
            Given::Replacement(Operator::Definition { definition, .. }) => Some(*definition),
            _ => None,
        })
    }

    /// An entry that is in error has its own message, so its constant is not among these.
    pub fn missing_constants(&self, spec: &Spec, config: &Config) -> impl Iterator<Item = Diagnostic> {
        let declarations = spec[spec.root].declarations.iter().copied();
        let constants = declarations.filter(|&id| spec[id].kind == DeclarationKind::Constant);
        let has_entry =
            |id: DeclId| config.constants.iter().any(|it| it.module.is_none() && it.name.text == spec[id].name);
        constants
            .filter(move |&id| !self.given.contains_key(&Target::Constant(id)) && !has_entry(id))
            .map(|id| missing_constant(spec, id))
    }

    fn add(&mut self, spec: &Spec, entry: &Entry) -> Result<(), Diagnostic> {
        let found = match &entry.module {
            Some(module) => module_target(spec, module, &entry.name),
            None => root_target(spec, &entry.name),
        };
        let (target, arity) = found.map_err(|error| match entry.binding {
            Binding::Value(_) => unused_entry(entry, error),
            Binding::Replacement(_) => error,
        })?;
        let given = match &entry.binding {
            Binding::Replacement(name) => {
                let symbol = spec.lookup(spec.root, &name.text).ok_or_else(|| undefined(spec, name))?;
                replacement(spec, &entry.name, arity, &symbol, name.span)?
            }
            Binding::Value(value) if entry.arguments.is_empty() => Given::Value(self.value(value, entry.span)?),
            Binding::Value(_) if entry.arguments.len() != arity => {
                let message = format!("`{}` takes {}", entry.name.text, count_arguments(arity));
                let label = format!("given {}", count_arguments(entry.arguments.len()));
                return Err(Diagnostic::error(message).primary(entry.span, label));
            }
            Binding::Value(value) => {
                let arguments = entry.arguments.iter().map(|argument| self.value(argument, entry.span));
                let row = (arguments.collect::<Result<_, _>>()?, self.value(value, entry.span)?);
                if let Some(Given::Table(rows)) = self.given.get_mut(&target) {
                    rows.push(row);
                    return Ok(());
                }
                Given::Table(vec![row])
            }
        };
        self.given.insert(target, given);
        Ok(())
    }

    fn value(&self, value: &config::Value, span: Span) -> Result<Value, Diagnostic> {
        let refuse = |message: String| Diagnostic::error(message).primary(span, "");
        Ok(match value {
            config::Value::Bool(truth) => Value::Bool(*truth),
            config::Value::Int(number) => Value::Int(
                i32::try_from(*number).map_err(|_| refuse(format!("{number} does not fit in a 32-bit integer")))?,
            ),
            config::Value::String(text) => self.symbols.string(text),
            config::Value::Model(name) => self.symbols.model_value(name),
            config::Value::Set(elements) => {
                let elements = elements.iter().map(|element| self.value(element, span));
                Set::new(elements.collect::<Result<_, _>>()?).into()
            }
        })
    }
}

/// As in TLC, native code replaces an operator by its name and its module's, so also in a user's copy of the module.
pub fn native(spec: &Spec, definition: DefId) -> Option<Native> {
    let definition = &spec[definition];
    let module = &spec[definition.module];
    match (module.name.as_str(), definition.name.as_str()) {
        _ if definition.nested || definition.kind != tlac_semantics::DefinitionKind::Operator => None,
        ("Sequences", "SelectSeq") if definition.parameters.len() == 2 => Some(Native::Select),
        ("TlacPrimitives", "TlacFoldLeft") if module.built_in => Some(Native::Fold),
        ("FiniteSetsExt", _) if !module.built_in => None,
        (module, name) => tlac_value::native(module, name).map(Native::Op),
    }
}

pub fn missing_constant(spec: &Spec, constant: DeclId) -> Diagnostic {
    let declared = &spec[constant];
    let entry = if declared.arity == 0 { "= <value>" } else { "<- <definition>" };
    Diagnostic::error(format!("the constant `{}` has no value", declared.name))
        .primary(declared.span, "declared here")
        .help(format!("add `CONSTANT {} {entry}` to the configuration", declared.name))
}

pub fn undefined(spec: &Spec, name: &Name) -> Diagnostic {
    // After a list of names, a misspelt keyword reads as one more name.
    let candidates = spec.names(spec.root).chain(config::keywords().map(|keyword| -> &str { keyword }));
    Diagnostic::error(format!("module `{}` does not define `{}`", spec[spec.root].name, name.text))
        .primary(name.span, "")
        .suggest(&name.text, candidates)
}

/// The operator that a name of the root module denotes, and how many arguments it takes.
pub fn operator(spec: &Spec, symbol: &Symbol, span: Span) -> Result<(Operator, usize), Diagnostic> {
    let refuse = |message: &str| Err(Diagnostic::error(message).primary(span, ""));
    match symbol {
        Symbol::Declaration(id) => Ok((Operator::Declaration(*id), spec[*id].arity)),
        Symbol::Definition { path, .. } if path.iter().any(|&instance| !spec[instance].parameters.is_empty()) => {
            refuse("a configuration cannot name a definition of an instance that has parameters")
        }
        Symbol::Definition { path, definition } => {
            let path = path.iter().map(|&instance| InstanceStep { instance, arguments: Vec::new() }).collect();
            Ok((Operator::Definition { path, definition: *definition }, spec[*definition].parameters.len()))
        }
        Symbol::Instance { .. } => refuse("this is an instance; name one of its definitions, as in `I!Spec`"),
    }
}

pub fn count_arguments(count: usize) -> String {
    match count {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{count} arguments"),
    }
}

fn replacement(spec: &Spec, name: &Name, arity: usize, by: &Symbol, span: Span) -> Result<Given, Diagnostic> {
    let (operator, found) = operator(spec, by, span)?;
    if found != arity {
        return Err(Diagnostic::error(format!(
            "the replacement of `{}` must take {}",
            name.text,
            count_arguments(arity)
        ))
        .primary(span, format!("this takes {}", count_arguments(found))));
    }
    Ok(Given::Replacement(operator))
}

fn root_target(spec: &Spec, name: &Name) -> Result<(Target, usize), Diagnostic> {
    let refuse = |what: &str| {
        let message = format!("`{}` is {what}, which a configuration cannot replace", name.text);
        Err(Diagnostic::error(message).primary(name.span, ""))
    };
    match spec.lookup(spec.root, &name.text).ok_or_else(|| undefined(spec, name))? {
        Symbol::Declaration(id) if spec[id].kind == DeclarationKind::Variable => refuse("a variable"),
        Symbol::Declaration(id) => Ok((Target::Constant(id), spec[id].arity)),
        Symbol::Definition { path, definition } => {
            Ok((Target::Reference(path, definition), spec[definition].parameters.len()))
        }
        Symbol::Instance { .. } => refuse("an instance"),
    }
}

fn module_target(spec: &Spec, module: &Name, name: &Name) -> Result<(Target, usize), Diagnostic> {
    let id = spec.module_named(&module.text).ok_or_else(|| {
        Diagnostic::error(format!("the spec uses no module `{}`", module.text))
            .primary(module.span, "")
            .suggest(&module.text, spec.modules().map(|(_, module)| module.name.as_str()))
    })?;
    match spec.lookup(id, &name.text) {
        Some(Symbol::Definition { definition, .. }) => {
            Ok((Target::Definition(definition), spec[definition].parameters.len()))
        }
        _ => Err(Diagnostic::error(format!("module `{}` does not define `{}`", module.text, name.text))
            .primary(name.span, "")
            .suggest(&name.text, spec.names(id))),
    }
}

/// TLC ignores a value for an unknown name, and configurations rely on it.
fn unused_entry(entry: &Entry, cause: Diagnostic) -> Diagnostic {
    let warning = Diagnostic::warning(format!("the value of `{}` is not used: {}", entry.name.text, cause.message));
    Diagnostic { labels: cause.labels, help: cause.help, ..warning }
}

fn symbols(spec: &Spec, config: &Config) -> Symbols {
    let mut pending: Vec<_> = config.constants.iter().flat_map(|entry| &entry.arguments).collect();
    pending.extend(config.constants.iter().filter_map(|entry| match &entry.binding {
        Binding::Value(value) => Some(value),
        Binding::Replacement(_) => None,
    }));
    let mut model_values = HashSet::new();
    while let Some(value) = pending.pop() {
        match value {
            config::Value::Model(name) => _ = model_values.insert(name),
            config::Value::Set(elements) => pending.extend(elements),
            _ => {}
        }
    }
    let texts = || config.texts.iter().chain(&spec.texts);
    Symbols::new(texts().filter(|text| model_values.contains(text)), texts())
}
