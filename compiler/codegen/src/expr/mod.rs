//! Expressions.

mod functions;
mod kinds;
mod loops;
mod operators;
mod sets;
mod walk;

use itertools::Itertools;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use tlac_shapes::{Binding, Call, Form, Frame, Function, FunctionId, Node, Slot, Typed};
use tlac_value::Op;

use crate::code::Code;
use crate::ty::Ty;
use crate::{Generator, Helper, Module};

/// What a slot is in Rust.
#[derive(Clone)]
pub struct Local {
    pub code: Code,
    /// Whether `code` is a closure that gives the value.
    pub lazy: bool,
}

pub fn frame(frame: Frame) -> Ident {
    format_ident!("{}", if frame == Frame::Current { "s" } else { "t" })
}

pub fn operator(op: Op) -> TokenStream {
    let name = format_ident!("{op:?}");
    quote!(Op::#name)
}

/// Whether a function's value is kept with the state that it is computed from.
pub fn is_kept(function: &Function) -> bool {
    function.parameters.is_empty() && function.frames == [true, false] && !function.body.effectful
}

impl Generator<'_> {
    /// An expression in a type that holds its shape.
    pub(crate) fn expr_as(&mut self, node: &Node, ty: &Ty) -> Code {
        let code = self.expr(node, Some(ty));
        self.convert(code, ty)
    }

    pub(crate) fn condition(&mut self, node: &Node) -> Code {
        self.expr_as(node, &Ty::Bool)
    }

    /// An expression in a type with no variant that its shape rules out.
    pub(crate) fn narrowed(&mut self, node: &Node, wanted: Option<&Ty>) -> Code {
        let code = self.expr(node, wanted);
        let ty = match &code.ty {
            Ty::Enum(variants) => match variants.iter().filter(|variant| variant.overlaps(&node.shape)).exactly_one() {
                Ok(only) => only.clone(),
                Err(_) => return code,
            },
            Ty::Dynamic | Ty::Never | Ty::Scalar => self.ty(&node.shape),
            _ => return code,
        };
        self.convert(code, &ty)
    }

    /// An expression in whichever type comes cheapest, which is `wanted` if it can be built in that.
    pub(crate) fn expr(&mut self, node: &Node, wanted: Option<&Ty>) -> Code {
        if let Some(code) = self.diverging(node) {
            return code;
        }
        match &node.form {
            Form::Constant(value) => {
                let ty = wanted.filter(|ty| ty.holds(value)).cloned().unwrap_or_else(|| self.ty(&node.shape));
                self.constant(value, &ty)
            }
            Form::Local(slot) => match self.locals[&slot.id].clone() {
                Local { code, lazy: true } => Code::new(quote!(#code()), code.ty),
                Local { code, .. } => code,
            },
            Form::Variable(state, variable) => {
                let (state, field) = (frame(*state), self.variables[variable.0].clone());
                Code::place(quote!(#state.state.#field), self.ty(&self.program.variables[variable.0]))
            }
            Form::Op(op, operands) => self.operation(node, *op, operands, wanted),
            Form::Dynamic(op, operands) => {
                let (site, op, operands) = (self.site(node.span), operator(*op), self.shown(operands));
                Code::new(quote!(cx.apply(#site, #op, #operands)), Ty::Dynamic)
            }
            Form::Is(kind, operand) => {
                let code = self.expr(operand, None);
                self.reusing(code, |this, code| this.is_kind(code, kind))
            }
            Form::Expect(kind, operand) => self.expect(node, kind, operand),
            Form::Table(keys, cells) => self.table(node, keys, cells, wanted),
            Form::Tables(..) => self.built(node, wanted),
            Form::Replace(operands) => self.replace(node, operands, wanted),
            Form::Values(function) => self.values(node, function),
            Form::Build(set) => self.expr(set, wanted),
            Form::Fails(attempt) => {
                let attempt = self.expr(attempt, None);
                Code::boolean(quote!(cx.fails(&|| { let _ = #attempt; })))
            }
            Form::Call(call) => self.call(call),
            Form::Let(..) => self.block(node, wanted),
            Form::And(operands) | Form::Or(operands) => {
                let operands = operands.iter().map(|operand| self.condition(operand)).collect_vec();
                Code::boolean(if matches!(node.form, Form::And(_)) {
                    quote!(#(#operands)&&*)
                } else {
                    quote!(#(#operands)||*)
                })
            }
            Form::If(operands) => self.conditional(node, operands, wanted),
            Form::Loop(kind, walk, body) => self.looping(node, *kind, walk, body, wanted),
            Form::Image(walks, body) => self.image(node, walks, body, wanted),
            Form::Fold(first, walk, body) => self.fold(first, walk, body, wanted),
            Form::Enabled(plan) => self.enabled(plan),
            Form::Solutions(plan) => self.solutions(node, plan),
            Form::Fail(message, shown) | Form::Incomplete(message, shown) => {
                let (site, shown) = (self.site(node.span), self.shown(shown));
                let fail = if matches!(node.form, Form::Fail(..)) { quote!(fail) } else { quote!(incomplete) };
                Code::new(quote!(cx.#fail(#site, #message, #shown)), Ty::Never)
            }
        }
    }

    /// An operation that has no value, because an operand has none or it always fails.
    fn diverging(&mut self, node: &Typed) -> Option<Code> {
        let operands: &[Node] = match &node.form {
            Form::Op(_, operands) | Form::Table(_, operands) | Form::Tables(_, operands) => operands,
            Form::Replace(operands) => operands,
            Form::Is(_, operand) | Form::Expect(_, operand) | Form::Values(operand) => std::slice::from_ref(operand),
            Form::Loop(_, walk, _) => std::slice::from_ref(&walk.domain),
            _ => return None,
        };
        let tokens = match (operands.iter().find(|operand| operand.shape.is_never()), &node.form) {
            (Some(failing), _) => {
                let failing = self.expr(failing, None);
                quote!({ let _ = #failing; outside_shape() })
            }
            (None, Form::Op(op, _)) if node.shape.is_never() => {
                let (site, op, operands) = (self.site(node.span), operator(*op), self.shown(operands));
                quote!(cx.refuse(#site, #op, #operands))
            }
            (None, Form::Replace(_)) if node.shape.is_never() => quote!(outside_shape()),
            _ => return None,
        };
        Some(Code::new(quote!(never(#tokens)), Ty::Never))
    }

    /// Operands for the dynamic values.
    pub(crate) fn shown(&mut self, operands: &[Node]) -> TokenStream {
        let operands = operands.iter().map(|operand| self.expr(operand, None)).collect_vec();
        quote!(&[#(&#operands),*])
    }

    fn conditional(&mut self, node: &Typed, [condition, then, otherwise]: &[Node; 3], wanted: Option<&Ty>) -> Code {
        let condition = self.condition(condition);
        let wanted = wanted.filter(|ty| ty.fits(&node.shape));
        // A constant takes its type from the other branch.
        let swap = then.constant().is_some();
        let first = self.expr(if swap { otherwise } else { then }, wanted);
        let fitting = wanted.or(Some(&first.ty)).filter(|ty| **ty != Ty::Dynamic && ty.fits(&node.shape));
        let ty = fitting.cloned().unwrap_or_else(|| self.ty(&node.shape));
        let (first, second) = (self.convert(first, &ty), self.expr_as(if swap { then } else { otherwise }, &ty));
        let (then, otherwise) = if swap { (second, first) } else { (first, second) };
        Code::new(quote!(if #condition { #then } else { #otherwise }), ty)
    }

    /// Nested bindings as one block.
    fn block(&mut self, mut node: &Node, wanted: Option<&Ty>) -> Code {
        let mut statements = TokenStream::new();
        while let Form::Let(binding, body) = &node.form {
            statements.extend(self.bind(binding));
            node = body;
        }
        let body = self.expr(node, wanted);
        Code::new(quote!({ #statements #body }), body.ty)
    }

    /// The statement that binds a slot.
    pub(crate) fn bind(&mut self, Binding { slot, value, lazy }: &Binding) -> TokenStream {
        let code = match self.stored_as(slot) {
            Some(ty) => self.expr_as(value, &ty),
            None => self.narrowed(value, None),
        };
        let rust = self.rust(&code.ty);
        let name = self.declare(slot, code.ty.clone(), *lazy);
        if *lazy { quote!(let #name = lazy(|| -> #rust { #code });) } else { quote!(let #name: #rust = #code;) }
    }

    /// The type of the variable that a slot is the next value of, if that holds it.
    pub(crate) fn stored_as(&mut self, slot: &Slot) -> Option<Ty> {
        let shape = self.program.variables.get(slot.variable?.0)?;
        Some(self.ty(shape)).filter(|ty| ty.fits(&slot.shape))
    }

    pub(crate) fn declare(&mut self, slot: &Slot, ty: Ty, lazy: bool) -> Ident {
        let name = self.names.local(&slot.name);
        self.locals.insert(slot.id, Local { code: Code::place(quote!(#name), ty), lazy });
        name
    }

    /// A parameter's declaration.
    pub(crate) fn parameter(&mut self, slot: &Slot, ty: Ty, lazy: bool) -> TokenStream {
        let (rust, name) = (self.rust(&ty), self.declare(slot, ty, lazy));
        if lazy { quote!(#name: &dyn Fn() -> #rust) } else { quote!(#name: #rust) }
    }

    fn call(&mut self, Call { function: id, frames, arguments }: &Call) -> Code {
        let function = self.program.functions[id.0].as_ref().expect("the last pass built every function that it calls");
        let arguments = arguments.iter().zip(&function.parameters).map(|(argument, parameter)| {
            let ty = self.ty(&parameter.slot.shape);
            let (rust, code) = (self.rust(&ty), self.expr_as(argument, &ty));
            match (parameter.lazy, code.is_place) {
                (true, true) => quote!(&|| -> #rust { #code }),
                (true, false) => quote!(&lazy(|| -> #rust { #code })),
                (false, _) => quote!(#code),
            }
        });
        let arguments = arguments.collect_vec();
        let (name, frames) = (self.function(*id, function), frames.iter().flatten().copied().map(frame));
        Code::new(quote!(#name(cx #(, #frames)* #(, #arguments)*)), self.ty(&function.result))
    }

    fn function(&mut self, id: FunctionId, function: &Function) -> Ident {
        self.helper(Helper::Function(id), &function.name, |this, name| {
            let frames = [Frame::Current, Frame::Next].into_iter().zip(function.frames).filter(|(_, taken)| *taken);
            let frames = frames.map(|(taken, _)| frame(taken));
            let parameters = function.parameters.iter().map(|parameter| {
                let ty = this.ty(&parameter.slot.shape);
                this.parameter(&parameter.slot, ty, parameter.lazy)
            });
            let parameters = parameters.collect_vec();
            let ty = this.ty(&function.result);
            let (result, body) = (this.rust(&ty), this.expr_as(&function.body, &ty));
            let guard = function.recursive.then(|| this.site(function.span)).map(|site| quote!(cx.descend(#site);));
            let body = if is_kept(function) {
                this.kept.push((name.clone(), result.clone()));
                quote! {
                    if let Some(value) = s.#name.get() {
                        return value;
                    }
                    #guard
                    let value = #body;
                    s.#name.set(Some(value));
                    value
                }
            } else {
                quote!(#guard #body)
            };
            let doc = this.documentation(&function.name, function.span);
            let item = quote! {
                #doc
                pub fn #name<'a>(cx: &Context<'a> #(, #frames: &Frame<'a>)* #(, #parameters)*) -> #result { #body }
            };
            (Module::Operators, item)
        })
    }
}
