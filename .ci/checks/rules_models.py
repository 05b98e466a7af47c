"""Makes and mutates models at random. Values fit their types, and lean towards what a rule speaks of."""

import inspect
import random
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

import ifcopenshell
import ifcopenshell.guid
import rules_oracle
from common import SHARED
from ifcopenshell import ifcopenshell_wrapper as wrapper

REALS = [-1.0, 0.0, 0.0, 0.5, 1.0, 1.0, 2.0, 3.0, 4.0, 8.0, 20.0, 150.0]
SIMPLE: dict[str, list[Any]] = {
    "real": REALS,
    "number": REALS,
    "integer": [-1, 0, 1, 1, 1, 2, 2, 2, 3, 4, 13, 30, 61, 101, 400, 2000],
    "boolean": [".T.", ".F."],
    "logical": [".T.", ".F.", ".U."],
    "binary": ['"0F"', '"0FF"', '"0FF"', '"0FFFF"'],
    "string": ["'a'", "'b'", "'c'"],
}
# Values that agree with each other, which chance alone would seldom give.
LIKELY = {
    **dict.fromkeys(["Knots", "UKnots", "VKnots"], "(0.,1.)"),
    **dict.fromkeys(["KnotMultiplicities", "UMultiplicities", "VMultiplicities"], "(2,2)"),
    **dict.fromkeys(["Degree", "UDegree", "VDegree"], "1"),
    "Precision": "1.E-5",
}
RATIOS = [0.0, 0.0, 0.0, 1.0, 1.0, -2.0]
# The attributes that a dimension, a vertex or a surface is derived from, which no rule names.
BEHIND_DERIVED = {"Scale", "Scale2", "Scale3", "Axis", "Name", "IsHeading"}
# An instance of these may hold itself.
SELF_HOLDING = {"IfcComplexProperty", "IfcComplexPropertyTemplate", "IfcPhysicalComplexQuantity"}
# From this depth on, values are the simplest that fit.
DEPTH = 4


@dataclass(frozen=True)
class Hints:
    """What a rule and the functions that it calls speak of."""

    words: frozenset[str] = frozenset()
    texts: tuple[str, ...] = ()
    types: tuple[str, ...] = ()
    calls_function: bool = False


@cache
def source(function: Any) -> str:
    return inspect.getsource(function)


@cache
def published_texts() -> dict[str, str]:
    """The schemas' own spelling of each text, which IfcOpenShell's rules have in lower case."""
    express = "".join(path.read_text(encoding="latin-1") for path in sorted(SHARED.glob("schemas/*/*.exp")))
    return {text.lower(): text for text in re.findall(r"'([\w -]+)'", express)}


@cache
def hints(schema: str, rule: rules_oracle.Rule) -> Hints:
    own = source(rule.check.__call__)
    functions = sorted(set(re.findall(r"\b(Ifc\w+)\(", own)))
    text = own + "".join(source(getattr(rules_oracle.module(schema), name)) for name in functions)

    quoted = sorted(set(re.findall(r"'([^']*)'", text)))
    types = [word.split(".")[1] for word in quoted if word.startswith(f"{schema.lower()}.")]
    literals = re.findall(r"(?:== |!= |\[|', )'([^'.]*)'(?!, INDET)", text)
    texts = [published_texts().get(literal, literal) for literal in literals]
    words = frozenset(word.lower() for word in re.findall(r"\w+", text))
    return Hints(words, tuple(sorted(set(texts))), tuple(types), bool(functions))


class Types:
    """Look-ups in one schema."""

    def __init__(self, name: str) -> None:
        self.declarations = {each.name_uc(): each for each in wrapper.schema_by_name(name).declarations()}
        self.choices = cache(self.choices)
        self.explicit = cache(self.explicit)
        self.simplest = cache(self.simplest)

        # How many instances the least value of each declaration needs.
        self.costs: dict[str, float] = {}
        for _ in range(8):
            self.costs |= {each.name(): self.cost_of(each) for each in self.declarations.values()}

    def named(self, name: str) -> Any:
        return self.declarations.get(name.upper())

    def choices(self, name: str) -> list[str]:
        """The concrete entities and the defined types that may stand for a declaration."""
        match declared := self.named(name):
            case None:
                return []
            case wrapper.entity():
                own = [] if declared.is_abstract() else [declared.name()]
                return own + [choice for each in declared.subtypes() for choice in self.choices(each.name())]
            case wrapper.select_type():
                return [choice for each in declared.select_list() for choice in self.choices(each.name())]
        return [declared.name()]

    def explicit(self, name: str) -> list[tuple[int, Any]]:
        entity = self.named(name)
        return [
            pair
            for pair, is_derived in zip(enumerate(entity.all_attributes()), entity.derived(), strict=True)
            if not is_derived
        ]

    def simplest(self, name: str) -> str:
        return min(self.choices(name), key=self.costs.__getitem__)

    def cost_of(self, declared: Any) -> float:
        match declared:
            case wrapper.entity():
                required = [each for _, each in self.explicit(declared.name()) if not each.optional()]
                return 1 + sum(self.cost_of(each.type_of_attribute()) for each in required)
            case wrapper.aggregation_type():
                return self.cost_of(declared.type_of_element())
            case wrapper.type_declaration():
                return self.cost_of(declared.declared_type())
            case wrapper.named_type():
                return min(
                    (self.costs.get(each, 1e9) for each in self.choices(declared.declared_type().name())), default=1e9
                )
        return 0


