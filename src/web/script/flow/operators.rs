//! Comparisons, `typeof` and `+`.

use super::{Flow, Value, Values, View};
use crate::web::script::code::ir::{Test, Type};

impl Flow<'_> {
    pub(super) fn equal(&mut self, left: &Values, right: &Values, strict: bool) -> Values {
        if left.is_empty() || right.is_empty() {
            return Values::new();
        }
        let may_agree = left.any(|one| right.any(|other| self.may_equal(one, other, strict)));
        let is_single = |value: &Value| match *value {
            Value::Text(text) => self.dom.texts.is_exact(text),
            other => matches!(
                other,
                Value::Undefined | Value::Null | Value::Boolean(_) | Value::Integer(_)
            ),
        };
        let is_nothing = |values: &Values| !strict && values.iter().all(Value::is_nullish);
        let must_agree = left == right && left.only().filter(is_single).is_some()
            || is_nothing(left) && is_nothing(right);
        Values::either()
            .filter(|answer| if answer == Value::Boolean(true) { may_agree } else { !must_agree })
    }

    fn may_equal(&self, one: Value, other: Value, strict: bool) -> bool {
        let texts = &self.dom.texts;
        let (one, other) = (one.min(other), one.max(other));
        match (one, other) {
            _ if one == other || one.is_vague() || other.is_vague() => true,
            _ if one.is_nullish() => !strict && other.is_nullish(),
            (Value::Text(one), Value::Text(other)) => {
                match (texts.is_exact(one), texts.is_exact(other)) {
                    (true, true) => false,
                    (true, false) => texts.may_start_with(other, &texts[one], true),
                    (false, true) => texts.may_start_with(one, &texts[other], true),
                    (false, false) => true,
                }
            }
            (Value::Integer(_), Value::Integer(_)) | (Value::Boolean(_), Value::Boolean(_)) => {
                false
            }
            // One thing may be known by several values, as an element is by several markers.
            _ if one.type_of() == other.type_of() => true,
            _ => !strict,
        }
    }

    /// The values of `one` that may be among `other`.
    pub(super) fn same(&mut self, one: &Values, other: &Values) -> Values {
        if other.any(Value::is_vague) {
            return one.clone();
        }
        let is_node = |value| matches!(value, Value::Nodes(View::Node, _));
        let kept =
            one.filter(|value| !is_node(value) && other.any(|it| self.may_equal(value, it, true)));
        let [own, others] = [one, other].map(|values| self.guard_of_nodes(&values.filter(is_node)));
        let both = self.dom.guards().and([own, others]);
        let marker = self.derive("same", both);
        kept.union(&self.node_if_any(marker))
    }

    pub(super) fn type_names(&mut self, values: &Values) -> Values {
        let may_be = |kind| values.any(|value| self.may_pass(value, Test::Type(kind, true)));
        let names: Vec<&str> =
            Type::ALL.iter().filter(|(kind, _)| may_be(*kind)).map(|&(_, name)| name).collect();
        names.into_iter().map(|name| self.text(name)).collect()
    }

    pub(super) fn plus(&mut self, left: &Values, right: &Values) -> Values {
        let may_be_text = |value: Value| {
            !matches!(value.type_of(), Some(Type::Number | Type::Boolean | Type::Undefined))
                && value != Value::Null
        };
        let may_be_number = |values: &Values| values.any(|value| !matches!(value, Value::Text(_)));
        let mut sum =
            Values::from(Value::Number).filter(|_| may_be_number(left) && may_be_number(right));
        // Adding what is not known to a number says nothing new, and arithmetic is far more common.
        let is_wordless = |value: Value| {
            !may_be_text(value) || matches!(value, Value::Idle | Value::Opaque | Value::Outside)
        };
        if left.iter().chain(right.iter()).all(is_wordless) {
            return sum.union(&left.filter(Value::is_vague)).union(&right.filter(Value::is_vague));
        }
        if left.any(may_be_text) {
            let texts = left.filter(may_be_text);
            sum.add(&self.case("left", |flow| flow.concat(&[texts, right.clone()])));
        }
        if right.any(may_be_text) && left.any(|value| !may_be_text(value)) {
            sum.add(
                &self
                    .concat(&[left.filter(|value| !may_be_text(value)), right.filter(may_be_text)]),
            );
        }
        sum
    }
}
