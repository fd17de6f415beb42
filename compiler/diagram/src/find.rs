//! Finds the diagram that a spec has.

use std::collections::{BTreeMap, BTreeSet};

use tlac_driver::{Failure, Stage};
use tlac_engine::{Formula, Model, Options, Step};
use tlac_semantics::{Level, Symbol};
use tlac_source::Diagnostic;
use tlac_syntax::config::Config;
use tlac_value::{ConstantHost, Value};

use crate::explore::{Label, Quotient, Stop, explore};
use crate::formula::{Definition, grouped, list};
use crate::literal::literal;
use crate::{Diagram, Edge, Node, Subject};

/// The most values, or combinations of predicates, that a diagram may tell apart.
const MAX_NODES: usize = 500;

/// With more instances of one action than this, an edge's caption leaves out their arguments.
const SHOWN_INSTANCES: usize = 3;

/// Which diagram to find.
#[derive(Clone, Debug)]
pub struct Request {
    /// Its nodes.
    pub nodes: Nodes,
    /// Its state function; by default the expression of [`Nodes::Values`], or else all variables.
    pub function: Option<String>,
    /// The most states to visit.
    pub max_states: usize,
}

/// Where a diagram's nodes come from.
#[derive(Clone, Debug)]
pub enum Nodes {
    /// One for each of these state predicates.
    Predicates(Vec<String>),
    /// One for each value that this state function takes.
    Values(String),
}

/// The result of [`Subject::find`].
#[derive(Clone, Debug)]
pub enum Found {
    /// The diagram, which the spec implies on this model.
    Diagram(Diagram),
    /// Some state is in no node. Checking this configuration shows it.
    Uncovered(Box<Config>),
    /// An assumption or a step of the spec fails. Checking this configuration shows it.
    Broken(Box<Config>),
}

