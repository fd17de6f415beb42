//! Calls: small definitions are expanded, and the others become one function for each outline of their arguments.

use std::collections::{BTreeSet, HashMap};
use std::hash::{DefaultHasher, Hasher};
use std::rc::Rc;

use tlac_ir::{DefinitionId, Expr, LocalId, VariableId};
use tlac_value::Op;

use super::growth::Growing;
use super::scope::{Locals, Place};
use super::{PATIENCE, Scope, Specialiser};
use crate::tree::Extent;
use crate::{Binder, Call, Form, Frame, Function, FunctionId, Node, Parameter, Shape, Typed};

/// How a callee gets the variables that it reads from one state.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Passing {
    /// As that state.
    Whole,
    /// As parameters, each marked if it may lack a value. Those not listed have none.
    Each(Vec<(VariableId, bool)>),
}

type Signature = (DefinitionId, [Passing; 2]);

struct Instance {
    signature: Signature,
    parameters: Vec<Growing>,
    lazy: Vec<bool>,
    result: Growing,
    /// The function and the pass that built it, unless its parameters have grown since.
    built: Option<(u32, Function)>,
}

/// The functions made so far. They last from pass to pass, as their shapes only grow.
#[derive(Default)]
pub struct Instances {
    all: Vec<Instance>,
    by_outline: HashMap<(Signature, u64), usize>,
    under_way: Vec<usize>,
    /// Counts the attempts at recursive functions, which are to their shapes what passes are to variables.
    attempts: u32,
}

impl Instances {
    pub fn take_functions(&mut self, pass: u32) -> Vec<Option<Function>> {
        let built = self.all.iter_mut().map(|instance| instance.built.take());
        built.map(|built| built.filter(|(when, _)| *when == pass).map(|(_, function)| function)).collect()
    }

    fn find(&mut self, signature: Signature, arguments: &[Node], recursive: bool) -> usize {
        if let Some(&id) = self.under_way.iter().find(|&&id| self.all[id].signature == signature) {
            return id;
        }
        let mut outline = DefaultHasher::new();
        arguments.iter().for_each(|argument| argument.shape.hash_outline(&mut outline));
        *self.by_outline.entry((signature.clone(), outline.finish())).or_insert_with(|| {
            let empty = Growing::new(Shape::never(), if recursive { 2 } else { 3 * PATIENCE });
            let (parameters, lazy) = (vec![empty.clone(); arguments.len()], vec![false; arguments.len()]);
            self.all.push(Instance { signature, parameters, lazy, result: empty, built: None });
            self.all.len() - 1
        })
    }
}

impl<'m> Specialiser<'m> {
    pub(super) fn call(&mut self, id: DefinitionId, arguments: &'m [Expr], scope: &Scope) -> Node {
        if let Some(variable) = self.probes.get(&id) {
            return self.optional(*variable, scope);
        }
        let arguments: Vec<_> = arguments.iter().map(|argument| self.symbolic(argument, scope)).collect();
        let symbolic = arguments.iter().any(|set| set.extent != Extent::Explicit && set.operands(Op::Range).is_none());
        if self.usages.is_expanded(id) || (symbolic && !self.usages.is_recursive(id)) {
            return self.expand(id, &self.model[id].parameters, &arguments, &scope.with_locals(&Locals::default()));
        }
        let mut arguments: Vec<_> = arguments.into_iter().map(|argument| self.materialised(argument, scope)).collect();
        let usage = self.usages.definition(id);
        let mut frames = [None; 2];
        let passing = [0, 1].map(|state| {
            let next = state == 1 || scope.primed;
            match state == 1 && scope.primed {
                true => Passing::Each(Vec::new()),
                false => self.pass_state(next, &usage.reads[state], &mut frames[state], &mut arguments, scope),
            }
        });
        let index = self.instance((id, passing), &arguments, scope);
        let instance = &self.instances.all[index];
        let body =
            instance.built.as_ref().filter(|_| !self.usages.is_recursive(id)).map(|(_, function)| &function.body);
        let call = Form::Call(Call { function: FunctionId(index), frames, arguments });
        let fallible = body.is_none_or(|body| body.fallible);
        Typed::new(call, instance.result.shape.clone(), scope.span, fallible).with_effect(usage.has_effects()).node()
    }

    fn expand(&mut self, id: DefinitionId, parameters: &[LocalId], arguments: &[Node], scope: &Scope) -> Node {
        let Some((parameter, argument)) = parameters.first().zip(arguments.first()) else {
            return self.symbolic(&self.model[id].body, scope);
        };
        let forced =
            !argument.effectful && !argument.is_path() && self.usages.definition(id).needed.contains(parameter);
        self.naming(&self.model[*parameter].name, argument.clone(), forced, scope, |this, value| {
            this.expand(id, &parameters[1..], &arguments[1..], &scope.with_local(*parameter, value))
        })
    }

