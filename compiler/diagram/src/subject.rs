//! The spec that a diagram is about, and the definitions that a diagram adds to it.

use tlac_driver::{Failure, LoadedSpec, Session, Stage};
use tlac_semantics::{DefId, Level};
use tlac_source::{Diagnostic, Span};
use tlac_syntax::Name;
use tlac_syntax::config::{Binding, Config, Entry, Value};

use crate::formula::{Definition, Formula};
use crate::literal::Names;
use crate::{Diagram, Drawing};

const HEADING: &str = "\\* Written by `tlac diagram`. To check the diagram, configure";

/// Whether `text` is a module that [`Subject::formula`] wrote.
pub fn is_formula_module(text: &str) -> bool {
    text.lines().nth(3).is_some_and(|line| line.starts_with(HEADING))
}

/// A spec with the behaviours that its configuration gives it, and nothing to check.
pub struct Subject<'a> {
    pub(crate) session: &'a mut Session,
    pub(crate) loaded: &'a mut LoadedSpec,
    pub(crate) config: Config,
    /// How the added definitions' names start.
    pub(crate) prefix: String,
    /// The configuration's model values that the spec has no name for.
    unnamed: Vec<ModelValue>,
}

struct ModelValue {
    name: String,
    /// What a diagram calls it.
    alias: String,
    defined: bool,
}

