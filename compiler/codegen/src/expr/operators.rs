//! Built-in operators: Booleans, integers and equality here, the rest by topic.

use quote::quote;
use tlac_shapes::{Form, Node, Typed};
use tlac_value::{Op, Value};

use super::operator;
use crate::Generator;
use crate::code::Code;
use crate::ty::Ty;

impl Generator<'_> {
    pub(super) fn operation(&mut self, node: &Node, op: Op, operands: &[Node], wanted: Option<&Ty>) -> Code {
        use Op::*;
        match (op, operands) {
            (Not, [operand]) => self.negation(operand),
            (Equal, [a, b]) => self.equality(node, a, b, true),
            (Less | LessOrEqual, [a, b]) => {
                let (a, b) = (self.expr_as(a, &Ty::Int), self.expr_as(b, &Ty::Int));
                Code::boolean(if op == Less { quote!(#a < #b) } else { quote!(#a <= #b) })
            }
            (Add | Subtract | Multiply | Divide | Modulo | Power | BitAnd | BitOr | BitXor, [a, b]) => {
                self.arithmetic(node, op, a, b)
            }
            (In, [item, set]) => self.membership(node, item, set),
            (SubsetOf, [a, b]) => self.inclusion(a, b),
            (Set, _) => self.listed_set(node, operands, wanted),
            (Union, [a, b]) => self.union(node, a, b, wanted),
            (UnionAll, [sets]) => self.union_all(node, sets, wanted),
            (Intersection | Difference, [a, b]) => self.sifted(op, a, b, wanted),
            (Range | PowerSet | FunctionSet, _) => self.built(node, wanted),
            (Cardinality | Max | Min | SetToSequence, [set]) => self.measure(node, op, set),
            (Apply, [function, key]) => self.apply(node, function, key),
            (Domain, [function]) => self.domain(node, function, wanted),
            (Singleton | Merge | BagAdd | BagSubtract, [a, b]) => self.map_operation(node, op, a, b, wanted),
            _ => self.sequence_operation(node, op, operands, wanted),
        }
    }

    fn negation(&mut self, operand: &Node) -> Code {
        let possible = operand.form_operands().iter().all(|operand| !operand.shape.is_never());
        match (&operand.form, operand.form_operands()) {
            (Form::Op(Op::Equal, _), [a, b]) if possible => self.equality(operand, a, b, false),
            (Form::Op(op @ (Op::Less | Op::LessOrEqual), _), [a, b]) if possible => {
                let (a, b) = (self.expr_as(a, &Ty::Int), self.expr_as(b, &Ty::Int));
                Code::boolean(if *op == Op::Less { quote!(#a >= #b) } else { quote!(#a > #b) })
            }
            _ => {
                let operand = self.condition(operand);
                Code::boolean(quote!(!#operand))
            }
        }
    }

    fn arithmetic(&mut self, node: &Typed, op: Op, a: &Node, b: &Node) -> Code {
        let is_natural = a.shape.integers.is_some_and(|range| range.low >= 0);
        let (a, b) = (self.expr_as(a, &Ty::Int), self.expr_as(b, &Ty::Int));
        let tokens = match op {
            _ if node.checked => {
                let (site, op) = (self.site(node.span), operator(op));
                quote!(cx.calculate(#site, #a, #op, #b))
            }
            Op::Add => quote!(#a + #b),
            Op::Subtract => quote!(#a - #b),
            Op::Multiply => quote!(#a * #b),
            Op::Divide if is_natural => quote!(#a / #b),
            Op::Divide => quote!(i32::div_euclid(#a, #b)),
            Op::Modulo if is_natural => quote!(#a % #b),
            Op::Modulo => quote!(i32::rem_euclid(#a, #b)),
            Op::Power => quote!(sure(power(#a, #b))),
            Op::BitAnd => quote!(#a & #b),
            Op::BitOr => quote!(#a | #b),
            _ => quote!(#a ^ #b),
        };
        Code::new(tokens, Ty::Int)
    }

    /// `a = b`, or if not `equal` its negation.
    fn equality(&mut self, node: &Typed, a: &Node, b: &Node, equal: bool) -> Code {
        // What is built here, a constant above all, takes its type from what is stored.
        let is_built = |side: &Node| side.constant().is_some() || !side.is_path();
        let (a, b) =
            if a.constant().is_some() || (is_built(a) && !is_built(b) && !b.fallible) { (b, a) } else { (a, b) };
        let (first, not) = (self.expr(a, None), (!equal).then(|| quote!(!)));
        let is_empty = match (&first.ty, b.constant()) {
            (Ty::Bits(_) | Ty::Set(_), Some(Value::Set(set))) => set.is_empty(),
            (Ty::Seq(_) | Ty::Map(..), Some(Value::Function(function))) => function.is_empty(),
            _ => false,
        };
        if is_empty {
            return Code::boolean(quote!(#not #first.is_empty()));
        }
        let second = self.expr(b, Some(&first.ty));
        let ty = match () {
            () if first.ty == second.ty || first.ty.fits(&b.shape) => first.ty.clone(),
            () if second.ty.fits(&a.shape) => second.ty.clone(),
            () => self.ty(&a.shape.join(&b.shape)),
        };
        let (a, b) = (self.convert(first, &ty), self.convert(second, &ty));
        if !node.checked {
            return Code::boolean(if equal { quote!(#a == #b) } else { quote!(#a != #b) });
        }
        self.implement("Comparable", &ty);
        let site = self.site(node.span);
        Code::boolean(quote!(#not cx.equal(#site, #a, #b)))
    }

    /// The result of a partial operator, given as an `Option` of some places.
    pub(super) fn defined(
        &mut self,
        node: &Typed,
        op: Op,
        result: &Code,
        operands: &[&Code],
    ) -> proc_macro2::TokenStream {
        if !node.checked {
            return quote!(sure(#result));
        }
        let (site, op) = (self.site(node.span), operator(op));
        match operands {
            [a, b] => quote!(cx.defined(#site, #op, #result, &#a, &#b)),
            _ => quote!(match #result {
                Some(value) => value,
                None => cx.refuse(#site, #op, &[#(&{ #operands }),*]),
            }),
        }
    }
}
