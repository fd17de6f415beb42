//! The Rust types that hold the values of a shape.
//!
//! Types are coarser than shapes: all integers are `i32` and all atoms `Atom`, and small sets of either share one
//! bit set. Ranges matter again only when a state is packed. So most values pass from one expression to the next
//! without conversion.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use itertools::Itertools;
use tlac_shapes::{Cells, Keys, Shape, Table, is_record, is_tuple};
use tlac_value::Value;

use crate::Generator;

/// A type of `tlac_typed`, or a generated one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    Never,
    Bool,
    Int,
    Atom,
    Scalar,
    Dynamic,
    Bits(Universe),
    Set(Rc<Ty>),
    Seq(Rc<Ty>),
    Map(Rc<Ty>, Rc<Ty>),
    Array(Universe, Rc<Ty>),
    /// A record, or a tuple of unlike items.
    Struct(Keys, Rc<[Ty]>),
    /// Alternatives, in TLC's order, of which none holds a value of another.
    Enum(Rc<[Ty]>),
}

/// A constant set, and the type of its elements.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Universe {
    pub items: Keys,
    pub item: Rc<Ty>,
}

impl Hash for Universe {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.items.len(), self.items.first(), &self.item).hash(hasher);
    }
}

impl Universe {
    /// The words of a bit set over it.
    pub fn words(&self) -> usize {
        self.items.len().div_ceil(64).max(1)
    }
}

impl Ty {
    pub fn set(item: Ty) -> Self {
        Self::Set(item.into())
    }

    pub fn seq(item: Ty) -> Self {
        Self::Seq(item.into())
    }

    pub fn map(key: Ty, value: Ty) -> Self {
        Self::Map(key.into(), value.into())
    }

    /// Its variants, or itself.
    pub fn alternatives(&self) -> &[Ty] {
        match self {
            Self::Enum(variants) => variants,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self, Self::Bool | Self::Int | Self::Atom | Self::Scalar)
    }

    /// The type of its elements, if it is a set.
    pub fn element(&self) -> Option<&Ty> {
        match self {
            Self::Bits(universe) => Some(&universe.item),
            Self::Set(item) => Some(item),
            _ => None,
        }
    }

    /// Its domain, if it is a function on a constant one.
    pub fn keys(&self) -> Option<&Keys> {
        match self {
            Self::Array(universe, _) => Some(&universe.items),
            Self::Struct(keys, _) => Some(keys),
            _ => None,
        }
    }

    /// The type of a function's value at a position.
    pub fn cell(&self, position: usize) -> &Ty {
        match self {
            Self::Struct(_, cells) => &cells[position],
            Self::Array(_, cell) | Self::Seq(cell) | Self::Map(_, cell) => cell,
            _ => &Self::Never,
        }
    }

    pub fn is_function(&self) -> bool {
        matches!(self, Self::Seq(_) | Self::Map(..) | Self::Array(..) | Self::Struct(..))
    }

