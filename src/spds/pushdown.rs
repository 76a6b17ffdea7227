//! The symbolic pushdown system: Boolean globals, and a stack of frames of Boolean locals.

/// A variable, as its position in [`Pushdown::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Global,
    Local,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub storage: Storage,
}

/// A condition on the globals and the top frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expression {
    Is(VariableId),
    IsNot(VariableId),
    All(Vec<Expression>),
    Any(Vec<Expression>),
}

#[derive(Clone, Debug)]
pub enum Action {
    /// Makes these locals true, and changes nothing else.
    Set(Vec<VariableId>),
    /// Pushes a frame with these values. Its other locals, and all globals, become false.
    Push(Vec<(VariableId, Expression)>),
    /// Pops a frame, and gives every global a value.
    Pop(Vec<(VariableId, Expression)>),
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub guard: Expression,
    pub action: Action,
    /// Where it comes from, for a comment.
    pub origin: String,
}

/// An [`Action::Set`] that is no choice. Rules only add, so adding early never loses a run, and
/// it spares a solver every half-finished label.
#[derive(Clone, Debug)]
pub struct Addition {
    pub guard: Expression,
    pub locals: Vec<VariableId>,
    pub origin: String,
}

/// A reachability instance: is there a run from the start to a configuration that meets the goal?
#[derive(Clone, Debug)]
pub struct Pushdown {
    pub variables: Vec<Variable>,
    /// The locals that are true in the first frame. Every other variable starts false.
    pub start: Vec<VariableId>,
    /// Taken in order, each if its guard holds, before every choice of a transition.
    pub sweep: Vec<Addition>,
    pub transitions: Vec<Transition>,
    pub goal: Expression,
}

impl Pushdown {
    pub fn name(&self, variable: VariableId) -> &str {
        &self.variables[variable.0].name
    }

    pub fn names(&self, variables: impl IntoIterator<Item = VariableId>) -> String {
        variables.into_iter().map(|variable| self.name(variable)).collect::<Vec<_>>().join(", ")
    }

    pub fn stored(&self, storage: Storage) -> Vec<VariableId> {
        let all = (0..self.variables.len()).map(VariableId);
        all.filter(|variable| self.variables[variable.0].storage == storage).collect()
    }

    /// An expression in the syntax that both dialects share. Only a whole expression is ever
    /// constant: it is then `1` or `0`.
    pub fn text(&self, expression: &Expression) -> String {
        let (operands, operator, empty) = match expression {
            Expression::Is(variable) => return self.name(*variable).into(),
            Expression::IsNot(variable) => return format!("!{}", self.name(*variable)),
            Expression::All(operands) => (operands, " & ", "1"),
            Expression::Any(operands) => (operands, " | ", "0"),
        };
        let texts: Vec<String> = operands.iter().map(|operand| self.operand(operand)).collect();
        if texts.is_empty() { empty.into() } else { texts.join(operator) }
    }

    /// As [`Self::text`], in brackets if it has an operator.
    pub fn operand(&self, expression: &Expression) -> String {
        match expression {
            Expression::Is(_) | Expression::IsNot(_) => self.text(expression),
            _ => format!("({})", self.text(expression)),
        }
    }
}

impl Expression {
    pub const TRUE: Self = Self::All(Vec::new());
    pub const FALSE: Self = Self::Any(Vec::new());

    pub fn all(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::join(operands, Self::TRUE, Self::FALSE, Self::All)
    }

    pub fn any(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::join(operands, Self::FALSE, Self::TRUE, Self::Any)
    }

    fn join(
        operands: impl IntoIterator<Item = Self>,
        neutral: Self,
        absorbing: Self,
        build: fn(Vec<Self>) -> Self,
    ) -> Self {
        let mut operands: Vec<Self> = operands.into_iter().filter(|it| *it != neutral).collect();
        match operands.len() {
            _ if operands.contains(&absorbing) => absorbing,
            1 => operands.swap_remove(0),
            _ => build(operands),
        }
    }
}
