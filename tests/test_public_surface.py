"""What programs may rely on. A line of public_surface.txt may be added or gain an option, never be lost."""

import dataclasses
import inspect
import subprocess
import sys
from pathlib import Path

import qrsfast
from qrsfast.cli.commands import COMMANDS, parser_of

PINNED = Path(__file__).with_name("public_surface.txt")


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters if p.name != "self"]))


def describe(name, value):
    if inspect.ismodule(value):
        for member in value.__all__:
            yield from describe(f"{name}.{member}", getattr(value, member))
    elif inspect.isclass(value):
        fields = [f.name for f in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        yield name
        yield from (f"{name}.{field}" for field in fields if not field.startswith("_"))
        for member, item in inspect.getmembers(value):
            if inspect.isfunction(item) and (
                member[0] != "_" or (member == "__init__" and name in MADE_BY_USERS)
            ):
                yield f"{name}.{member}{signature(item)}"
            elif isinstance(item, property) and member[0] != "_":
                yield f"{name}.{member}"
    else:
        yield name + signature(value)


MADE_BY_USERS = ("qrsfast.Detector", "qrsfast.Recording", "qrsfast.chaincode.Monitor")


def surface():
    yield from describe("qrsfast", qrsfast)
    for name in COMMANDS:
        for action in parser_of(name).declared:
            yield f"$ qrsfast {name} {' '.join(action.option_strings) or action.dest}"
        yield f"$ qrsfast {name}"


def test_the_public_surface_is_the_pinned_one():
    assert sorted(surface()) == PINNED.read_text().splitlines()


def test_detecting_loads_no_dependency_but_numpy():
    code = "import sys, qrsfast; qrsfast.detect([0.0], 360); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "numpy" in loaded
    assert not loaded & {"matplotlib", "pandas", "rich", "scipy", "wfdb"}
