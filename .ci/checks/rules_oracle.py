"""IfcOpenShell's verdict on each WHERE rule and instance.

Its own runner compiles all rules again for each file, lists only what is broken, and counts a crash of its own as a
broken rule. This calls the same rules, and tells those outcomes apart.
"""

import importlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cache
from types import ModuleType
from typing import Any

import ifcopenshell
from ifcopenshell import ifcopenshell_wrapper as wrapper

# IfcOpenShell's runner compares all instances by value, which crashes on a circle. Only these rules need that.
BY_VALUE = {
    "IfcRepresentationContextSameWCS",
    "IfcNamedUnit.WR1",
    "IfcIntersectionCurve.DistinctSurfaces",
    "IfcSeamCurve.SameSurface",
}


class Verdict(Enum):
    HOLDS = "holds"
    BROKEN = "broken"
    CRASHED = "crashed"


@dataclass(frozen=True)
class Rule:
    name: str
    # "entity", "type" or "file"
    scope: str
    declaration: str
    check: Callable[[Any], None]

    def verdict(self, subject: Any) -> Verdict:
        try:
            self.check(subject)
        except AssertionError:
            return Verdict.BROKEN
        except Exception:
            return Verdict.CRASHED
        return Verdict.HOLDS


@cache
def module(schema: str) -> ModuleType:
    return importlib.import_module(f"ifcopenshell.express.rules.{schema}")


@cache
def rules(schema: str) -> list[Rule]:
    found = []
    for name, rule in vars(module(schema)).items():
        if isinstance(rule, type) and hasattr(rule, "SCOPE"):
            found.append(Rule(name.replace("_", ".", 1), rule.SCOPE, getattr(rule, "TYPE_NAME", ""), rule()))
    return found


def verdicts(model: ifcopenshell.file) -> dict[tuple[str, int], Verdict]:
    """The verdict by a rule's name and an instance's number. A global rule has the number 0."""
    found: dict[tuple[str, int], Verdict] = {}
    for rule, number, verdict in each_verdict(model):
        # The rule of a type has a verdict on each of an instance's values.
        if verdict == Verdict.BROKEN or found.get((rule, number), Verdict.HOLDS) == Verdict.HOLDS:
            found[rule, number] = verdict
    return found


def each_verdict(model: ifcopenshell.file) -> Iterator[tuple[str, int, Verdict]]:
    ifcopenshell.settings.unpack_non_aggregate_inverses = True
    try:
        for rule in rules(model.schema_identifier):
            ifcopenshell.settings.compare_instances_by_value = rule.name in BY_VALUE
            if rule.scope == "file":
                yield rule.name, 0, rule.verdict(model)
            elif rule.scope == "entity":
                for instance in model.by_type(rule.declaration):
                    yield rule.name, instance.id(), rule.verdict(instance)
        yield from verdicts_on_values(model)
    finally:
        ifcopenshell.settings.unpack_non_aggregate_inverses = False
        ifcopenshell.settings.compare_instances_by_value = False


def verdicts_on_values(model: ifcopenshell.file) -> Iterator[tuple[str, int, Verdict]]:
    schema = model.schema_identifier
    for instance in model:
        for index, declared in restricted_attributes(schema, instance.is_a()):
            for rule, value in restricted_values(schema, declared, instance[index]):
                yield rule.name, instance.id(), rule.verdict(value)


@cache
def rules_of_type(schema: str, name: str) -> list[Rule]:
    return [rule for rule in rules(schema) if rule.scope == "type" and rule.declaration == name]


def may_have_rules(schema: str, declared: Any) -> bool:
    match declared:
        case wrapper.aggregation_type():
            return may_have_rules(schema, declared.type_of_element())
        case wrapper.named_type():
            return may_have_rules(schema, declared.declared_type())
        case wrapper.type_declaration():
            return bool(rules_of_type(schema, declared.name())) or may_have_rules(schema, declared.declared_type())
        case wrapper.select_type():
            return any(may_have_rules(schema, member) for member in declared.select_list())
    return False


@cache
def restricted_attributes(schema: str, name: str) -> list[tuple[int, Any]]:
    entity = wrapper.schema_by_name(schema).declaration_by_name(name)
    types = (attribute.type_of_attribute() for attribute in entity.all_attributes())
    return [(index, ty) for index, ty in enumerate(types) if not entity.derived()[index] and may_have_rules(schema, ty)]


def restricted_values(schema: str, declared: Any, value: Any) -> Iterator[tuple[Rule, Any]]:
    if value is None:
        return

    match declared:
        case wrapper.aggregation_type() if isinstance(value, tuple):
            for item in value:
                yield from restricted_values(schema, declared.type_of_element(), item)
        case wrapper.named_type():
            yield from restricted_values(schema, declared.declared_type(), value)
        case wrapper.type_declaration():
            yield from ((rule, value) for rule in rules_of_type(schema, declared.name()))
            yield from restricted_values(schema, declared.declared_type(), value)
        case wrapper.select_type() if isinstance(value, ifcopenshell.entity_instance) and not value.id():
            named = wrapper.schema_by_name(schema).declaration_by_name(value.is_a())
            yield from restricted_values(schema, named, value[0])
