"""Odd paths and file objects, and Ctrl-C."""

import io
import os
import signal
import subprocess
import sys

import pytest

import ifcxml


class PathWithMethods:
    """Like pytest's `tmpdir / name`."""

    def __init__(self, path):
        self.path = path

    def __fspath__(self):
        return str(self.path)

    def read(self):
        raise AssertionError("this is a path")

    write = read


def test_a_path_with_methods_is_a_path(model, tmp_path):
    model.save(PathWithMethods(tmp_path / "a.ifc"))
    model.save_elements(PathWithMethods(tmp_path / "a.csv"))
    ifcxml.diff(model, model).save(PathWithMethods(tmp_path / "a.json"))
    assert len(ifcxml.open(PathWithMethods(tmp_path / "a.ifc"))) == len(model)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.csv", "a.ifc", "a.json"]


def test_a_raw_stream_that_takes_nothing_is_an_error(model):
    class Full(io.RawIOBase):
        def write(self, block):
            return None

    class Silent(list):
        write = list.append

    with pytest.raises(BlockingIOError):
        model.save(Full())
    model.save(blocks := Silent())
    assert b"".join(blocks).decode() == model.to_string()


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-32", "cp037"])
def test_a_text_file_that_would_change_ascii_is_refused(tmp_path, encoding):
    with (tmp_path / "a.ifcxml").open("w", encoding=encoding) as file, pytest.raises(ifcxml.Error, match='"wb"'):
        ifcxml.Model().save(file)
    assert (tmp_path / "a.ifcxml").read_bytes() == b""


def test_a_text_file_that_keeps_ascii_is_taken(tmp_path):
    with (tmp_path / "a.ifcxml").open("w", encoding="cp1252", newline="") as file:
        ifcxml.Model().save(file)
    assert (tmp_path / "a.ifcxml").read_bytes().decode() == ifcxml.Model().to_string()


def test_line_ends_are_not_doubled(house, tmp_path):
    content = house.read_bytes().replace(b"\n", b"\r\n")
    model = ifcxml.open(content, keep_source=True)
    with (tmp_path / "a.ifcxml").open("w", encoding="utf-8", newline="\r\n") as file:
        model.save(file)
    assert (tmp_path / "a.ifcxml").read_bytes() == content

    model.save(plain := io.StringIO())
    assert plain.getvalue().encode() == content
    with pytest.raises(ifcxml.Error, match="line ends"):
        model.save(io.StringIO(newline="\r\n"))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="it needs a named pipe")
def test_ctrl_c_ends_the_wait_for_a_call(tmp_path):
    os.mkfifo(pipe := tmp_path / "endless.ifcxml")
    script = f"""
import signal, ifcxml
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    ifcxml.open({str(pipe)!r})
except KeyboardInterrupt:
    print("interrupted")
"""
    child = subprocess.Popen([sys.executable, "-I", "-c", script], stdout=subprocess.PIPE, text=True)
    # Opening the pipe returns once the child is inside its call, which cannot end while the pipe is open.
    with pipe.open("wb"):
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=60)[0] == "interrupted\n"


def test_a_large_model_s_jobs_give_their_results_and_errors():
    text = "<ifcXML>" + '<IfcMaterial Name="A name that fills the text past the size of a small input"/>' * 15_000
    with pytest.raises(ifcxml.Error, match="syntax"):
        ifcxml.from_string(text)

    model = ifcxml.open(f"{text}</ifcXML>".encode(), schema="IFC4_ADD2")
    assert (len(model), model.validate()) == (15_000, [])
    with pytest.raises(ifcxml.Error, match="did you mean"):
        model.rows("IfcWal")
