//! Lowers the logic of a rule, by recognising the idioms that the schemas write it in.

use super::{
    condition::{Condition, Term},
    expression::Expression,
    terms::Scope,
};
use anyhow::{Context, Result, bail, ensure};

/// The schemas' functions that give a verdict, each with its counterpart in `src/validate/rules/functions/`.
const FUNCTIONS: [(&str, &str); 21] = [
    ("IfcConsecutiveSegments", "consecutive"),
    ("IfcConstraintsParamBSpline", "knots"),
    ("IfcCorrectDimensions", "dimensions"),
    ("IfcCorrectFillAreaStyle", "fill-styles"),
    ("IfcCorrectLocalPlacement", "local-placement"),
    ("IfcCorrectObjectAssignment", "assigned-objects"),
    ("IfcCorrectUnitAssignment", "unit-assignment"),
    ("IfcCurveWeightsPositive", "weights"),
    ("IfcLoopHeadToTail", "head-to-tail"),
    ("IfcPathHeadToTail", "head-to-tail"),
    ("IfcShapeRepresentationTypes", "shape-items"),
    ("IfcSurfaceWeightsPositive", "weights"),
    ("IfcTaperedSweptAreaProfiles", "tapered-profiles"),
    ("IfcTopologyRepresentationTypes", "topology-items"),
    ("IfcUniqueDefinitionNames", "unique-definitions"),
    ("IfcUniquePropertyName", "unique-names"),
    ("IfcUniquePropertySetNames", "unique-set-names"),
    ("IfcUniquePropertyTemplateNames", "unique-names"),
    ("IfcUniqueQuantityNames", "unique-names"),
    ("IfcValidCalendarDate", "calendar-date"),
    ("IfcValidTime", "local-time"),
];

