"""The command line's jobs, from a source to a result in one call. Each also takes an open model."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ._data import Diagnostic, Listing
from ._native import Model, open

if TYPE_CHECKING:
    from ._native import _Format, _Key, _Names, _Source, _Target


def _model(source: _Source | Model) -> Model:
    return source if isinstance(source, Model) else open(source)


def convert(
    source: _Source,
    target: _Target,
    *,
    format: _Format | None = None,
    schema: str | None = None,
    encoding: str | None = None,
    embedded: bool = False,
    migrate: str | None = None,
    nested: bool = False,
    pretty: bool = False,
    strict: bool = False,
    threads: int = 0,
) -> list[Diagnostic]:
    """Reads `source`, writes `target`, and returns the warnings of both. See `open` and `Model.save`."""
    model = open(source, schema=schema, encoding=encoding, embedded=embedded, strict=strict, threads=threads)
    warnings = model.warnings
    if migrate is not None:
        model = model.migrate(migrate, strict=strict)
        warnings += model.warnings
    return warnings + model.save(target, format=format, nested=nested, pretty=pretty, strict=strict, threads=threads)


def validate(source: _Source | Model, *, rules: bool = False, ignore: _Names = ()) -> list[Diagnostic]:
    """See `Model.validate`."""
    return _model(source).validate(rules=rules, ignore=ignore)


def elements(source: _Source | Model, type: _Names = (), *, within: _Names = ()) -> Listing:
    """See `Model.elements`. The warnings start with those of reading."""
    model = _model(source)
    return _with_warnings_of(model, model.elements(type, within=within))


def rows(source: _Source | Model, type: _Names = (), *, within: _Names = ()) -> Listing:
    """See `Model.rows`. The warnings start with those of reading."""
    model = _model(source)
    return _with_warnings_of(model, model.rows(type, within=within))


def _with_warnings_of(model: Model, listing: Listing) -> Listing:
    listing.warnings[:0] = model.warnings
    return listing


def extract(
    source: _Source | Model, elements: Iterable[_Key] | None = None, *, type: _Names = (), within: _Names = ()
) -> Model:
    """See `Model.extract`."""
    return _model(source).extract(elements, type=type, within=within)


def migrate(source: _Source | Model, schema: str, *, strict: bool = False) -> Model:
    """See `Model.migrate`."""
    return _model(source).migrate(schema, strict=strict)
