"""ifcXML to JSON and back, on every corpus file."""

from pathlib import Path

import kept
import pytest
import same
import xsd
from common import ILL_FORMED, TWINS, XML_FILES, convert, load, name, run


def test_the_corpus_is_whole() -> None:
    assert (len(XML_FILES), len(TWINS)) == (98, 4)


def test_the_ill_formed_file_is_refused(tmp_path: Path) -> None:
    result = run("convert", ILL_FORMED, "-o", tmp_path / "out.json")
    assert result.returncode == 2 and "templates.ifcxml:4:" in result.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("twin", TWINS, ids=name)
def test_json_and_step_match_the_step_twin(twin: Path, tmp_path: Path) -> None:
    for output in (tmp_path / "a.json", tmp_path / "a.ifc"):
        convert(twin.with_suffix(".ifcxml"), output)
        assert same.differences(str(output), str(twin)) == []


@pytest.mark.parametrize("source", XML_FILES, ids=name)
def test_round_trip(source: Path, tmp_path: Path) -> None:
    first, written, second, again = (tmp_path / file for file in ("a.json", "b.ifcxml", "c.json", "d.ifcxml"))
    convert(source, first)
    assert kept.missing(str(source), str(first)) == []
    warnings = convert(first, written)
    convert(written, second)
    if first.read_bytes() != second.read_bytes():
        assert kept.missing(str(source), str(second)) == []
        assert same.differences(str(first), str(second)) == []
        # The judge looks at neither the header nor the inside of `extra`.
        before, after = load(first), load(second)
        assert before["header"] == after["header"] and before.get("extra") == after.get("extra")
        assert [each.get("extra") for each in before["data"]] == [each.get("extra") for each in after["data"]]
    convert(written, again)
    assert written.read_bytes() == again.read_bytes()

    errors = xsd.errors(str(written))
    assert not errors or "beyond-xsd" in warnings, errors[:3]
    assert not errors or xsd.errors(str(source)), errors[:3]