impl Scope<'_> {
    pub fn condition(self, expression: &Expression) -> Result<Condition> {
        let both = |left, right| anyhow::Ok(vec![self.condition(left)?, self.condition(right)?]);

        match expression {
            Expression::Not(inner) => self.condition(inner)?.negated(),
            Expression::Binary("AND", left, right) => Ok(Condition::All(both(left, right)?)),
            Expression::Binary("OR", left, right) => Ok(Condition::Any(both(left, right)?)),
            Expression::Binary("XOR", left, right) => Ok(Condition::Odd(both(left, right)?)),
            Expression::Binary("IN", item, collection) => self.membership(item, collection),
            Expression::Binary(operator, left, right) => self.comparison(operator, left, right),
            Expression::Call(function, arguments) => self.call(function, arguments),
            flag => Ok(Condition::Compare("=", self.term(flag)?, Term::Literal("true".into()))),
        }
    }

    fn call(self, function: &str, arguments: &[Expression]) -> Result<Condition> {
        if let ("EXISTS", [value]) = (function, arguments) {
            return Ok(Condition::Has(true, self.term(value)?));
        }

        let known = FUNCTIONS.iter().find(|(name, _)| *name == function);
        let (_, counterpart) = known.with_context(|| format!("{function} has no counterpart"))?;
        self.call_of(counterpart, arguments)
    }

    fn call_of(self, counterpart: &'static str, arguments: &[Expression]) -> Result<Condition> {
        let arguments = arguments.iter().map(|argument| self.term(argument));
        Ok(Condition::Call(counterpart, arguments.collect::<Result<_>>()?))
    }

    fn membership(self, item: &Expression, collection: &Expression) -> Result<Condition> {
        if let Some(value) = collection.argument_of("TYPEOF") {
            return Ok(Condition::Is(true, self.term(value)?, vec![self.type_name(item)?]));
        }

        let Expression::List(choices) = collection else {
            return Ok(Condition::Call("listed", vec![self.term(item)?, self.term(collection)?]));
        };
        let equals = choices.iter().map(|choice| self.comparison("=", item, choice));
        Ok(Condition::Any(equals.collect::<Result<_>>()?))
    }

    fn comparison(self, operator: &'static str, left: &Expression, right: &Expression) -> Result<Condition> {
        let operator = match operator {
            "<>" => "!=",
            ":=:" => "same",
            ":<>:" => "other",
            "=" | "<" | "<=" | ">" | ">=" => operator,
            _ => bail!("{operator} gives no verdict"),
        };

        match (left.argument_of("SIZEOF"), right) {
            (Some(query @ Expression::Query { .. }), _) => return self.count(query, operator, right),
            (Some(Expression::Binary("*", first, second)), _) => {
                return self.shared_types([first, second], operator, right);
            }
            (_, Expression::Binary("<" | ">", ..)) if operator == "=" => {
                return Condition::equivalence(&self.condition(left)?, &self.condition(right)?);
            }
            (_, Expression::Number(0.0)) if let Some(call) = self.geometry(operator, left) => return call,
            _ => {}
        }

        let (left, right) = (self.term(left)?, self.term(right)?);
        // Types are no instances, so the two kinds of equality are one.
        let is_of_types = matches!(left, Term::Apply("type", _));
        Ok(Condition::Compare(if is_of_types && operator == "other" { "!=" } else { operator }, left, right))
    }

    /// Recognises a comparison with zero that tests directions or surfaces.
    fn geometry(self, operator: &str, left: &Expression) -> Option<Result<Condition>> {
        match (operator, left) {
            (">", Expression::Field(product, field))
                if let Expression::Call(function, directions) = &**product
                    && (function.as_str(), field.as_str()) == ("IfcCrossProduct", "Magnitude") =>
            {
                Some(self.call_of("not-parallel", directions))
            }
            ("!=", Expression::Call(function, directions))
                if function == "IfcDotProduct" && is_z_axis(&directions[0]) =>
            {
                Some(self.call_of("off-plane", &directions[1..]))
            }
            _ => {
                let own = |name: &str| vec![Term::Path(vec!["self".into(), name.into()])];
                match (operator, self.term(left).ok()?.to_string().as_str()) {
                    ("=", "Axis.Z.DirectionRatios.3") => Some(Ok(Condition::Call("in-plane", own("Axis")))),
                    (">", "size BasisSurface") => Some(Ok(Condition::Call("one-surface", own("Segments")))),
                    _ => None,
                }
            }
        }
    }

    /// Lowers a comparison with the number of items that a query finds.
    fn count(self, query: &Expression, operator: &str, limit: &Expression) -> Result<Condition> {
        let (list, test) = self.query(query)?;

        if let Some(whole) = limit.argument_of("SIZEOF") {
            ensure!(operator == "=" && self.term(whole)? == list, "cannot compare with another list's size");
            return Ok(Condition::Every(list, test.into()));
        }

        Ok(match range(operator, limit)? {
            (0, Some(0)) => Condition::Every(list, test.negated()?.into()),
            (min, max) => Condition::Count { min, max, list, test: test.into() },
        })
    }

    /// The list that a query looks through, and what it asks of an item.
    fn query(self, query: &Expression) -> Result<(Term, Condition)> {
        let Expression::Query { variable, source, test } = query else { bail!("{query:?} is no query") };
        let test = Scope { item: Some(variable), ..self }.condition(test)?;

        if let Expression::Query { .. } = **source {
            let (list, first_test) = self.query(source)?;
            return Ok((list, Condition::All(vec![first_test, test])));
        }
        Ok((self.term(source)?, test))
    }

    /// Lowers a comparison with the number of listed types that a value has.
    fn shared_types(self, sets: [&Expression; 2], operator: &str, limit: &Expression) -> Result<Condition> {
        let ([Expression::List(names), types] | [types, Expression::List(names)]) = sets else {
            bail!("cannot intersect {sets:?}")
        };
        let value = self.term(types.argument_of("TYPEOF").context("only types can be intersected")?)?;
        let names: Vec<_> = names.iter().map(|name| self.type_name(name)).collect::<Result<_>>()?;

        let has_listed_subtype = |name: &String| {
            let subtypes = self.release.entity(name).map(|entity| self.release.descendants(entity));
            subtypes.is_none_or(|subtypes| subtypes.iter().any(|subtype| names.contains(&subtype.name)))
        };
        let wanted = match range(operator, limit)? {
            (0, Some(0)) => false,
            (1, None) => true,
            (1, Some(1)) if !names.iter().any(has_listed_subtype) => true,
            _ => bail!("cannot count the types among {names:?}"),
        };
        Ok(Condition::Is(wanted, value, names))
    }
}

/// The least and the greatest count that pass a comparison.
fn range(operator: &str, limit: &Expression) -> Result<(u32, Option<u32>)> {
    let Expression::Number(limit) = *limit else { bail!("cannot compare a count with {limit:?}") };

    Ok(match (operator, limit as u32) {
        ("=", limit) => (limit, Some(limit)),
        ("<=", limit) => (0, Some(limit)),
        (">=", limit) => (limit, None),
        (">", limit) | ("!=", limit @ 0) => (limit + 1, None),
        _ => bail!("cannot compare a count by {operator} {limit}"),
    })
}

fn is_z_axis(constructed: &Expression) -> bool {
    let ratios = Expression::List([0.0, 0.0, 1.0].map(Expression::Number).into());
    matches!(constructed, Expression::Binary("||", _, last) if last.argument_of("IfcDirection") == Some(&ratios))
}
