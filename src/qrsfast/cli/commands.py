"""The list of commands, and the way from a command line to one of them.

A command is a module of this package with two functions. `declare(parser)` adds its arguments, and `run`
takes them by keyword. The docstring of `run` is the command's help.
"""

import importlib
import sys
from types import ModuleType
from typing import NoReturn

from .. import __doc__ as ABOUT
from .. import __version__
from .messages import plain_messages
from .parser import USAGE_ERROR, Parser

__all__: list[str] = []

COMMANDS = (
    "demo",
    "detect",
    "analyze",
    "review",
    "report",
    "hrv",
    "delineate",
    "evaluate",
    "denoise",
    "monitor",
)


def _module(name: str) -> ModuleType:
    return importlib.import_module(f".{name}", __package__)


def parser_of(name: str) -> Parser:
    command = _module(name)
    parser = Parser(f"qrsfast {name}", command.run.__doc__)
    command.declare(parser)
    return parser


def _answer_without_command(words: list[str]) -> NoReturn:
    """Print the list of commands, the version, or what is wrong with the first word."""
    import difflib

    parser = Parser("qrsfast", ABOUT, operands="COMMAND [ARGUMENTS]...")
    parser.add_argument(
        "--version", action="version", version=f"qrsfast {__version__}", help="Print the version."
    )
    summaries = {name: (_module(name).run.__doc__ or "").partition("\n")[0] for name in COMMANDS}
    parser.epilog = "Commands:\n" + "\n".join(f"  {name:<11}{text}" for name, text in summaries.items())
    if not words:
        parser.exit(USAGE_ERROR, parser.format_help())
    if words[0].startswith("-"):
        parser.parse_args(words[:1])
    guess = "".join(f"; did you mean {name}?" for name in difflib.get_close_matches(words[0], COMMANDS, n=1))
    parser.error(f"there is no command {words[0]!r}{guess}")


def run(words: list[str]) -> None:
    """Run a command line, given without the program's name. A failure raises SystemExit."""
    if not words or words[0] not in COMMANDS:
        _answer_without_command(words)
    name, *rest = words
    arguments = parser_of(name).parse(rest)
    with plain_messages():
        _module(name).run(**arguments)
        sys.stdout.flush()
