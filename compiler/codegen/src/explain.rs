//! The layout in words.

use std::collections::BTreeSet;
use std::fmt::Write;

use itertools::Itertools;
use tlac_shapes::{Cells, Shape, Table, is_record, is_tuple};
use tlac_source::Span;
use tlac_value::Value;

use crate::Generator;
use crate::state::layout::Part;
use crate::state::packing::alternatives;
use crate::ty::Ty;

/// How many elements of a constant set are shown.
const SHOWN: usize = 6;

fn listed(values: &[Value]) -> String {
    match values {
        [Value::Int(first), .., Value::Int(last)]
            if i64::from(*last) - i64::from(*first) + 1 == values.len() as i64 =>
        {
            format!("{first}..{last}")
        }
        _ if values.len() > SHOWN => {
            format!("{{{}, and {} more}}", values[..SHOWN - 1].iter().join(", "), values.len() + 1 - SHOWN)
        }
        _ => format!("{{{}}}", values.iter().join(", ")),
    }
}

fn counted(count: usize, unit: &str) -> String {
    format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
}

impl Generator<'_> {
    pub(crate) fn explanation(&mut self) -> String {
        let (mut text, mut causes) = (String::new(), BTreeSet::new());
        for (shape, variable) in self.program.variables.iter().zip(&self.model.variables) {
            self.describe(&mut text, &variable.name, shape, 0, &mut causes);
        }
        let layout = self.layout();
        let words =
            layout.parts.iter().filter_map(|part| if let Part::Words(words) = part { Some(words) } else { None });
        let mut bytes: usize = words.flatten().map(|word| word.bytes()).sum();
        let mut varies = false;
        for part in &layout.parts {
            let &Part::Variable(variable) = part else { continue };
            let width = self.width(&self.program.variables[variable]);
            (bytes, varies) = (bytes + width.map_or(1, |width| width.div_ceil(8) as usize), varies || width.is_none());
        }
        let _ = match (layout.is_word, varies) {
            (true, _) => writeln!(text, "\nA state is one machine word, and the search compares states exactly."),
            (_, true) => writeln!(text, "\nA state takes {} or more.", counted(bytes, "byte")),
            (_, false) => writeln!(text, "\nA state takes about {}.", counted(bytes, "byte")),
        };
        let checked = self.program.invariants.iter().zip(&self.model.invariants);
        let proved = checked.filter(|(checks, _)| checks.is_empty()).map(|(_, formula)| &formula.name).join(", ");
        if !proved.is_empty() {
            let _ = writeln!(text, "True of every state with this layout, and so free to check: {proved}.");
        }
        for cause in causes {
            let (place, source) = (self.place(cause), self.sources.slice(self.sources.original(cause)));
            let _ = writeln!(
                text,
                "A value is dynamic because of {place}:\n    {}",
                source.lines().next().unwrap_or_default()
            );
        }
        text
    }

    fn describe(&mut self, text: &mut String, label: &str, shape: &Shape, depth: usize, causes: &mut BTreeSet<Span>) {
        let (kind, parts) = self.layout_of(shape);
        let size = self.width(shape).map_or("size varies".into(), |width| counted(width as usize, "bit"));
        causes.extend(shape.dynamic);
        let _ = writeln!(text, "{:indent$}{label}: {kind} ({size})", "", indent = 2 * depth);
        for (label, part) in parts {
            self.describe(text, &label, &part, depth + 1, causes);
        }
    }

    /// What a shape is stored as, and the parts that are described below it.
    fn layout_of(&mut self, shape: &Shape) -> (String, Vec<(String, Shape)>) {
        let part = |label: &str, shape: Shape| vec![(label.to_owned(), shape)];
        match (self.ty(shape), shape.sole_table()) {
            (Ty::Never, _) => ("no value".into(), Vec::new()),
            (Ty::Dynamic, _) => {
                (format!("dynamic, from {}", self.place(shape.dynamic.unwrap_or_default())), Vec::new())
            }
            (Ty::Enum(_), _) => {
                ("enum".into(), alternatives(shape).into_iter().flat_map(|each| part("or", each)).collect())
            }
            (Ty::Bits(_), _) if shape.elements().is_never() => ("{}".into(), Vec::new()),
            (Ty::Bits(_), _) if self.ty(&shape.elements()).is_scalar() => {
                (format!("bit set over {}", self.layout_of(&shape.elements()).0), Vec::new())
            }
            (Ty::Bits(_), _) => ("bit set".into(), part("element", shape.elements())),
            (Ty::Set(_), _) => ("sorted set".into(), part("element", shape.elements())),
            (Ty::Seq(_), _) => ("sequence".into(), part("item", shape.cells())),
            (Ty::Map(..), _) => {
                ("sorted map".into(), [part("key", shape.keys()), part("value", shape.cells())].concat())
            }
            (_, Some(Table { keys, .. })) if keys.is_empty() => ("<<>>".into(), Vec::new()),
            (_, Some(Table { keys, cells: Cells::Uniform(cell) })) => {
                (format!("array on {}", listed(keys)), part("value", cell.clone()))
            }
            (_, Some(table)) => {
                let label = |key: &Value| key.as_str().map_or_else(|_| format!("[{key}]"), |field| format!(".{field}"));
                let kind = if is_record(&table.keys) || !is_tuple(&table.keys) { "record" } else { "tuple" };
                (kind.into(), table.keys.iter().map(label).zip(table.each_cell().cloned()).collect())
            }
            _ => (scalars(shape), Vec::new()),
        }
    }
}

fn scalars(shape: &Shape) -> String {
    let atoms = (!shape.atoms.is_empty()).then(|| listed(&shape.atoms));
    let booleans = match shape.booleans {
        [true, true] => Some("BOOLEAN".into()),
        [false, false] => None,
        [_, truth] => Some(listed(&[Value::Bool(truth)])),
    };
    let integers = shape.integers.map(|range| match (range.low, range.high) {
        (i32::MIN, i32::MAX) => "Int".into(),
        (0, i32::MAX) => "Nat".into(),
        (low, i32::MAX) => format!("integers from {low}"),
        (i32::MIN, high) => format!("integers up to {high}"),
        (low, high) => format!("{low}..{high}"),
    });
    [atoms, booleans, integers].into_iter().flatten().join(" or ")
}
