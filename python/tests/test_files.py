"""Sources, targets, errors and the command."""

import io
import json
import os
import pickle
import subprocess
import sys
import threading
import zipfile
from pathlib import Path

import pytest

import ifcxml


def test_every_kind_of_source_gives_the_same_model(house, model):
    content = house.read_bytes()
    with house.open("rb") as binary, house.open(encoding="utf-8") as text:
        for source in [str(house), content, bytearray(content), memoryview(content), binary, text]:
            assert ifcxml.open(source).to_string("json") == model.to_string("json")
    with pytest.raises(TypeError, match="a path, bytes or a file object"):
        ifcxml.open(7)


def test_every_kind_of_target_gets_the_same_bytes(model, tmp_path):
    expected = model.to_string("xml")
    assert model.save(tmp_path / "a.ifcxml") == []
    with (tmp_path / "b.ifcxml").open("wb") as named:
        model.save(named)
    binary, text = io.BytesIO(), io.StringIO()
    model.save(binary)
    model.write(text, format="xml")
    assert [(tmp_path / name).read_bytes() for name in ("a.ifcxml", "b.ifcxml")] == [expected.encode()] * 2
    assert (binary.getvalue(), text.getvalue()) == (expected.encode(), expected)


@pytest.mark.parametrize(("name", "advice"), [("a.ifczip", "needs its path"), ("a.ifc.gz", "give `format`")])
def test_a_file_object_gets_no_format_that_its_name_denies(model, tmp_path, name, advice):
    with (tmp_path / name).open("wb") as file, pytest.raises(ifcxml.Error, match=advice):
        model.save(file)
    assert (tmp_path / name).read_bytes() == b""


def test_a_text_file_in_another_encoding_is_refused(model, tmp_path):
    model.by_type("IfcWall")[0].Name = "Süd"
    with (tmp_path / "a.ifcxml").open("w", encoding="cp1252") as file, pytest.raises(ifcxml.Error, match='"wb"'):
        model.save(file)


def test_keep_source_changes_only_the_edit(house, tmp_path):
    model = ifcxml.open(house, keep_source=True)
    model.by_type("IfcWall")[0].Name = "Front"
    model.save(tmp_path / "house.ifcxml")
    assert (tmp_path / "house.ifcxml").read_bytes() == house.read_bytes().replace(b"South wall", b"Front")


def test_warnings_are_data_and_strict_refuses(tmp_path):
    source = b"<ifcXML>\n<IfcMaterial id='m' Name='T\xfcr' Colour='red'/></ifcXML>"
    target = tmp_path / "out.json"
    with pytest.raises(ifcxml.Error) as raised:
        ifcxml.convert(source, target, schema="IFC4", encoding="latin1", strict=True)
    assert (raised.value.code, raised.value.line, raised.value.instance, target.exists()) == ("strict", 2, "m", False)

    [warning] = ifcxml.convert(source, target, schema="IFC4", encoding="latin1")
    assert (warning.code, warning.severity, warning.line, warning.id) == ("unknown-attribute", "warning", 2, "m")
    assert pickle.loads(pickle.dumps(warning)) == warning
    assert json.loads(target.read_bytes())["data"][0]["Name"] == "Tür"


def test_errors_pickle(model, tmp_path):
    for kind, code, call in [
        (ifcxml.Error, "syntax", lambda: ifcxml.open(b"<ifcXML>\n<IfcWall")),
        (FileNotFoundError, "io", lambda: ifcxml.open(tmp_path / "none.ifcxml")),
        (OSError, "io", lambda: model.save(tmp_path, format="json")),
        (KeyError, "invalid-argument", lambda: model[-1]),
        (AttributeError, "unknown-attribute", lambda: model.by_type("IfcWall")[0].Nmae),
    ]:
        with pytest.raises(kind) as raised:
            call()
        copy = pickle.loads(pickle.dumps(raised.value))
        assert isinstance(copy, kind) and isinstance(copy, ifcxml.Error)
        assert (copy.code, copy.diagnostic, str(copy)) == (code, raised.value.diagnostic, str(raised.value))


