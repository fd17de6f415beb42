//! The public items of a spec's module. They own their data and know nothing of how states are packed, so they
//! stay the same when the layout changes.

mod declare;
mod types;

use itertools::Itertools;
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use tlac_codegen::{fields, variants};
use tlac_syntax::config::Config;

use self::types::{Hint, Types};
use crate::Monitored;

pub struct Facade<'m> {
    monitored: &'m Monitored,
    types: Types,
}

/// A comment that quotes names of the spec.
fn doc(text: String) -> TokenStream {
    let text = format!(" {}", text.replace(char::is_control, " "));
    quote!(#[doc = #text])
}

fn numbers(count: usize) -> Vec<Literal> {
    (0..count).map(Literal::usize_unsuffixed).collect()
}

impl<'m> Facade<'m> {
    pub fn new(monitored: &'m Monitored, config: &Config) -> Self {
        Self { monitored, types: Types::new(config, &monitored.prepared.model.symbols) }
    }

    pub fn items(mut self, has_checker: bool) -> TokenStream {
        let ([state, state_methods], [action, action_methods]) = (self.state(), self.action());
        let (functions, searches) = (self.functions(), has_checker.then(searches));
        let types = self.types.into_items();
        quote! {
            use tlac_embed::generated as rt;

            #state
            #action
            #types
            #functions
            #searches

            /// Stands for this spec in generic types.
            #[derive(Debug)]
            pub enum Spec {}

            impl rt::Spec for Spec {
                type State = State;
                type PartialState = PartialState;
                type Action = Action;

                fn compiled() -> &'static rt::Compiled {
                    static COMPILED: rt::LazyLock<rt::Compiled> =
                        rt::LazyLock::new(|| rt::Compiled::new(model::monitored::model(), model::schema::JSON));
                    &COMPILED
                }

                #state_methods
                #action_methods
            }
        }
    }

    /// The declarations of `State` and `PartialState`, and their conversions.
    fn state(&mut self) -> [TokenStream; 2] {
        let Monitored { prepared, program, .. } = self.monitored;
        let names = prepared.description.variables.iter().map(|variable| variable.name.as_str()).collect_vec();
        let types = names.iter().zip(&program.variables).map(|(name, shape)| self.types.of(shape, &Hint::new(name)));
        let (types, fields, positions) = (types.collect_vec(), fields(&names), numbers(names.len()));
        let docs = names.iter().map(|name| doc(format!("The variable `{name}`."))).collect_vec();
        let declarations = quote! {
            /// The values of the spec's variables.
            #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub struct State { #(#docs pub #fields: #types,)* }

            /// The values of some variables. `None` is unknown.
            #[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub struct PartialState { #(#docs pub #fields: Option<#types>,)* }

            impl From<State> for PartialState {
                fn from(state: State) -> Self {
                    Self { #(#fields: Some(state.#fields),)* }
                }
            }
        };
        let methods = quote! {
            fn state(values: &[rt::Raw]) -> Option<State> {
                Some(State { #(#fields: rt::Term::from_raw(values.get(#positions)?)?,)* })
            }

            fn values(state: &State, symbols: &rt::Symbols) -> Vec<rt::Raw> {
                vec![#(rt::Term::to_raw(&state.#fields, symbols)),*]
            }

            fn known_values(state: &PartialState, symbols: &rt::Symbols, values: &mut [Option<rt::Raw>]) {
                #(values[#positions] = state.#fields.as_ref().map(|value| rt::Term::to_raw(value, symbols));)*
            }
        };
        [declarations, methods]
    }

    /// The declaration of `Action`, and its conversions.
    fn action(&mut self) -> [TokenStream; 2] {
        let Monitored { schema, arguments, .. } = self.monitored;
        let names = variants(schema.actions.iter().map(|action| &action.name));
        let (mut declared, mut built, mut taken_apart) = (Vec::new(), Vec::new(), Vec::new());
        for (((action, shapes), variant), index) in
            schema.actions.iter().zip(arguments).zip(names).zip(numbers(arguments.len()))
        {
            let parameters = action.parameters.iter().map(|(name, _)| name.as_str()).collect_vec();
            let types = parameters
                .iter()
                .zip(shapes)
                .map(|(parameter, shape)| self.types.of(shape, &Hint::new(&format!("{} {parameter}", action.name))));
            let (types, positions) = (types.collect_vec(), numbers(parameters.len()));
            let locals = (0..parameters.len()).map(|position| quote::format_ident!("a{position}")).collect_vec();
            let list = |items: TokenStream| (!parameters.is_empty()).then(|| quote!((#items)));
            let signature = (!parameters.is_empty()).then(|| format!("({})", parameters.join(", ")));
            let doc = doc(format!("`{}{}`", action.name, signature.unwrap_or_default()));
            let [types, pattern, read] = [
                quote!(#(#types),*),
                quote!(#(ref #locals),*),
                quote!(#(rt::Term::from_raw(arguments.get(#positions)?.as_ref()?)?),*),
            ]
            .map(list);
            declared.push(quote!(#doc #variant #types));
            built.push(quote!(#index => Some(Action::#variant #read)));
            taken_apart.push(quote! {
                Action::#variant #pattern => {
                    #(arguments.push(Some(rt::Term::to_raw(#locals, symbols)));)*
                    #index
                }
            });
        }
        let declaration = quote! {
            /// A named action of the spec, with its arguments.
            #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub enum Action { #(#declared,)* }
        };
        let methods = quote! {
            fn action(index: usize, arguments: &[Option<rt::Raw>]) -> Option<Action> {
                match index {
                    #(#built,)*
                    _ => None,
                }
            }

            #[inline]
            fn call(action: &Action, symbols: &rt::Symbols, arguments: &mut Vec<Option<rt::Raw>>) -> usize {
                match *action { #(#taken_apart)* }
            }
        };
        [declaration, methods]
    }

    fn functions(&self) -> TokenStream {
        let invariants = &self.monitored.prepared.description.invariants;
        let docs = invariants.iter().map(|invariant| doc(format!("Whether `{}` holds in a state.", invariant.name)));
        let (names, indices) = (fields(invariants.iter().map(|invariant| &invariant.name)), numbers(invariants.len()));
        quote! {
            /// Follows a run of a program, and refuses the steps that the spec does not allow.
            pub type Monitor = tlac_embed::Monitor<Spec>;

            /// A monitor for a run that has yet to take a step.
            pub fn monitor() -> Result<Monitor, tlac_embed::Error> {
                Monitor::new()
            }

            /// The states that satisfy the initial predicate.
            pub fn initial_states() -> Result<Vec<State>, tlac_embed::Error> {
                rt::initial_states::<Spec>()
            }

            /// The steps that the spec allows from a state, whatever the constraints of the configuration.
            pub fn successors(state: &State) -> Result<Vec<(Action, State)>, tlac_embed::Error> {
                rt::successors::<Spec>(state)
            }

            /// The invariants of the configuration.
            pub mod invariants {
                use super::{Spec, State, rt};

                #(
                    #docs
                    pub fn #names(state: &State) -> Result<bool, rt::Error> {
                        rt::invariant::<Spec>(#indices, state)
                    }
                )*
            }
        }
    }
}

/// The functions that need the model with its constraints and properties.
fn searches() -> TokenStream {
    quote! {
        /// An initial state and the steps from it.
        pub type Behaviour = tlac_embed::Behaviour<State, Action>;

        /// The result of [`check`].
        pub type Report = tlac_embed::Report<State, Action>;

        /// Checks the model, as `tlac check` does.
        pub fn check() -> Result<Report, tlac_embed::Error> {
            check_with(tlac_embed::CheckOptions::default())
        }

        /// Checks the model with these options.
        pub fn check_with(options: tlac_embed::CheckOptions) -> Result<Report, tlac_embed::Error> {
            rt::check::<Spec>(&checker::model(), &options)
        }

        /// Endless random behaviours within the constraints, of up to `max_steps` steps. A seed gives the same ones
        /// every time.
        pub fn random_behaviours(
            seed: u64,
            max_steps: usize,
        ) -> impl Iterator<Item = Result<Behaviour, tlac_embed::Error>> {
            static CHECKER: rt::LazyLock<rt::Checker> = rt::LazyLock::new(checker::model);
            rt::random_behaviours::<Spec>(&CHECKER, seed, max_steps)
        }

        /// Behaviours that together take every transition within the constraints. It is an error if the model has
        /// more than `max_states` states.
        pub fn covering_behaviours(max_states: usize) -> Result<Vec<Behaviour>, tlac_embed::Error> {
            rt::covering_behaviours::<Spec>(&checker::model(), max_states)
        }
    }
}