impl Subject<'_> {
    /// Searches the model for its diagram. Warnings go to the session.
    ///
    /// # Errors
    /// A mistake in the request, an evaluation error, or too many states or nodes.
    pub fn find(&mut self, request: &Request) -> Result<Found, Failure> {
        let (function, classifier) = match &request.nodes {
            Nodes::Values(expression) => {
                self.resolve("expression", expression, Level::State)?;
                (expression.clone(), grouped(expression))
            }
            Nodes::Predicates(predicates) => {
                predicates.iter().try_for_each(|predicate| self.resolve("node", predicate, Level::State).map(drop))?;
                let operands: Vec<_> = predicates.iter().map(|predicate| grouped(predicate)).collect();
                (self.all_variables(), format!("<<\n{}\n>>", operands.join(",\n")))
            }
        };
        let function = request.function.clone().unwrap_or(function);
        self.resolve("state function", &function, Level::State)?;
        let body = format!("<<\n{},\n{classifier}\n>>", grouped(&function));
        let view = Some(self.define(&Definition { name: format!("{}View", self.prefix), body })?);
        let mut prepared = self.session.prepare(self.loaded, &Config { view, ..self.config.clone() })?;
        if prepared.check_assumptions(&Options::default()).is_err() {
            return Ok(Found::Broken(Box::new(self.config.clone())));
        }
        let model = prepared.interpreter();
        if model.description().init.is_none() {
            let error = Diagnostic::error("the configuration has no behaviour to draw");
            return Err(Stage::Configuration.fail([error.help("give it `SPECIFICATION`, or `INIT` and `NEXT`")]));
        }
        let quotient = match explore(&model, request.max_states, MAX_NODES) {
            Ok(quotient) => quotient,
            Err(stop) => return self.stopped(stop, request),
        };

        let (mut nodes, members) = match &request.nodes {
            Nodes::Values(expression) => self.value_nodes(expression, &quotient),
            Nodes::Predicates(predicates) => predicate_nodes(predicates, &quotient)?,
        };
        if members.iter().any(Vec::is_empty) {
            let body = list("\\/", nodes.iter().map(|node| grouped(&node.predicate)), "FALSE");
            let invariants = vec![self.define(&Definition { name: format!("{}CoversEveryState", self.prefix), body })?];
            return Ok(Found::Uncovered(Box::new(Config { invariants, ..self.config.clone() })));
        }
        quotient.initial.iter().flat_map(|&class| &members[class]).for_each(|&node| nodes[node].initial = true);
        for (_, node) in nodes.iter().enumerate().filter(|(node, _)| !members.iter().any(|class| class.contains(node)))
        {
            self.session
                .warnings
                .push(Diagnostic::warning(format!("no reachable state satisfies `{}`", node.predicate)));
        }
        let edges = self.edges(&function, &quotient, &members, &model.description().steps)?;
        Ok(Found::Diagram(Diagram { function, nodes, edges }))
    }

    fn stopped(&self, stop: Stop, request: &Request) -> Result<Found, Failure> {
        Err(Stage::Evaluation.fail([match stop {
            Stop::Behaviour => return Ok(Found::Broken(Box::new(self.config.clone()))),
            Stop::View(fault) => {
                Diagnostic::error(format!("cannot evaluate the diagram's expressions: {}", fault.error))
                    .note(format!("in `{}`", fault.location.excerpt.trim().trim_end_matches(',')))
            }
            Stop::TooManyStates => Diagnostic::error(format!("the model has more than {} states", request.max_states))
                .note("a diagram is found without the configuration's VIEW and SYMMETRY")
                .help("use smaller constants, or raise `--max-states`"),
            Stop::TooManyClasses => Diagnostic::error(format!("the diagram would have more than {MAX_NODES} nodes"))
                .help("draw a coarser expression, such as that of one process"),
        }]))
    }

    /// The nodes, and for each class those that it is in.
    fn value_nodes(&self, expression: &str, quotient: &Quotient) -> (Vec<Node>, Vec<Vec<usize>>) {
        let node = |(index, value): (usize, &Value)| {
            let predicate = format!("{} = {}", grouped(expression), literal(value, self));
            new_node(index, value.brief(), predicate)
        };
        let nodes: Vec<_> = quotient.classes.iter().enumerate().map(node).collect();
        let members = (0..nodes.len()).map(|node| vec![node]).collect();
        (nodes, members)
    }

    fn edges(
        &mut self,
        function: &str,
        quotient: &Quotient,
        members: &[Vec<usize>],
        steps: &[Step],
    ) -> Result<Vec<Edge>, Failure> {
        let operators = self.operators(function, quotient, steps)?;
        let mut joined = BTreeMap::<_, BTreeSet<&Label>>::new();
        for (&(before, after), labels) in &quotient.steps {
            for &from in &members[before] {
                members[after].iter().for_each(|&to| joined.entry((from, to)).or_default().extend(labels));
            }
        }
        let edge = |((from, to), labels): ((usize, usize), BTreeSet<&Label>)| {
            let action = |(step, arguments): &&Label| self.application(operators.get(step)?, arguments);
            let actions = labels.iter().map(action).collect::<Option<Vec<_>>>();
            let action = actions.map(|actions| without_repeats(actions).join(" \\/ "));
            Edge { from, to, captions: captions(&labels, steps), action }
        };
        Ok(joined.into_iter().map(edge).collect())
    }

    /// What the root module calls the operator of each named action, where it has a name for it.
    ///
    /// A step's name may belong to an instance or a `LET`, and an argument may be a variable that the action primes, so
    /// each name is tried on a step that the action took.
    fn operators(
        &mut self,
        function: &str,
        quotient: &Quotient,
        steps: &[Step],
    ) -> Result<BTreeMap<usize, String>, Failure> {
        let spec = &self.loaded.spec;
        let is_instance = |name: &&str| matches!(spec.lookup(spec.root, name), Some(Symbol::Instance { .. }));
        let mut paths: Vec<_> = spec.names(spec.root).filter(is_instance).map(|name| format!("{name}!")).collect();
        paths.push(String::new());
        paths.sort_unstable();

        let witnesses: BTreeMap<_, _> =
            quotient.witnesses.iter().map(|(label, states)| (label.0, (&label.1, states))).collect();
        let (mut trials, mut properties) = (Vec::new(), Vec::new());
        for (&step, &(arguments, states)) in &witnesses {
            for operator in paths.iter().map(|path| format!("{path}{}", steps[step].name)) {
                let Some(action) = self.application(&operator, arguments) else { continue };
                let body = format!("[][{action}]_({function}\n)");
                let trial = Definition { name: format!("{}Trial{}", self.prefix, trials.len()), body };
                if self.resolve("edge", &action, Level::Action).is_ok() {
                    properties.push(self.define(&trial)?);
                    trials.push((trial.name, step, operator, states));
                }
            }
        }
        let model = self.session.prepare(self.loaded, &Config { properties, ..self.config.clone() })?.interpreter();
        let (mut worker, mut host) = (model.worker(), ConstantHost::default());
        let mut operators = BTreeMap::new();
        for (name, step, operator, states) in trials {
            let property = model.description().action_properties.iter().position(|property| property.name == name);
            if let (Some(property), [Some(before), Some(after)]) =
                (property, states.each_ref().map(|s| worker.encode(s)))
                && let Ok(Value::Bool(true)) =
                    worker.evaluate(&mut host, Formula::ActionProperty(property), &before, &after)
            {
                operators.entry(step).or_insert(operator);
            }
        }
        let nameless =
            witnesses.keys().filter(|step| !operators.contains_key(step)).map(|&step| steps[step].name.clone());
        for name in without_repeats(nameless.collect()) {
            let warning = Diagnostic::warning(format!("the root module has no way to write the action `{name}`"));
            self.session.warnings.push(warning.note("in the diagram's formula, its edges allow any step"));
        }
        Ok(operators)
    }

    fn application(&self, operator: &str, arguments: &[Option<Value>]) -> Option<String> {
        let written = arguments.iter().map(|argument| Some(literal(&argument.as_ref()?.explicit().ok()?, self)));
        Some(applied(operator, &written.collect::<Option<Vec<_>>>()?))
    }
}