def test_an_error_about_a_file_names_it(model, house, tmp_path):
    missing = tmp_path / "no/a.ifc"
    for path, call in [(missing, model.save), (missing, ifcxml.open), (tmp_path, ifcxml.open)]:
        with pytest.raises(OSError) as raised:
            call(path)
        assert raised.value.filename == str(path) and str(raised.value).count(str(path)) == 1

    with pytest.raises(ifcxml.Error, match="`from_string` reads the text"):
        ifcxml.open(house.read_text(encoding="utf-8"))


def test_limits_are_those_of_the_command(house):
    with pytest.raises(ifcxml.Error, match="max-depth, which is 2"):
        ifcxml.open(house, limits={"max_depth": 2})
    with pytest.raises(ifcxml.Error, match="`depth` is no limit"):
        ifcxml.from_string("<ifcXML/>", limits={"depth": 2})


def test_attachments_are_a_loss_only_outside_an_archive(house, tmp_path):
    with zipfile.ZipFile(source := tmp_path / "a.ifczip", "w") as archive:
        archive.write(house, house.name)
        archive.writestr("notes.txt", "Oak")

    assert [warning.code for warning in ifcxml.convert(source, tmp_path / "b.json")] == ["attachments-ignored"]
    ifcxml.convert(source, tmp_path / "b.ifczip", migrate="IFC4X3", strict=True)
    with zipfile.ZipFile(tmp_path / "b.ifczip") as archive:
        assert archive.read("notes.txt") == b"Oak"


@pytest.mark.parametrize("name", ["a.ifc", "a.ifcxml"])
def test_convert_migrates_as_the_command_does(office, tmp_path, name):
    command = [sys.executable, "-I", "-m", "ifcxml", "convert", office, "--migrate", "IFC4", "-o", tmp_path / name]
    subprocess.run(command, capture_output=True, check=True)
    ifcxml.convert(ifcxml.open(office), tmp_path / f"own-{name}", migrate="IFC4")
    assert (tmp_path / f"own-{name}").read_bytes() == (tmp_path / name).read_bytes()


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="it needs a named pipe")
def test_reading_and_saving_release_the_gil(model, tmp_path):
    # Each side waits for the other, so neither could finish while it held the GIL.
    os.mkfifo(pipe := tmp_path / "pipe.json")
    writer = threading.Thread(target=model.save, args=[pipe])
    writer.start()
    assert len(ifcxml.open(pipe)) == len(model)
    writer.join()


def test_the_command_is_installed(house, model):
    command = Path(sys.executable).with_name("ifcxml")
    converted = subprocess.run([command, "convert", house], capture_output=True, check=True)
    assert converted.stdout.decode() == model.to_string("json")

    failed = subprocess.run([sys.executable, "-I", "-m", "ifcxml", "info", "-"], input=b"<ifcXML", capture_output=True)
    assert failed.returncode == 2 and b"error[syntax]" in failed.stderr
    version = subprocess.run([command, "--version"], capture_output=True, check=True, text=True)
    assert version.stdout == f"ifcxml {ifcxml.__version__}\n"


def test_ifcxml_inside_a_message():
    message = "<Body><IfcMaterial Name='Oak'/></Body>"
    model = ifcxml.from_string(message, schema="IFC4_ADD2", embedded=True)
    assert [material.Name for material in model] == ["Oak"]


def test_opening_a_file_loads_no_slow_module_and_every_name_is_there(house):
    script = "import sys, ifcxml; ifcxml.open(sys.argv[1]); print('dataclasses' in sys.modules)"
    done = subprocess.run([sys.executable, "-I", "-c", script, house], capture_output=True, check=True, text=True)
    assert done.stdout == "False\n"

    assert all(hasattr(ifcxml, name) for name in dir(ifcxml)) and "convert" in dir(ifcxml)
    assert not hasattr(ifcxml, "prepare_conversion")
