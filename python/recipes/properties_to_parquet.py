"""Turns a folder of models into one Parquet table, with a row for each property and quantity of each element.

    pip install "dask[distributed]" pyarrow
    python properties_to_parquet.py FOLDER properties.parquet

A file that cannot be read is reported, and the rest go on. The exit status is 1 if there was any.
"""

import argparse
import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from distributed import Client, LocalCluster

import ifcxml

SUFFIXES = (".ifcxml", ".xml", ".ifx", ".ifc", ".stp", ".step", ".ifczip", ".ifcxmlzip")
TEXT_COLUMNS = ["file", "id", "type", "GlobalId", "Name", "storey", "kind", "set", "property", "unit", "text"]
SCHEMA = pa.schema([*((name, pa.string()) for name in TEXT_COLUMNS), ("number", pa.float64()), ("boolean", pa.bool_())])
# Only so many files' tables are in memory at once.
BATCH_SIZE = 64


def value_column(value: Any) -> dict[str, Any]:
    """A Parquet column has one type, so a value goes to the one that suits it."""
    if isinstance(value, bool):
        return {"boolean": value}
    if isinstance(value, float) or (isinstance(value, int) and abs(value) <= 2**53):
        return {"number": value}
    if value is None or isinstance(value, str):
        return {"text": value}
    return {"text": json.dumps(value, ensure_ascii=False)}


def as_text(value: Any) -> str | None:
    return value if value is None or isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def property_rows(element: dict[str, Any]) -> Iterator[dict[str, Any]]:
    about = {key: as_text(element.get(key)) for key in ("id", "type", "GlobalId", "Name", "storey")}
    for kind in ("properties", "quantities"):
        for set_name, values in element.get(kind, {}).items():
            units = element.get("units", {}).get(set_name, {})
            for name, value in values.items():
                place = {"kind": kind, "set": set_name, "property": name, "unit": as_text(units.get(name))}
                yield about | place | value_column(value)


def property_table(path: Path, folder: Path) -> pa.Table:
    # Dask has a process for each core already.
    model = ifcxml.open(path, threads=1)
    # Parquet holds UTF-8, which a file's name need not be.
    file = {"file": os.fsencode(path.relative_to(folder).as_posix()).decode(errors="backslashreplace")}
    rows = [file | row for element in model.elements() for row in property_rows(element)]
    return pa.Table.from_pylist(rows, schema=SCHEMA)


def is_model(path: Path) -> bool:
    return path.name.lower().removesuffix(".gz").endswith(SUFFIXES) and not path.is_dir()


def write_table(client: Client, folder: Path, output: Path) -> dict[Path, Exception]:
    """Returns the files that failed."""
    paths = sorted(filter(is_model, folder.rglob("*")))
    failures: dict[Path, Exception] = {}
    unfinished = output.with_name(output.name + ".partial")
    try:
        with pq.ParquetWriter(unfinished, SCHEMA) as writer:
            for start in range(0, len(paths), BATCH_SIZE):
                batch = paths[start : start + BATCH_SIZE]
                for path, future in zip(batch, client.map(property_table, batch, folder=folder), strict=True):
                    # A worker that runs out of memory over a file gives an error too.
                    error = future.exception()
                    if error is None:
                        writer.write_table(future.result())
                    else:
                        failures[path] = error
        unfinished.replace(output)
    finally:
        unfinished.unlink(missing_ok=True)
    return failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--workers", type=int, help="the default is one for each core")
    arguments = parser.parse_args()
    if not arguments.folder.is_dir():
        parser.error(f"{arguments.folder} is not a folder")

    cluster = LocalCluster(
        n_workers=arguments.workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        silence_logs="CRITICAL",
    )
    with cluster, Client(cluster) as client:
        failures = write_table(client, arguments.folder.resolve(), arguments.output)

    for path, error in failures.items():
        print(f"{path}: {error}", file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
