//! Actions: nested tests and loops, with a function for each named action.

use std::collections::BTreeMap;

use itertools::Itertools;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use tlac_ir::{StepId, VariableId};
use tlac_shapes::{Binding, Form, Frame, Node, Plan, Slot, Typed, Walk, values};
use tlac_value::{Op, Value};

use crate::code::{Code, number};
use crate::expr::Local;
use crate::state::changed_mask;
use crate::ty::{Ty, Universe};
use crate::{Generator, Helper, Module};

/// A loop over a constant set is unrolled while that makes no more statements than this.
const UNROLLED: usize = 64;
/// An action of no more nodes is expanded where it is called, so that constant arguments fold.
const MOST_INLINED: usize = 20;
/// The fewest tests of one value that become a `match`.
const DISPATCHED: usize = 3;

/// What a plan is for.
#[derive(Clone)]
enum Goal {
    Initial,
    Successors,
    /// It runs in a closure that returns `true` at the first success.
    Enabled,
    /// It pushes elements of this type to this builder.
    Solutions(Ident, Ty),
}

/// The surroundings of a plan.
struct Flow {
    goal: Goal,
    /// Each join's closure and the types of its parameters.
    joins: BTreeMap<usize, (Ident, Vec<Ty>)>,
    /// By slot, for a next value that is the current one with one cell replaced: the key of that cell.
    replaced: BTreeMap<usize, Node>,
}

