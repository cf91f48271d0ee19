"""How the C files depend on each other. import-linter does the same for Python."""

import graphlib
import re

import pytest

from tests.conftest import ROOT


def dependencies(root):
    """For each file, those that it includes or whose functions it calls. x.c and x.h count as one."""
    texts = {
        path: path.read_text() for path in root.rglob("*.[ch]") if "tests" not in path.relative_to(root).parts
    }
    code = {path: re.sub(r"/\*.*?\*/", "", text, flags=re.S) for path, text in texts.items()}
    homes = {
        name: path.with_suffix("")
        for path, text in code.items()
        if path.suffix == ".c"
        for name in re.findall(r"^(?!static)\w[\w *]*?\b(qf_\w+)\([^;{]*\{", text, re.M)
    }
    graph = {path.with_suffix(""): set() for path in code}
    for path, text in code.items():
        # In a header, only what is indented is a call.
        calling = text if path.suffix == ".c" else "\n".join(re.findall(r"^ .*", text, re.M))
        used = {homes[name] for name in re.findall(r"\b(qf_\w+)\(", calling) if name in homes}
        for header in re.findall(r'#include "(.*\.h)"', text):
            beside = (path.parent / header).resolve()
            used.add((beside if beside.exists() else root / header).with_suffix(""))
        graph[path.with_suffix("")] |= used - {path.with_suffix("")}
    return graph


def test_the_c_files_have_no_cycle():
    assert len(list(graphlib.TopologicalSorter(dependencies(ROOT / "csrc")).static_order())) > 100


def test_a_cycle_through_a_shared_header_is_seen(tmp_path):
    (tmp_path / "steps.h").write_text("void qf_a(void);\nvoid qf_b(void);\n")
    for own, other in "ab", "ba":
        (tmp_path / f"{own}.c").write_text(
            f'#include "steps.h"\nvoid qf_{own}(void)\n{{\n    qf_{other}();\n}}\n'
        )
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(dependencies(tmp_path)).prepare()