impl<'a> Subject<'a> {
    /// Takes the constants, the behaviour and the constraints from `config`.
    ///
    /// A view or a symmetry would merge states that the diagram's predicates may tell apart, so neither is used.
    pub fn new(session: &'a mut Session, loaded: &'a mut LoadedSpec, config: Config) -> Subject<'a> {
        let Config { specification, init, next, constants, constraints, action_constraints, texts, .. } = config;
        let config = Config {
            specification,
            init,
            next,
            constants,
            constraints,
            action_constraints,
            texts,
            check_deadlock: Some(false),
            ..Config::default()
        };
        let is_free = |prefix: &String| !loaded.spec.names(loaded.spec.root).any(|name| name.starts_with(prefix));
        let numbered = (2..).map(|number| format!("Diagram{number}"));
        let prefix = ["Diagram".to_owned()].into_iter().chain(numbered).find(is_free).unwrap_or_default();
        let mut subject = Subject { session, loaded, config, prefix, unnamed: Vec::new() };
        subject.unnamed = subject.unnamed_model_values();
        subject
    }

    /// A configuration whose properties hold just if the spec implies the drawn diagram.
    ///
    /// # Errors
    /// A formula of the drawing that is not TLA+ of the right level.
    pub fn implies(&mut self, drawing: &Drawing) -> Result<Config, Failure> {
        let Drawing { diagram, .. } = drawing;
        let mut diagram = diagram.clone();
        if diagram.function.is_empty() {
            diagram.function = self.all_variables();
        }
        let mut parts = vec![("state function", &diagram.function, Level::State, drawing.function)];
        let nodes = diagram.nodes.iter().zip(&drawing.nodes);
        parts.extend(nodes.map(|(node, &span)| ("node", &node.predicate, Level::State, Some(span))));
        let edges = diagram.edges.iter().zip(&drawing.edges);
        parts
            .extend(edges.filter_map(|(edge, &span)| Some(("edge", edge.action.as_ref()?, Level::Action, Some(span)))));
        for (what, text, level, written) in parts {
            self.resolve(what, text, level).map_err(|failure| relocate(failure, written))?;
        }
        let formula = Formula::new(&diagram, &self.prefix);
        formula.nodes.iter().chain(&formula.conjuncts).try_for_each(|part| self.define(part).map(drop))?;
        Ok(Config { properties: vec![self.define(&formula.whole)?], ..self.config.clone() })
    }

    /// The definitions of a diagram's formula, ready to follow those of the spec; as a module, if one is named.
    pub fn formula(&self, diagram: &Diagram, module: Option<&str>) -> String {
        let (Formula { nodes, conjuncts, whole }, prefix) = (Formula::new(diagram, &self.prefix), &self.prefix);
        let all = nodes.iter().chain(&conjuncts);
        let used = self.unnamed.iter().filter(|value| all.clone().any(|part| mentions(&part.body, &value.alias)));
        let mut values: Vec<_> = used
            .map(|ModelValue { name, alias, .. }| format!("{alias} == {prefix}TLC!TLCModelValue(\"{name}\")"))
            .collect();
        if !values.is_empty() {
            values.insert(0, format!("{prefix}TLC == INSTANCE TLCExt"));
        }
        let texts =
            |definitions: &[Definition]| definitions.iter().map(Definition::text).collect::<Vec<_>>().join("\n");
        let paragraphs = [values.join("\n"), texts(&nodes), texts(&conjuncts), whole.text()];
        let body = format!("{HEADING} PROPERTY {prefix}.\n{}\n", paragraphs.join("\n\n").trim_start());
        let root = &self.loaded.spec[self.loaded.spec.root].name;
        module.map_or(body.clone(), |module| format!("---- MODULE {module} ----\nEXTENDS {root}\n\n{body}====\n"))
    }

    /// The tuple of the spec's variables.
    pub(crate) fn all_variables(&self) -> String {
        let spec = &self.loaded.spec;
        let mut variables: Vec<_> = spec
            .names(spec.root)
            .filter_map(|name| match spec.lookup(spec.root, name)? {
                tlac_semantics::Symbol::Declaration(id) => Some((id, name)),
                _ => None,
            })
            .filter(|&(id, _)| spec[id].kind == tlac_semantics::DeclarationKind::Variable)
            .collect();
        variables.sort_unstable();
        format!("<<{}>>", variables.iter().map(|&(_, name)| name).collect::<Vec<_>>().join(", "))
    }

    /// Resolves one of the user's formulas, which may mention the configuration's model values.
    pub(crate) fn resolve(&mut self, what: &str, text: &str, most: Level) -> Result<DefId, Failure> {
        let name = format!("<{what}>");
        let definition = self.loaded.spec.define(&mut self.session.sources, &name, text).or_else(|_| {
            // They are named only on demand, since a name in scope cannot be bound.
            self.define_model_values(text)?;
            self.loaded.spec.define(&mut self.session.sources, &name, text)
        });
        let definition = definition.map_err(|errors| Stage::Module.fail(errors))?;
        let body = &self.loaded.spec[self.loaded.spec[definition].body];
        if body.level > most {
            let rule = if most == Level::State { "must be about one state" } else { "must be an action" };
            let error = Diagnostic::error(format!("the formula of this {what} {rule}")).primary(body.span, "");
            return Err(Stage::Module.fail([error]));
        }
        Ok(definition)
    }

    /// Adds a definition to the root module, and returns its name as a configuration has it.
    pub(crate) fn define(&mut self, Definition { name, body }: &Definition) -> Result<Name, Failure> {
        let defined = self.loaded.spec.define(&mut self.session.sources, name, body);
        let definition = defined.map_err(|errors| Stage::Module.fail(errors))?;
        self.loaded.spec.expose(definition);
        Ok(Name { text: name.clone(), span: self.loaded.spec[definition].span })
    }

    /// Gives a name to each model value in `text`, by a definition that the configuration replaces.
    fn define_model_values(&mut self, text: &str) -> Result<(), Vec<Diagnostic>> {
        for value in self.unnamed.iter_mut().filter(|value| !value.defined && mentions(text, &value.alias)) {
            let definition = self.loaded.spec.define(&mut self.session.sources, &value.alias, "TRUE")?;
            self.loaded.spec.expose(definition);
            let span = self.loaded.spec[definition].span;
            let (name, binding) =
                (Name { text: value.alias.clone(), span }, Binding::Value(Value::Model(value.name.clone())));
            self.config.constants.push(Entry { name, arguments: Vec::new(), module: None, binding, span });
            value.defined = true;
        }
        Ok(())
    }

    fn unnamed_model_values(&self) -> Vec<ModelValue> {
        let bound =
            |entry: &'_ Entry| if let Binding::Value(value) = &entry.binding { Some(value.clone()) } else { None };
        let mut pending: Vec<_> = self.config.constants.iter().rev().filter_map(bound).collect();
        let mut unnamed = Vec::<ModelValue>::new();
        while let Some(value) = pending.pop() {
            let names_itself = |name: &str| {
                let entry = self.config.constants.iter().rfind(|entry| entry.name.text == name);
                self.is_in_scope(name) && entry.and_then(bound) == Some(Value::Model(name.to_owned()))
            };
            match value {
                Value::Set(elements) => pending.extend(elements.into_iter().rev()),
                Value::Model(name) if !names_itself(&name) && unnamed.iter().all(|known| known.name != name) => {
                    unnamed.push(ModelValue { alias: self.unused(&name), name, defined: false });
                }
                _ => {}
            }
        }
        unnamed
    }

    fn is_in_scope(&self, name: &str) -> bool {
        self.loaded.spec.lookup(self.loaded.spec.root, name).is_some()
    }
}

impl Names for Subject<'_> {
    fn model_value(&self, name: &str) -> String {
        self.unnamed.iter().find(|value| value.name == name).map_or(name, |value| &value.alias).to_owned()
    }

    fn unused(&self, base: &str) -> String {
        let mut name = base.to_owned();
        while self.is_in_scope(&name) {
            name.push('_');
        }
        name
    }

    fn has_negation(&self) -> bool {
        self.is_in_scope("-.")
    }
}

/// Whether `name` is a word of `text`, outside strings.
fn mentions(text: &str, name: &str) -> bool {
    let text = text.replace("\\\\", "").replace("\\\"", "");
    let code = text.split('"').step_by(2);
    code.flat_map(|part| part.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')).any(|word| word == name)
}

/// Makes the errors in a formula point at the string of the drawing that holds it.
fn relocate(mut failure: Failure, written: Option<Span>) -> Failure {
    let Some(written) = written else { return failure };
    for diagnostic in &mut failure.diagnostics {
        let own = diagnostic.span().map(|span| span.file);
        diagnostic.labels.retain(|label| label.primary || Some(label.span.file) != own);
        diagnostic.labels.iter_mut().filter(|label| label.primary).for_each(|label| label.span = written);
    }
    failure
}