types_of = cache(Types)


def listed(items: Iterable[object]) -> str:
    return f"({','.join(map(str, items))})"


def parameters(line: str) -> list[str]:
    """The parameters of an instance in STEP."""
    found, level = [""], 0
    for token in re.findall(r"'[^']*'|[^'(),]+|.", line[line.index("(") + 1 : line.rindex(")")]):
        level += {"(": 1, ")": -1}.get(token, 0)
        if token == "," and level == 0:
            found.append("")
        else:
            found[-1] += token
    return found


class Generator:
    """Values are STEP text."""

    def __init__(self, schema: str, seed: int) -> None:
        self.schema = schema
        self.types = types_of(schema)
        self.random = random.Random(seed)
        self.next_number = 1
        # The entity and the parameters of each instance, by its reference.
        self.instances: dict[str, tuple[str, list[str]]] = {}
        # One instance of each entity that all share where it does not matter.
        self.plain: dict[str, str] = {}
        self.start(Hints())

    def text(self) -> str:
        header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');"
        data = "".join(f"{own}={name.upper()}{listed(values)};\n" for own, (name, values) in self.instances.items())
        return (
            f"ISO-10303-21;HEADER;{header}FILE_SCHEMA(('{self.schema}'));ENDSEC;DATA;\n{data}ENDSEC;END-ISO-10303-21;"
        )

    def start(self, hints: Hints) -> None:
        """Starts a scene: a few instances that mostly agree on their dimension and on the kinds that they use."""
        self.hints = hints
        self.made: list[str] = []
        self.dimension = self.random.choice([2, 3])
        self.fullness = self.random.choice([0.2, 0.6, 0.9])
        self.last_choice: dict[str, str] = {}

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def add_scene(self, entity: str, hints: Hints) -> None:
        """Adds an instance of the entity or of a subtype, with all that it needs."""
        self.start(hints)
        self.instance(self.random.choice(self.types.choices(entity)), 0)

    def add_mutant(self, model: ifcopenshell.file, count: int) -> None:
        """Copies a model, and gives some attributes another value or none. Each entity has the same chance."""
        by_entity: dict[str, list[ifcopenshell.entity_instance]] = {}
        for instance in sorted(model, key=lambda each: each.id()):
            self.instances[f"#{instance.id()}"] = instance.is_a(), parameters(instance.to_string())
            self.next_number = instance.id() + 1
            by_entity.setdefault(instance.is_a(), []).append(instance)

        entities = [name for name in by_entity if self.types.explicit(name)]
        for name in self.random.choices(entities, k=count):
            instance = self.random.choice(by_entity[name])
            index, attribute = self.random.choice(self.types.explicit(name))
            _, values = self.instances[f"#{instance.id()}"]

            self.start(Hints(words=frozenset(["userdefined"])))
            self.made = [f"#{each.id()}" for each in model.traverse(instance, 2)[1:] if each.id()]
            is_dropped = attribute.optional() and values[index] != "$" and self.chance(0.6)
            values[index] = "$" if is_dropped else self.attribute_value(attribute, 2)

    def instance(self, name: str, depth: int, given: dict[str, str] | None = None) -> str:
        own = f"#{self.next_number}"
        self.next_number += 1
        values = ["*" if is_derived else "$" for is_derived in self.types.named(name).derived()]
        self.instances[own] = name, values
        if name in SELF_HOLDING and depth == 0:
            self.made.append(own)

        for index, attribute in self.types.explicit(name):
            label = attribute.name()
            is_spoken_of = label.lower() in self.hints.words or label in BEHIND_DERIVED
            if given and label in given:
                values[index] = self.holding(attribute, given[label], depth + 1)
            elif not attribute.optional():
                is_plain = not is_spoken_of and label in ("OwnerHistory", "ContextOfItems")
                values[index] = self.attribute_value(attribute, DEPTH + 1 if is_plain else depth + 1)
            elif is_spoken_of and depth < DEPTH and self.chance(self.fullness):
                values[index] = self.attribute_value(attribute, depth + 1)

        self.made.append(own)
        if depth == 0:
            self.add_users(own, name)
        return own

    def add_users(self, target: str, name: str) -> None:
        for inverse in self.types.named(name).all_inverse_attributes():
            attribute, source = inverse.attribute_reference().name(), inverse.entity_reference().name()
            is_role = {"usedin", source.lower(), attribute.lower()} <= self.hints.words
            if inverse.name().lower() not in self.hints.words and not is_role:
                continue

            is_single = inverse.bound1() == -1
            most = 2 if inverse.bound2() == -1 else inverse.bound2()
            for _ in range(1 if is_single else min(most, self.random.choice([0, 1, 1, 1, 2]))):
                self.instance(self.choose(source), 1, {attribute: target})

    def holding(self, attribute: Any, target: str, depth: int) -> str:
        """A value that refers to the target."""
        declared = attribute.type_of_attribute()
        if not isinstance(declared, wrapper.aggregation_type):
            return target

        others = [] if self.chance(0.8) else self.items(declared, depth)
        return listed([target, *(other for other in others if other != target)])

    def attribute_value(self, attribute: Any, depth: int) -> str:
        dimension = self.dimension if self.chance(0.85) else self.random.choice([2, 3])
        match attribute.name():
            case "GlobalId":
                return f"'{ifcopenshell.guid.compress(f'{self.random.getrandbits(128):032x}')}'"
            case "DirectionRatios":
                return listed(self.random.choices(RATIOS, k=dimension))
            case "Coordinates" if isinstance(attribute.type_of_attribute(), wrapper.aggregation_type):
                return listed(self.random.choices(RATIOS, k=1 if depth == 1 and self.chance(0.3) else dimension))
            case name if name in LIKELY and self.chance(0.8):
                return LIKELY[name]
        return self.value(attribute.type_of_attribute(), depth)

    def value(self, declared: Any, depth: int) -> str:
        match declared:
            case wrapper.named_type() | wrapper.type_declaration():
                return self.value(declared.declared_type(), depth)
            case wrapper.simple_type():
                return self.simple(declared.declared_type())
            case wrapper.aggregation_type():
                return listed(self.items(declared, depth))
            case wrapper.enumeration_type():
                words = declared.enumeration_items()
                spoken_of = [word for word in words if word.lower() in self.hints.words]
                return f".{self.random.choice(spoken_of if spoken_of and self.chance(0.6) else words)}."
        return self.member(declared.name(), depth)

    def simple(self, kind: str) -> str:
        if kind == "string" and self.hints.texts and self.chance(0.8):
            return f"'{self.random.choice(self.hints.texts)}'"
        return str(self.random.choice(SIMPLE[kind]))

    def items(self, declared: Any, depth: int) -> list[str]:
        least, most = max(declared.bound1(), 1), declared.bound2()
        if declared.type_of_aggregation_string() == "array":
            least = most = most - declared.bound1() + 1
        length = least + (self.random.choice([0, 0, 1, 1, 2]) if depth < DEPTH else 0)

        items: list[str] = []
        for _ in range(length if most == -1 else min(length, most)):
            item = self.value(declared.type_of_element(), depth)
            # A set may not repeat an instance.
            is_repeat = item in self.instances and item in items
            items.append(self.instance(self.instances[item][0], depth) if is_repeat else item)
        return items

    def member(self, name: str, depth: int) -> str:
        """An instance of an entity, or a value of a select."""
        fitting = [each for each in self.made if self.instances[each][0] in self.types.choices(name)]
        if fitting and self.chance(0.3):
            return self.random.choice(fitting)

        choice = self.choose(name) if depth < DEPTH else self.types.simplest(name)
        if not isinstance(self.types.named(choice), wrapper.entity):
            return f"{choice.upper()}({self.value(self.types.named(choice), depth)})"
        if depth <= DEPTH or choice in ("IfcCartesianPoint", "IfcDirection"):
            return self.instance(choice, depth)

        if choice not in self.plain:
            self.plain[choice] = self.instance(choice, depth)
        return self.plain[choice]

    def choose(self, name: str) -> str:
        if name in self.last_choice and self.chance(0.5):
            return self.last_choice[name]

        choices = self.types.choices(name)
        hinted = ([each for each in self.types.choices(hint) if each in choices] for hint in self.hints.types)
        groups = [group for group in hinted if group]
        group = self.random.choice(groups) if groups and self.chance(0.65) else choices

        self.last_choice[name] = self.random.choice(group)
        return self.last_choice[name]
