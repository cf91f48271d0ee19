import inspect
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import qrsfast
from qrsfast.cli.commands import COMMANDS, parser_of
from qrsfast.cli.words import expanded


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("analyze a -j 2 b/c -o out d", {"sources": [Path("a"), Path("b/c"), Path("d")], "jobs": 2}),
        ("analyze a -oout -j2 --fs=2.5e2", {"output": Path("out"), "jobs": 2, "fs": 250}),
        ("analyze a -o out -- -b --fs", {"sources": [Path("a"), Path("-b"), Path("--fs")], "fs": None}),
        ("detect --channel 0 a --channel -aVR", {"file": Path("a"), "channels": ["0", "-aVR"]}),
        ("detect a --fs 1 --fs -1e3 -o -", {"fs": -1000, "output": Path("-")}),
        ("denoise --band -1e0 40 a -o -b.csv", {"band": [-1, 40], "output": Path("-b.csv")}),
        ("monitor - --fs 250", {"file": Path("-"), "method": "phase"}),
        ("demo", {"output": Path("demo")}),
    ],
)
def test_a_line_gives_its_arguments(line, expected):
    name, *words = line.split()
    assert parser_of(name).parse(words).items() >= expected.items()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "Commands:"),
        ("detec a", "did you mean detect?"),
        ("--vers", "--vers"),
        ("detect", "FILE"),
        ("detect a b", "unrecognized arguments: b"),
        ("detect a --meth lot", "--meth"),
        ("detect a --\x1b[2J", r"--\x1b[2J"),
        ("analyze a", "--output"),
        ("analyze a -o", "expected one argument"),
        ("analyze a -o out --jobs 1.5", "'1.5'"),
        ("denoise a -o - --band 1", "expected 2 arguments"),
        ("evaluate a --flutter true", "excluded"),
    ],
)
def test_a_line_that_cannot_be_parsed_ends_with_status_2(qrsfast_command, line, cause):
    run = qrsfast_command(*line.split())
    assert (run.exit_code, run.stdout) == (2, "")
    assert cause in run.stderr


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_is_listed_and_its_help_explains_each_option(qrsfast_command, name):
    assert f"\n  {name} " in qrsfast_command("--help").stdout
    run = qrsfast_command(name, "-h")
    assert run.exit_code == 0
    assert max(map(len, run.stdout.splitlines())) < 80
    for action in parser_of(name).declared:
        assert "".join(action.help.split()) in "".join(run.stdout.split())


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_takes_what_it_declares(name):
    takes = inspect.signature(import_module(f"qrsfast.cli.{name}").run)
    assert takes.bind(**{action.dest: None for action in parser_of(name).declared})


def test_the_version_is_printed(qrsfast_command):
    run = qrsfast_command("--version")
    assert (run.exit_code, run.stdout) == (0, f"qrsfast {qrsfast.__version__}\n")


@pytest.mark.parametrize(("error", "status"), [(KeyboardInterrupt, 130), (BrokenPipeError, 1)])
def test_a_stopped_command_ends_quietly(qrsfast_command, monkeypatch, error, status):
    def stop(**_):
        raise error

    monkeypatch.setattr("qrsfast.cli.demo.run", stop)
    run = qrsfast_command("demo")
    assert (run.exit_code, run.output) == (status, "")


def test_wildcards_are_filled_in_for_windows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("b.edf", "a.edf", "c.csv"):
        Path(name).touch()
    assert expanded(["*.edf", "-o", "*.none"]) == ["a.edf", "b.edf", "-o", "*.none"]


def test_analysing_loads_no_large_library_or_other_command_and_keeps_the_exit_status(tmp_path):
    code = (
        "import atexit, sys, numpy, qrsfast, qrsfast.cli;"
        "numpy.save('a.npy', qrsfast.synthetic.generate(100).signal);"
        "atexit.register(lambda: print(*sys.modules)); qrsfast.cli.main()"
    )

    def analyze(name):
        command = [sys.executable, "-c", code, "analyze", name, "-o", "out", "--fs", "360"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    run = analyze("a.npy")
    assert (run.returncode, analyze("absent.npy").returncode) == (0, 1)
    loaded = set(run.stdout.split())
    assert [name for name in COMMANDS if f"qrsfast.cli.{name}" in loaded] == ["analyze"]
    assert not loaded & {"matplotlib", "pandas", "rich", "scipy", "wfdb"}
