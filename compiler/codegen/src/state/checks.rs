//! Invariants, constraints, properties and labels.

use itertools::Itertools;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use tlac_ir::Formula;
use tlac_shapes::{Check, Node};

use super::changed_mask;
use crate::code::{hex, number};
use crate::{Generator, Module};

/// The variables that a check reads, folded to the 32 bits that the engine keeps; `None` if it always runs.
fn watched(check: &Check) -> Option<u32> {
    let mask = changed_mask(check.reads.as_ref()?.iter().map(|variable| variable.0));
    Some(mask as u32 | (mask >> 32) as u32).filter(|&mask| mask != 0)
}

/// The functions of the formulas that the rest of the checker calls.
pub struct Checks {
    pub constraints: Vec<Ident>,
    pub action_constraints: Vec<Ident>,
    /// What the invariants read; `None` if one must run after every step.
    pub watched: Option<u32>,
}

impl Generator<'_> {
    pub(crate) fn declare_checks(&mut self) -> Checks {
        let (model, program) = (self.model, self.program);
        let invariants = self.conjunctions(&model.invariants, &program.invariants);
        let constraints = self.conjunctions(&model.constraints, &program.constraints);
        let both = quote!(, s: &Frame<'a>, t: &Frame<'a>);
        let action_constraints = self.formulas(&model.action_constraints, &program.action_constraints, &both);
        let action_properties = self.formulas(&model.action_properties, &program.action_properties, &both);
        let initial_properties =
            self.formulas(&model.initial_properties, &program.initial_properties, &quote!(, s: &Frame<'a>));
        let postconditions = self.formulas(&model.postconditions, &program.postconditions, &quote!());
        let [state_labels, step_labels] = [&program.state_atoms, &program.action_atoms].map(|atoms| self.labels(atoms));
        let [view, alias] = [(&program.view, "view", quote!(, s: &Frame<'a>)), (&program.alias, "alias", both)]
            .map(|(node, name, states)| node.as_ref().map(|node| self.valued(name, node, &states)));
        let [view, alias] = [
            view.map(|()| quote!(Formula::View => view(cx, &s()).to_value(cx),)),
            alias.map(|()| quote!(Formula::Alias => alias(cx, &s(), &t()).to_value(cx),)),
        ];
        let [each_invariant, each_action, each_initial, each_postcondition] =
            [&invariants, &action_properties, &initial_properties, &postconditions]
                .map(|all| (0..all.len()).map(number).collect_vec());
        let [state_words, step_words] =
            [&program.state_atoms, &program.action_atoms].map(|all| number(all.len().div_ceil(64)));
        let item = quote! {
            pub fn violated_invariant<'a>(cx: &Context<'a>, s: &Frame<'a>, recheck: u32) -> Option<usize> {
                #(if !#invariants(cx, s, recheck) {
                    return Some(#each_invariant);
                })*
                None
            }

            pub fn violated_property<'a>(cx: &Context<'a>, s: &Frame<'a>, t: &Frame<'a>) -> Option<u32> {
                #(if !#action_properties(cx, s, t) {
                    return Some(#each_action);
                })*
                None
            }

            pub fn label_state<'a>(cx: &Context<'a>, s: &Frame<'a>, labels: &mut [u64]) { #state_labels }

            pub fn label_step<'a>(cx: &Context<'a>, s: &Frame<'a>, t: &Frame<'a>, labels: &mut [u64]) { #step_labels }

            pub fn evaluate<'a>(cx: &Context<'a>, formula: Formula, state: &[u8], next: &[u8]) -> Value {
                let (s, t) = (|| load(cx, state), || load(cx, next));
                match formula {
                    #(Formula::Invariant(#each_invariant) => #invariants(cx, &s(), u32::MAX).into(),)*
                    #(Formula::InitialProperty(#each_initial) => #initial_properties(cx, &s()).into(),)*
                    #(Formula::ActionProperty(#each_action) => #action_properties(cx, &s(), &t()).into(),)*
                    #(Formula::Postcondition(#each_postcondition) => #postconditions(cx).into(),)*
                    Formula::StateAtom(index) => labelled(&mut [0; #state_words], index, &|labels| label_state(cx, &s(), labels)),
                    Formula::ActionAtom(index) => labelled(&mut [0; #step_words], index, &|labels| label_step(cx, &s(), &t(), labels)),
                    #view
                    #alias
                    _ => outside_shape(),
                }
            }
        };
        self.add(Module::Checks, item);
        let mut conjuncts = program.invariants.iter().flatten();
        let watched =
            conjuncts.try_fold(0, |all, check| Some(all | watched(check).or(check.reads.as_ref().map(|_| 0))?));
        Checks { constraints, action_constraints, watched }
    }

    /// A function for each state predicate, which evaluates only the conjuncts that read a variable in `recheck`.
    fn conjunctions(&mut self, formulas: &[Formula], checks: &[Vec<Check>]) -> Vec<Ident> {
        let each = formulas.iter().zip(checks).map(|(formula, checks)| {
            self.formula(formula, &quote!(, s: &Frame<'a>, recheck: u32), |this| {
                let conjuncts = checks.iter().map(|check| match (this.condition(&check.holds), watched(check)) {
                    (holds, Some(mask)) => {
                        let mask = hex(mask.into());
                        quote!((recheck & #mask == 0 || #holds))
                    }
                    (holds, None) => quote!(#holds),
                });
                quote!(true #(&& #conjuncts)*)
            })
        });
        each.collect()
    }

    fn formulas(&mut self, formulas: &[Formula], nodes: &[Node], states: &TokenStream) -> Vec<Ident> {
        let each = formulas.iter().zip(nodes).map(|(formula, node)| {
            self.formula(formula, states, |this| {
                let holds = this.condition(node);
                quote!(#holds)
            })
        });
        each.collect()
    }

    fn formula(
        &mut self,
        formula: &Formula,
        states: &TokenStream,
        body: impl FnOnce(&mut Self) -> TokenStream,
    ) -> Ident {
        let (name, doc) = (self.names.function(&formula.name), self.documentation(&formula.name, formula.expr.span));
        let body = self.isolated(body);
        self.add(Module::Checks, quote!(#doc pub fn #name<'a>(cx: &Context<'a> #states) -> bool { #body }));
        name
    }

    fn labels(&mut self, atoms: &[Node]) -> TokenStream {
        self.isolated(|this| {
            let each = atoms.iter().enumerate().map(|(index, atom)| {
                let (index, holds) = (number(index), this.condition(atom));
                quote!(label(labels, #index, #holds);)
            });
            each.collect()
        })
    }

    fn valued(&mut self, name: &str, node: &Node, states: &TokenStream) {
        let (name, ty) = (quote::format_ident!("{name}"), self.ty(&node.shape));
        let (rust, body) = (self.rust(&ty), self.isolated(|this| this.expr_as(node, &ty)));
        self.add(Module::Checks, quote!(pub fn #name<'a>(cx: &Context<'a> #states) -> #rust { #body }));
    }
}
