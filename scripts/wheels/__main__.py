"""Builds and audits abi3 wheels into wheelhouse/."""

import argparse

from .building import build
from .targets import TARGETS

parser = argparse.ArgumentParser("python -m scripts.wheels", description=__doc__)
parser.add_argument("tags", nargs="*", metavar="PLATFORM", help=f"of {', '.join(TARGETS)}; all by default")
tags = parser.parse_args().tags
if unknown := [tag for tag in tags if tag not in TARGETS]:
    parser.error(f"no platform {', '.join(unknown)}: choose from {', '.join(TARGETS)}")
for tag in tags or TARGETS:
    build(TARGETS[tag])
