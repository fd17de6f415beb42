//! What names and variables stand for at one place.

use std::rc::Rc;

use tlac_ir::LocalId;
use tlac_source::Span;

use crate::{Frame, Node, Shape};

/// A list that is cheap to extend without changing it.
pub struct List<T>(Option<Rc<(T, List<T>)>>);

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> List<T> {
    pub fn with(&self, item: T) -> Self {
        Self(Some(Rc::new((item, self.clone()))))
    }

    /// Newest first.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |(_, rest)| rest.0.as_deref()).map(|(item, _)| item)
    }
}

/// Each local's value: a path, or a symbolic set, which is substituted.
pub type Locals = List<(LocalId, Node)>;

/// Where one variable of one state is.
#[derive(Clone)]
pub enum Place {
    /// It has no value.
    Unassigned,
    /// In a complete state.
    In(Frame),
    /// This path.
    Value(Node),
    /// This path is `<<value>>`, or `<<>>` where the way here assigned nothing.
    Maybe(Node),
}

/// The [`Place`] of every variable.
pub type Places = Rc<Vec<Place>>;

/// The surroundings of an expression.
#[derive(Clone)]
pub struct Scope {
    pub span: Span,
    pub locals: Locals,
    /// Paths, and the narrower shapes that the tests on the way here give them.
    pub facts: List<(Node, Shape)>,
    /// The shapes of the variables in [`Frame::Current`], where they are narrower than in any state.
    pub bounded: Rc<[Shape]>,
    /// The current state and the next.
    pub states: [Places; 2],
    /// Whether plain variables are read from the next state, as under a prime and in Init.
    pub primed: bool,
}

impl Scope {
    pub fn new(states: [Places; 2]) -> Self {
        let (locals, facts) = Default::default();
        Self { span: Span::default(), locals, facts, bounded: [].into(), states, primed: false }
    }

    pub fn at(&self, span: Span) -> Self {
        Self { span, ..self.clone() }
    }

    pub fn with_local(&self, local: LocalId, value: Node) -> Self {
        Self { locals: self.locals.with((local, value)), ..self.clone() }
    }

    pub fn with_locals(&self, locals: &Locals) -> Self {
        Self { locals: locals.clone(), ..self.clone() }
    }

    pub fn local(&self, local: LocalId) -> &Node {
        let bound = self.locals.iter().find(|(bound, _)| *bound == local);
        &bound.expect("the IR binds every local").1
    }

    /// The state that plain variables are read from.
    pub fn reading(&self) -> &Places {
        &self.states[usize::from(self.primed)]
    }

    pub fn with_next(&self, variable: usize, place: Place) -> Self {
        let mut scope = self.clone();
        Rc::make_mut(&mut scope.states[1])[variable] = place;
        scope
    }
}