    /// The types directly inside it.
    pub fn inner(&self) -> Vec<&Ty> {
        match self {
            Self::Bits(universe) => vec![&universe.item],
            Self::Set(item) | Self::Seq(item) => vec![item],
            Self::Map(key, value) | Self::Array(Universe { item: key, .. }, value) => vec![key, value],
            Self::Struct(_, parts) | Self::Enum(parts) => parts.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// Whether it points into the arena.
    pub fn borrows(&self) -> bool {
        matches!(self, Self::Dynamic | Self::Set(_) | Self::Seq(_) | Self::Map(..))
            || self.inner().into_iter().any(Self::borrows)
    }

    pub fn has_dynamic(&self) -> bool {
        *self == Self::Dynamic || self.inner().into_iter().any(Self::has_dynamic)
    }

    /// Whether some value of a shape may be a value of this alternative.
    pub fn overlaps(&self, shape: &Shape) -> bool {
        let has_tuples = shape.sequence.is_some() || shape.tables.iter().any(|table| is_tuple(&table.keys));
        match self {
            _ if shape.is_dynamic() => true,
            Self::Bits(_) | Self::Set(_) => shape.set.is_some(),
            Self::Seq(_) => has_tuples || shape.map.is_some(),
            Self::Map(..) => has_tuples || shape.map.is_some() || !shape.tables.is_empty(),
            _ => self.keys().map_or(shape.has_scalars(), |keys| {
                shape.table_on(keys).is_some() || shape.map.is_some() || (shape.sequence.is_some() && is_tuple(keys))
            }),
        }
    }

    /// Whether it can hold every value of a shape.
    pub fn fits(&self, shape: &Shape) -> bool {
        if *self == Self::Dynamic || shape.is_dynamic() {
            return *self == Self::Dynamic;
        }
        let some = |fits: &dyn Fn(&Ty) -> bool| self.alternatives().iter().any(fits);
        let scalar = |wanted: Ty| some(&|ty| *ty == wanted || *ty == Self::Scalar);
        (shape.atoms.is_empty() || scalar(Self::Atom))
            && (shape.booleans == [false; 2] || scalar(Self::Bool))
            && (shape.integers.is_none() || scalar(Self::Int))
            && shape.set.as_ref().is_none_or(|element| some(&|ty| ty.fits_elements(element)))
            && shape.tables.iter().all(|table| some(&|ty| ty.fits_table(table)))
            && shape.sequence.as_ref().is_none_or(|item| {
                some(&|ty| match ty {
                    Self::Seq(cell) => cell.fits(item),
                    Self::Map(key, cell) => key.fits(&Shape::of(&Value::Int(1))) && cell.fits(item),
                    _ => false,
                })
            })
            && shape.map.as_ref().is_none_or(|(keys, cells)| {
                some(&|ty| matches!(ty, Self::Map(key, cell) if key.fits(keys) && cell.fits(cells)))
            })
    }

    fn fits_elements(&self, element: &Shape) -> bool {
        match self {
            Self::Set(item) => item.fits(element),
            Self::Bits(Universe { items, .. }) => {
                element.values(items.len()).is_some_and(|all| all.iter().all(|each| items.binary_search(each).is_ok()))
            }
            _ => false,
        }
    }

    fn fits_table(&self, table: &Table) -> bool {
        let cells = |cell: &Ty| table.each_cell().dedup().all(|shape| cell.fits(shape));
        match self {
            Self::Struct(keys, types) => {
                *keys == table.keys && types.iter().zip(table.each_cell()).all(|(ty, s)| ty.fits(s))
            }
            Self::Array(universe, cell) => universe.items == table.keys && cells(cell),
            Self::Seq(cell) => is_tuple(&table.keys) && cells(cell),
            Self::Map(key, cell) => key.fits(&Shape::of_all(&table.keys)) && cells(cell),
            _ => false,
        }
    }
}

impl Generator<'_> {
    /// The type for a shape.
    pub(crate) fn ty(&mut self, shape: &Shape) -> Ty {
        if shape.is_dynamic() {
            return Ty::Dynamic;
        }
        if let Some(known) = self.types.get(shape) {
            return known.clone();
        }
        let mut variants =
            Vec::from_iter(match (!shape.atoms.is_empty(), shape.booleans != [false; 2], shape.integers) {
                (false, false, None) => None,
                (true, false, None) => Some(Ty::Atom),
                (false, true, None) => Some(Ty::Bool),
                (false, false, Some(_)) => Some(Ty::Int),
                _ => Some(Ty::Scalar),
            });
        variants.extend(shape.set.as_ref().map(|element| self.set_ty(element)));
        variants.extend(shape.tables.iter().map(|table| self.table_ty(table)).collect_vec());
        variants.extend(shape.sequence.as_ref().map(|item| Ty::seq(self.ty(item))));
        variants.extend(shape.map.as_ref().map(|(key, value)| Ty::map(self.ty(key), self.ty(value))));
        let ty = if variants.len() > 1 { Ty::Enum(variants.into()) } else { variants.pop().unwrap_or(Ty::Never) };
        self.types.insert(shape.clone(), ty.clone());
        ty
    }

    fn set_ty(&mut self, element: &Shape) -> Ty {
        let item = self.ty(element);
        let shared: Keys = match item {
            Ty::Int => (0..64).map(Value::Int).collect(),
            Ty::Atom => self.atoms.iter().take(64).cloned().collect(),
            _ => [].into(),
        };
        let shared = Ty::Bits(Universe { items: shared, item: item.clone().into() });
        match element.values(tlac_shapes::MOST_BITS) {
            _ if shared.fits_elements(element) => shared,
            Some(items) => Ty::Bits(Universe { items: items.into(), item: item.into() }),
            None => Ty::set(item),
        }
    }

    fn table_ty(&mut self, table: &Table) -> Ty {
        match &table.cells {
            Cells::Each(cells) if is_record(&table.keys) || is_tuple(&table.keys) => {
                let types: Rc<[Ty]> = cells.iter().map(|cell| self.ty(cell)).collect();
                match types.first() {
                    Some(cell) if is_tuple(&table.keys) && types.iter().all_equal() => {
                        Ty::Array(self.universe(&table.keys), cell.clone().into())
                    }
                    _ => Ty::Struct(table.keys.clone(), types),
                }
            }
            _ => Ty::Array(self.universe(&table.keys), self.ty(&table.any_cell()).into()),
        }
    }

    /// A constant domain as a universe.
    pub(crate) fn universe(&mut self, keys: &Keys) -> Universe {
        Universe { items: keys.clone(), item: self.ty(&Shape::of_all(keys)).into() }
    }

    /// The variant of `wanted` that holds a shape, or else the shape's own type.
    pub(crate) fn target(&mut self, wanted: Option<&Ty>, shape: &Shape) -> Ty {
        let variants = wanted.into_iter().flat_map(Ty::alternatives).chain(wanted);
        variants.into_iter().find(|ty| **ty != Ty::Dynamic && ty.fits(shape)).cloned().unwrap_or_else(|| self.ty(shape))
    }
}
