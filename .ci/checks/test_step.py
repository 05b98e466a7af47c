"""The STEP that is written from the corpus."""

import re
from pathlib import Path

from common import XML_FILES, convert, name, run


def test_the_step_of_valid_ifcxml_is_valid_or_was_warned_of(tmp_path: Path) -> None:
    step = tmp_path / "a.ifc"
    passing = [source for source in XML_FILES if run("validate", source).returncode == 0]
    warned = []
    for source in passing:
        codes = set(re.findall(r"warning\[([a-z-]+)\]", convert(source, step)))
        result = run("validate", step)
        if result.returncode != 0:
            # Only a warning of the writer is an excuse, and a replaced id costs no validity.
            assert codes & {"not-representable", "wrong-type", "release-label"}, (name(source), result.stdout)
            warned.append(name(source))
    print(f"{len(passing) - len(warned)} of {len(passing)} give valid STEP; with a warning: {warned}")
    assert len(passing) > 20
