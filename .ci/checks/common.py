"""What the corpus checks share. They run inside the judge's Python, which has `kept`, `same` and `xsd`."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("IFCXML_SHARED", ROOT.parent / "shared"))
BINARY = os.environ.get("IFCXML_BINARY", str(ROOT / "target/release/ifcxml"))

ILL_FORMED = SHARED / "corpus/ifcxml/IfcDoc/templates.ifcxml"
XML_FILES = sorted(p for p in SHARED.glob("corpus/ifcxml/*/*") if p.suffix != ".ifc" and p != ILL_FORMED)
STEP_FILES = sorted(SHARED.glob("corpus/step/*/*.ifc"))
TWINS = sorted(SHARED.glob("corpus/ifcxml/*/*.ifc"))


def name(path: Path) -> str:
    return f"{path.parent.name}/{path.name}"


def run(*args: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run([BINARY, *map(str, args)], capture_output=True, text=True, check=False)


def convert(source: Path, target: Path, *flags: str) -> str:
    """Converts, and returns the warnings."""
    result = run("convert", source, "-o", target, *flags)
    assert result.returncode == 0, result.stderr
    return result.stderr


def load(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def report(*args: object) -> Any:
    """The JSON report of a subcommand."""
    result = run(*args, "--format", "json")
    assert result.returncode in (0, 1), result.stderr
    return json.loads(result.stdout)