fn new_node(index: usize, caption: String, predicate: String) -> Node {
    Node { name: format!("n{}", index + 1), caption, predicate, initial: false }
}

/// The nodes, and for each class those that it is in.
fn predicate_nodes(predicates: &[String], quotient: &Quotient) -> Result<(Vec<Node>, Vec<Vec<usize>>), Failure> {
    let members = |class: &Value| {
        let mut members = Vec::new();
        for (node, value) in class.as_sequence().unwrap_or_default().iter().enumerate() {
            let error =
                || Diagnostic::error(format!("`{}` is no predicate: it is {}", predicates[node], value.brief()));
            members.extend(value.as_bool().map_err(|_| Stage::Evaluation.fail([error()]))?.then_some(node));
        }
        Ok(members)
    };
    let nodes = predicates.iter().enumerate().map(|(index, text)| new_node(index, text.clone(), text.clone()));
    Ok((nodes.collect(), quotient.classes.iter().map(members).collect::<Result<_, _>>()?))
}

fn captions(labels: &BTreeSet<&Label>, steps: &[Step]) -> Vec<String> {
    let mut captions = Vec::new();
    for name in without_repeats(labels.iter().map(|(step, _)| steps[*step].name.clone()).collect()) {
        let instances: BTreeSet<_> =
            labels.iter().filter(|(step, _)| steps[*step].name == name).map(|l| &l.1).collect();
        if instances.len() > SHOWN_INSTANCES {
            captions.push(format!("{name}(...)"));
            continue;
        }
        let shown = |argument: &Option<Value>| argument.as_ref().map_or("_".to_owned(), Value::brief);
        let written =
            instances.iter().map(|arguments| applied(&name, &arguments.iter().map(shown).collect::<Vec<_>>()));
        captions.push(written.collect::<Vec<_>>().join(", "));
    }
    captions
}

fn applied(operator: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { operator.to_owned() } else { format!("{operator}({})", arguments.join(", ")) }
}

fn without_repeats(mut texts: Vec<String>) -> Vec<String> {
    let mut seen = BTreeSet::new();
    texts.retain(|text| seen.insert(text.clone()));
    texts
}
