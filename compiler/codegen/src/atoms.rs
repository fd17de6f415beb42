//! Numbers the strings and model values that typed code can meet.

use std::collections::{BTreeSet, HashSet};

use tlac_ir::Model;
use tlac_shapes::{Form, Kind, Node, Parts, Program, Shape, values};
use tlac_value::Value;

/// Every atom of a program, ascending, so that comparing their numbers compares them.
pub fn collect(model: &Model, program: &Program) -> Vec<Value> {
    let mut collector = Collector::default();
    model.symmetry.iter().for_each(|permutation| collector.value(permutation));
    program.variables.iter().for_each(|shape| collector.shape(shape));
    for function in program.functions.iter().flatten() {
        collector.shape(&function.result);
        function.parameters.iter().for_each(|parameter| collector.shape(&parameter.slot.shape));
    }
    program.each_root(&mut |node| collector.node(node));
    collector.atoms.into_iter().collect()
}

#[derive(Default)]
struct Collector {
    atoms: BTreeSet<Value>,
    seen: HashSet<*const Parts>,
}

impl Collector {
    fn value(&mut self, value: &Value) {
        match value {
            Value::Set(set) => set.iter().for_each(|element| self.value(element)),
            Value::Function(function) => function.pairs().for_each(|(key, cell)| {
                self.value(&key);
                self.value(cell);
            }),
            _ => self.atoms.extend(values::is_atom(value).then(|| value.clone())),
        }
    }

    fn shape(&mut self, shape: &Shape) {
        if self.seen.insert(&**shape) {
            self.atoms.extend(shape.atoms.iter().cloned());
            shape.tables.iter().flat_map(|table| table.keys.iter()).for_each(|key| self.value(key));
            shape.inner().for_each(|inner| self.shape(inner));
        }
    }

    fn node(&mut self, node: &Node) {
        self.shape(&node.shape);
        match &node.form {
            Form::Local(slot) => self.shape(&slot.shape),
            Form::Is(Kind::Domain(keys), _) | Form::Table(keys, _) | Form::Tables(keys, _) => {
                keys.iter().for_each(|key| self.value(key));
            }
            _ => {}
        }
        node.form.each_child(&mut |child| self.node(child));
    }
}