impl Generator<'_> {
    /// The body of Init, or of Next.
    pub(crate) fn generator(&mut self, plan: &Plan, is_initial: bool) -> TokenStream {
        self.run(plan, if is_initial { Goal::Initial } else { Goal::Successors })
    }

    pub(crate) fn enabled(&mut self, plan: &Plan) -> Code {
        let statements = self.run(plan, Goal::Enabled);
        Code::boolean(quote!((|| { #statements false })()))
    }

    pub(crate) fn solutions(&mut self, node: &Typed, plan: &Plan) -> Code {
        let ([all, found], item) =
            (["solutions", "found"].map(|name| self.names.local(name)), self.ty(&node.shape.elements()));
        let (rust, statements) = (self.rust(&item), self.run(plan, Goal::Solutions(found.clone(), item.clone())));
        let tokens = quote!({
            let mut #all = cx.builder::<#rust>(4);
            let #found = &mut #all;
            #statements
            Set::collect(#all)
        });
        Code::new(tokens, Ty::set(item))
    }

    fn run(&mut self, plan: &Plan, goal: Goal) -> TokenStream {
        self.plan(plan, &mut Flow { goal, joins: BTreeMap::new(), replaced: BTreeMap::new() })
    }

    fn plan(&mut self, plan: &Plan, flow: &mut Flow) -> TokenStream {
        match plan {
            Plan::Nothing => TokenStream::new(),
            Plan::Emit(values) => self.emit(values, flow),
            Plan::Succeed => quote!(return true;),
            Plan::Collect(value) => {
                let Goal::Solutions(found, ty) = &flow.goal else { unreachable!("only solutions are collected") };
                let value = self.expr_as(value, ty);
                quote!(#found.push(#value);)
            }
            Plan::Evaluate(node) => {
                let code = self.expr(node, None);
                quote!(let _ = #code;)
            }
            Plan::If(condition, then, otherwise) => self.test(condition, then, otherwise, flow),
            Plan::Let(binding, rest) => {
                flow.replaced.extend(replaced_key(binding).map(|key| (binding.slot.id, key.clone())));
                let (statement, rest) = (self.bind(binding), self.plan(rest, flow));
                quote!(#statement #rest)
            }
            Plan::Each(walk, body) => self.each(walk, body, flow),
            Plan::Branches(plans) => self.branches(plans, flow),
            Plan::Step(step, arguments, body) => self.step(plan, *step, arguments, body),
            Plan::Join { label, parameters, branches, rest } => {
                let closure = self.join(*label, parameters, rest, flow);
                let branches = self.plan(branches, flow);
                quote!(#closure #branches)
            }
            Plan::Jump(label, arguments) => {
                let (name, types) = &flow.joins[label];
                let arguments =
                    arguments.iter().zip(types).map(|(argument, ty)| self.expr_as(argument, ty)).collect_vec();
                match &flow.goal {
                    Goal::Enabled => quote!(if #name(#(#arguments),*) { return true; }),
                    Goal::Solutions(found, _) => quote!(#name(#found #(, #arguments)*);),
                    _ => quote!(#name(out #(, #arguments)*);),
                }
            }
        }
    }

    fn test(&mut self, condition: &Node, mut then: &Plan, otherwise: &Plan, flow: &mut Flow) -> TokenStream {
        let mut conditions = vec![self.condition(condition)];
        while let Plan::If(condition, inner, skipped) = then
            && otherwise.is_nothing()
            && skipped.is_nothing()
        {
            conditions.push(self.condition(condition));
            then = inner;
        }
        let (then, otherwise) = (self.plan(then, flow), self.plan(otherwise, flow));
        let otherwise = (!otherwise.is_empty()).then(|| quote!(else { #otherwise }));
        quote!(if #(#conditions)&&* { #then } #otherwise)
    }

    /// Branches in order; a run of tests of one value against different constants dispatches on it.
    fn branches(&mut self, mut plans: &[Plan], flow: &mut Flow) -> TokenStream {
        let mut statements = TokenStream::new();
        while let Some(first) = plans.first() {
            let mut arms: Vec<(&Value, &Plan)> = Vec::new();
            let subject = as_case(first).map(|(subject, ..)| subject);
            for (tested, constant, body) in plans.iter().map_while(as_case) {
                if !subject.is_some_and(|subject| subject.is_same_path(tested))
                    || arms.iter().any(|arm| arm.0 == constant)
                {
                    break;
                }
                arms.push((constant, body));
            }
            let subject = subject.filter(|_| arms.len() >= DISPATCHED).map(|subject| self.narrowed(subject, None));
            let Some(subject) =
                subject.filter(|s| matches!(s.ty, Ty::Atom | Ty::Int) && arms.iter().all(|arm| s.ty.holds(arm.0)))
            else {
                statements.extend(self.plan(first, flow));
                plans = &plans[1..];
                continue;
            };
            let patterns = arms.iter().map(|(constant, _)| self.pattern(constant)).collect_vec();
            let bodies = arms.iter().map(|(_, body)| self.plan(body, flow));
            statements.extend(quote!(match #subject { #(#patterns => { #bodies })* _ => {} }));
            plans = &plans[arms.len()..];
        }
        statements
    }

    fn pattern(&mut self, constant: &Value) -> TokenStream {
        match constant {
            Value::Int(integer) => {
                let (sign, size) = ((*integer < 0).then(|| quote!(-)), number(integer.unsigned_abs() as usize));
                quote!(#sign #size)
            }
            atom => self.literal(atom, &Ty::Atom),
        }
    }

    fn each(&mut self, walk: &Walk, body: &Plan, flow: &mut Flow) -> TokenStream {
        let ty = self.ty(&walk.slot.shape);
        match walk.domain.constant().and_then(values::elements) {
            Some(elements)
                if ty.is_scalar() && dispatch_size(body).is_some_and(|size| size * elements.len() <= UNROLLED) =>
            {
                let copies = elements.iter().map(|element| {
                    let code = self.constant(element, &ty);
                    self.locals.insert(walk.slot.id, Local { code, lazy: false });
                    self.plan(body, flow)
                });
                copies.collect()
            }
            _ => self.walk(walk, &mut |this, _| this.plan(body, flow)),
        }
    }

    fn join(&mut self, label: usize, parameters: &[Slot], rest: &Plan, flow: &mut Flow) -> TokenStream {
        let types =
            parameters.iter().map(|slot| self.stored_as(slot).unwrap_or_else(|| self.ty(&slot.shape))).collect_vec();
        let parameters =
            parameters.iter().zip(&types).map(|(slot, ty)| self.parameter(slot, ty.clone(), false)).collect_vec();
        let (name, rest) = (self.names.local("rest"), self.plan(rest, flow));
        flow.joins.insert(label, (name.clone(), types));
        match &flow.goal {
            Goal::Enabled => quote!(let #name = |#(#parameters),*| { #rest false };),
            Goal::Solutions(found, ty) => {
                let rust = self.rust(ty);
                quote!(let #name = |#found: &mut Builder<'a, #rust> #(, #parameters)*| { #rest };)
            }
            _ => quote!(let #name = |out: &mut Sink #(, #parameters)*| { #rest };),
        }
    }

    fn emit(&mut self, values: &[Option<Node>], flow: &Flow) -> TokenStream {
        let (is_initial, cell) = (matches!(flow.goal, Goal::Initial), self.one_cell(values, flow));
        let assigned =
            values.iter().enumerate().filter_map(|(variable, value)| Some((variable, value.as_ref()?))).collect_vec();
        let fields = assigned.iter().map(|(variable, _)| self.variables[*variable].clone()).collect_vec();
        let values = assigned.iter().map(|(variable, value)| {
            let ty = self.ty(&self.program.variables[*variable]);
            self.expr_as(value, &ty)
        });
        let values = values.collect_vec();
        let changed = crate::code::hex(changed_mask(assigned.iter().map(|(variable, _)| *variable)));
        self.emits += 1;
        match () {
            () if is_initial => quote!(emit_initial(cx, &Frame::new(State { #(#fields: #values),* }), out);),
            () if fields.is_empty() && !self.observes_stuttering() => quote!(out.unchanged();),
            () => quote! {
                let mut successor = Frame::new(s.state);
                #(successor.state.#fields = #values;)*
                emit(cx, s, &successor, #changed, #cell, out);
            },
        }
    }

    /// The arrays that a step changes in one cell only, all at the same position, as PlusCal's steps mostly do.
    fn one_cell(&mut self, values: &[Option<Node>], flow: &Flow) -> TokenStream {
        let mut patched: Vec<(usize, &Node, Universe)> = Vec::new();
        for (variable, value) in values.iter().enumerate() {
            if let Some(Form::Local(slot)) = value.as_ref().map(|value| &value.form)
                && let Some(key) = flow.replaced.get(&slot.id).filter(|_| slot.variable == Some(VariableId(variable)))
                && self.packs_by_cell(variable).is_some()
                && let Ty::Array(universe, _) = self.ty(&self.program.variables[variable])
                && patched.first().is_none_or(|(_, first, domain)| first.is_same_path(key) && *domain == universe)
            {
                patched.push((variable, key, universe));
            }
        }
        let Some((_, key, universe)) = patched.first() else { return quote!(OneCell::NONE) };
        let key = self.narrowed(key, None);
        let position = self.position(key, universe);
        let variables = crate::code::hex(changed_mask(patched.iter().map(|(variable, ..)| *variable)));
        quote!(OneCell { variables: #variables, position: sure(#position) })
    }

    /// A call of a named action's function, whose parameters are the names that it uses from outside.
    fn step(&mut self, plan: &Plan, step: StepId, arguments: &[Node], body: &Plan) -> TokenStream {
        let outer = plan.free_slots().into_iter().map(|slot| (self.locals[&slot.id].clone(), slot)).collect_vec();
        let declared = &self.model[step];
        let name = self.helper(Helper::Step(plan), &declared.name, |this, name| {
            let parameters =
                outer.iter().map(|(local, slot)| this.parameter(slot, local.code.ty.clone(), local.lazy)).collect_vec();
            let shown = arguments.iter().map(|argument| match this.expr(argument, None) {
                code if argument.fallible => quote!(&Attempt(|| #code)),
                code => quote!(&{ #code }),
            });
            let inline = (size(body) <= MOST_INLINED).then(|| quote!(#[inline(always)]));
            let (shown, id) = (shown.collect_vec(), number(step.0));
            let (doc, body) = (this.documentation(&declared.name, declared.span), this.run(body, Goal::Successors));
            let item = quote! {
                #doc
                #inline
                pub fn #name<'a>(cx: &Context<'a>, s: &Frame<'a>, out: &mut Sink #(, #parameters)*) {
                    if out.begin(#id) || out.admits(cx, &[#(#shown),*]) {
                        #body
                    }
                }
            };
            (Module::Actions, item)
        });
        let passed = outer.iter().map(|(Local { code, lazy }, _)| if *lazy { quote!(&#code) } else { quote!(#code) });
        quote!(#name(cx, s, out #(, #passed)*);)
    }
}

/// The key, if a binding is `x' = [x EXCEPT ![key] = ..]` and the key is a name or a constant.
fn replaced_key(Binding { slot, value, .. }: &Binding) -> Option<&Node> {
    let Form::Replace([function, key, _]) = &value.form else { return None };
    let is_own = matches!(function.form, Form::Variable(Frame::Current, read) if Some(read) == slot.variable);
    let is_plain = matches!(key.form, Form::Local(_) | Form::Constant(_)) && !key.fallible;
    (is_own && is_plain && !value.checked).then_some(key)
}

/// A plan that runs only if a path equals a constant: the path, the constant and what runs.
fn as_case(plan: &Plan) -> Option<(&Node, &Value, &Plan)> {
    let Plan::If(condition, then, otherwise) = plan else { return None };
    let [subject, constant] = condition.operands(Op::Equal)? else { return None };
    (otherwise.is_nothing() && !condition.fallible && subject.is_path()).then_some((
        subject,
        constant.constant()?,
        then,
    ))
}

/// How many statements a plan has once unrolled, if it only guards and calls named actions.
fn dispatch_size(plan: &Plan) -> Option<usize> {
    let inner = || plan.children().into_iter().map(dispatch_size).sum::<Option<usize>>();
    match plan {
        Plan::Nothing => Some(0),
        Plan::Step(..) => Some(1),
        Plan::If(..) | Plan::Branches(_) => inner(),
        Plan::Each(walk, _) => Some(inner()? * walk.domain.constant().and_then(values::elements)?.len()),
        _ => None,
    }
}

fn size(plan: &Plan) -> usize {
    let mut size = 0;
    plan.each_node(&mut |node| size += node.size);
    size
}