    fn pass_state(
        &mut self,
        next: bool,
        read: &BTreeSet<VariableId>,
        frame: &mut Option<Frame>,
        arguments: &mut Vec<Node>,
        scope: &Scope,
    ) -> Passing {
        let places = &scope.states[usize::from(next)];
        let holds_all = |frame: &Frame| read.iter().all(|v| matches!(&places[v.0], Place::In(held) if held == frame));
        *frame = [Frame::Current, Frame::Next].into_iter().find(|frame| !read.is_empty() && holds_all(frame));
        if frame.is_some() {
            return Passing::Whole;
        }
        let each = read.iter().filter_map(|&variable| {
            let (argument, optional) = match &places[variable.0] {
                Place::Unassigned => return None,
                Place::Maybe(maybe) => (scope.refreshed(maybe), true),
                _ => (self.variable(variable, next, scope), false),
            };
            arguments.push(argument);
            Some((variable, optional))
        });
        Passing::Each(each.collect())
    }

    /// The index of an up-to-date function that takes these arguments.
    fn instance(&mut self, signature: Signature, arguments: &[Node], scope: &Scope) -> usize {
        let id = signature.0;
        let (recursive, usage) = (self.usages.is_recursive(id), self.usages.definition(id));
        let index = self.instances.find(signature, arguments, recursive);
        let clock = |this: &Self| if recursive { this.instances.attempts } else { this.pass };
        let (now, instance) = (clock(self), &mut self.instances.all[index]);
        let mut grew = false;
        for (position, argument) in arguments.iter().enumerate() {
            let needed = self.model[id].parameters.get(position).is_none_or(|local| usage.needed.contains(local));
            grew |= instance.parameters[position].absorb(&argument.shape, now, &self.thresholds, scope.span);
            grew |= argument.fallible && !needed && !std::mem::replace(&mut instance.lazy[position], true);
        }
        if grew {
            (self.grew, instance.built) = (true, None);
        }
        let is_current = instance.built.as_ref().is_some_and(|(pass, _)| *pass == self.pass);
        if is_current || self.instances.under_way.contains(&index) {
            return index;
        }
        loop {
            let before = self.parameter_shapes(index);
            self.instances.attempts += 1;
            self.instances.under_way.push(index);
            let mut function = self.build(index);
            self.instances.under_way.pop();
            let stable = before == self.parameter_shapes(index);
            let (now, instance) = (clock(self), &mut self.instances.all[index]);
            let grew = instance.result.absorb(&function.body.shape, now, &self.thresholds, function.span);
            function.result = instance.result.shape.clone();
            instance.built = Some((self.pass, function));
            self.grew |= grew;
            if !recursive || (stable && !grew) {
                return index;
            }
        }
    }

    fn parameter_shapes(&self, index: usize) -> Vec<Shape> {
        self.instances.all[index].parameters.iter().map(|parameter| parameter.shape.clone()).collect()
    }

    fn build(&mut self, index: usize) -> Function {
        let (id, passing) = self.instances.all[index].signature.clone();
        let definition = &self.model[id];
        let (shapes, lazy) = (self.parameter_shapes(index), self.instances.all[index].lazy.clone());
        let mut parameters = Vec::new();
        let frames = [0, 1].map(|state| passing[state] == Passing::Whole);
        let whole = |state: usize| self.places(frames[state].then_some([Frame::Current, Frame::Next][state]));
        let mut scope = Scope::new([whole(0), whole(1)]).at(definition.span);
        let mut parameter = |this: &mut Self, name: &str, scope: &Scope| {
            let (shape, lazy) = (shapes[parameters.len()].clone(), lazy[parameters.len()]);
            let slot = Rc::new(Binder { fallible: lazy, ..this.binder(name, shape) });
            parameters.push(Parameter { slot: slot.clone(), lazy });
            scope.read(&slot)
        };
        for &local in &definition.parameters {
            scope = scope.with_local(local, parameter(self, &self.model[local].name, &scope));
        }
        for (state, passing) in passing.iter().enumerate() {
            let Passing::Each(variables) = passing else { continue };
            for &(variable, optional) in variables {
                let value = parameter(self, &self.model[variable].name, &scope);
                Rc::make_mut(&mut scope.states[state])[variable.0] =
                    if optional { Place::Maybe(value) } else { Place::Value(value) };
            }
        }
        let body = self.value(&definition.body, &scope);
        let (name, recursive) = (definition.name.clone(), self.usages.is_recursive(id));
        Function { name, span: definition.span, frames, parameters, result: Shape::never(), body, recursive }
    }
}
