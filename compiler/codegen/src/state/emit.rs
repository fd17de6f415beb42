//! What happens to a state once an action has found it: constraints, packing, properties, its key and its labels.

use itertools::Itertools;
use proc_macro2::TokenStream;
use quote::quote;
use tlac_shapes::{Reach, Shape};
use tlac_value::Value;

use super::checks::Checks;
use super::layout::Layout;
use crate::code::{Code, hex, number};
use crate::{Generator, Module};

/// With no more places that emit than this, a one-word state is packed in each of them, where what changed is known.
const MOST_INLINED: usize = 40;

impl Generator<'_> {
    /// Whether even a step that changes nothing must be looked at, because looking has effects or tells states apart.
    pub(crate) fn observes_stuttering(&self) -> bool {
        let program = self.program;
        let constraints = program.constraints.iter().flatten().map(|check| &check.holds);
        let formulas = program.action_constraints.iter().chain(&program.action_properties).chain(&program.view);
        constraints.chain(formulas).any(|formula| formula.effectful)
    }

    pub(crate) fn declare_emit(&mut self, layout: &Layout, checks: &Checks) {
        let program = self.program;
        let Checks { constraints, action_constraints, watched } = checks;
        let has_labels = !program.state_atoms.is_empty() || !program.action_atoms.is_empty();
        let is_constrained = !constraints.is_empty() || !action_constraints.is_empty();
        let is_staged =
            layout.is_word && program.action_properties.is_empty() && !has_labels && !self.observes_stuttering();
        let is_inlined = is_staged && self.emits <= MOST_INLINED;
        self.isolated(|this| this.declare_pack(layout, is_inlined));

        let looks_ahead = program.constraints.iter().flatten().any(|check| check.holds.effectful);
        let within = quote!(true #(&& #constraints(cx, t, recheck))*);
        let within = if looks_ahead { quote!(cx.looking_ahead(|| #within)) } else { within };
        let transition = match watched.map(|watched| hex(watched.into())) {
            Some(watched) => quote!(out.transition(changed, #watched)),
            None => quote!(out.transition(u64::MAX, u32::MAX)),
        };
        let cleared = watched.is_some_and(|watched| watched != 0).then(|| {
            quote! {
                if transition.excluded && out.passes(|| violated_invariant(cx, t, transition.recheck).is_none()) {
                    transition.recheck = 0;
                }
            }
        });
        let constrain = is_constrained.then(|| {
            quote! {
                transition.excluded = out.settings().constraints
                    && !(within_constraints(cx, t, changed as u32 | (changed >> 32) as u32) #(&& #action_constraints(cx, s, t))*);
                #cleared
            }
        });
        let unchanged = (!self.observes_stuttering()).then(|| match layout.is_word {
            true => quote!(if packed == out.parent() {
                return out.unchanged();
            }),
            false => quote!(if out.drop_if_unchanged() {
                return;
            }),
        });
        let (properties, deferred) = (!program.action_properties.is_empty())
            .then(|| {
                let check = quote!(transition.violated_property = out.deferring(|| violated_property(cx, s, t)););
                (
                    quote!(if out.settings().action_properties { #check }),
                    quote!(out.raise_deferred(|| to_values(cx, &t.state));),
                )
            })
            .unzip();
        let label = (!program.action_atoms.is_empty()).then(|| {
            quote!(if out.settings().labels && !transition.excluded {
                label_step(cx, s, t, out.successors().step_labels());
            })
        });
        let added = match is_staged {
            true => quote!(out.stage(packed, transition);),
            false => quote!(#unchanged #properties finish(cx, t, packed, transition, out); #deferred #label),
        };
        let label_parent = has_labels.then(|| {
            quote! {
                if out.settings().labels {
                    label_state(cx, s, out.successors().state_labels());
                    label_step(cx, s, s, out.successors().stutter_labels());
                }
            }
        });
        // Next may rely on the constraints, so a caller that ignores them must not lead it outside.
        let guard = (program.reach == Reach::Constrained && !constraints.is_empty() && !looks_ahead).then(|| {
            quote!(if !out.settings().constraints && !within_constraints(cx, s, u32::MAX) {
                outside_shape()
            })
        });
        let (packed, finish) =
            (if layout.is_word { quote!(u64) } else { quote!(usize) }, self.isolated(|this| this.finish(layout)));
        let (inline, bounds) = (is_inlined.then(|| quote!(#[inline(always)])), number(layout.parts.len() + 1));
        let item = quote! {
            /// Adds a successor in which only the variables with a bit in `changed` may differ from its parent's.
            #inline
            pub fn emit<'a>(cx: &Context<'a>, s: &Frame<'a>, t: &Frame<'a>, changed: u64, cell: OneCell, out: &mut Sink) {
                let mut transition = #transition;
                #constrain
                let packed = pack(&t.state, changed, cell, out);
                #added
            }

            pub fn emit_initial<'a>(cx: &Context<'a>, t: &Frame<'a>, out: &mut Sink) {
                let excluded = out.settings().constraints && !within_constraints(cx, t, u32::MAX);
                add(cx, t, Transition { excluded, ..Transition::INITIAL }, out);
            }

            pub fn add<'a>(cx: &Context<'a>, t: &Frame<'a>, transition: Transition, out: &mut Sink) {
                let packed = pack(&t.state, u64::MAX, OneCell::NONE, out);
                finish(cx, t, packed, transition, out);
            }

            #[inline]
            fn within_constraints<'a>(cx: &Context<'a>, t: &Frame<'a>, recheck: u32) -> bool { #within }

            #inline
            fn finish<'a>(cx: &Context<'a>, t: &Frame<'a>, packed: #packed, transition: Transition, out: &mut Sink) { #finish }

            pub fn expand<'a>(cx: &Context<'a>, state: &[u8], out: &mut Sink) {
                let s = &Frame::new(unpack(cx, state, out.bounds()));
                #guard
                next(cx, s, out);
                #label_parent
            }

            #[inline]
            pub fn load<'a>(cx: &Context<'a>, state: &[u8]) -> Frame<'a> {
                Frame::new(unpack(cx, state, &mut [0; #bounds]))
            }
        };
        self.add(Module::Layout, item);
    }

    /// Adds the packed state under its key.
    fn finish(&mut self, layout: &Layout) -> TokenStream {
        if layout.is_word {
            return quote!(out.successors().push_word(packed, transition));
        }
        let plain = quote!(out.successors().finish(transition));
        let viewed = match &self.program.view {
            Some(view) if layout.visible.is_none() => {
                let key = Code::place(quote!(key), self.ty(&view.shape));
                let written = self.written(&key, &view.shape);
                quote! {
                    let key = cx.looking_ahead(|| view(cx, t));
                    out.finish_by(|out| { #written }, transition)
                }
            }
            _ if layout.hides_variables() => quote!(out.finish_by_prefix(packed, transition)),
            _ if self.model.symmetry.is_empty() => return plain,
            _ => plain.clone(),
        };
        let symmetric = (!self.model.symmetry.is_empty()).then(|| self.finish_symmetric(layout));
        quote!(if transition.excluded || !out.settings().keys { #plain } else #symmetric { #viewed })
    }

    fn finish_symmetric(&mut self, layout: &Layout) -> TokenStream {
        let view = match &self.program.view {
            Some(_) => {
                quote!(&|least| cx.looking_ahead(|| view(cx, &Frame::new(sure(from_values(cx, &least))))).to_value(cx))
            }
            None => quote!(&Value::tuple),
        };
        let site = self.site(self.program.view.as_ref().map(|view| view.span).unwrap_or_default());
        let hashed = self.hashed_variables(layout).map(|variables| {
            let fields = variables.into_iter().map(|variable| self.variable(variable)).collect_vec();
            fields.iter().for_each(|field| self.implement("Symmetric", &field.ty));
            let places = (0..fields.len()).map(number);
            quote! {
                if out.settings().symmetry && out.settings().accepts_hash() {
                    let state = &t.state;
                    let sign = |signatures: &mut Signatures| { #(#fields.sign(mix(#places, 0), signatures);)* };
                    let hash = |renaming: &Renaming| {
                        let hash = 0;
                        #(let hash = mix(hash, #fields.hash_under(renaming));)*
                        hash
                    };
                    out.finish_by_orbit(&sign, &hash, transition)
                } else
            }
        });
        quote! {
            #hashed if out.settings().symmetry {
                out.finish_by_least_image(#site, &to_values(cx, &t.state), #view, transition)
            } else
        }
    }

    /// The variables whose orbit identifies a state. TLC takes the view of the least image of the whole state, which
    /// is the least image of the view only if no hidden variable has a say before the visible ones have had theirs.
    fn hashed_variables(&self, layout: &Layout) -> Option<Vec<usize>> {
        let visible = layout.visible.as_ref()?;
        let moved = self.model.symmetry.iter().filter_map(|permutation| permutation.as_function().ok());
        let moved =
            moved.flat_map(|permutation| permutation.pairs().filter(|(from, to)| from != *to).map(|(from, _)| from));
        let moved = moved.unique().collect_vec();
        let deciding = self.program.variables.iter().positions(|shape| mentions(shape, &moved));
        deciding.map(|variable| !visible.contains(&variable)).is_sorted().then(|| visible.iter().copied().collect())
    }
}

/// Whether a permutation of these atoms may change a value of a shape.
fn mentions(shape: &Shape, atoms: &[Value]) -> bool {
    shape.is_dynamic()
        || atoms.iter().any(|atom| shape.holds(atom))
        || shape.tables.iter().any(|table| mentions(&Shape::of_all(&table.keys), atoms))
        || shape.inner().any(|inner| mentions(inner, atoms))
}
