"""argparse, with this program's manner of help and of refusal."""

import argparse
from typing import Any, NoReturn

from .messages import one_line
from .words import options_first

__all__: list[str] = []

USAGE_ERROR = 2
HELP_WIDTH = 79
HELP_COLUMN = 26


def _value_count(action: argparse.Action) -> int:
    return action.nargs if isinstance(action.nargs, int) else 1


def _value_names(action: argparse.Action) -> list[str]:
    if isinstance(action.metavar, tuple):
        return list(action.metavar)
    return [action.metavar or action.dest.upper()] * _value_count(action)


def _wrapped(text: str, width: int, indent: str = "") -> list[str]:
    import textwrap

    lines = textwrap.wrap(" ".join(text.split()), width - len(indent), break_on_hyphens=False)
    return [indent + line for line in lines]


class _Help(argparse.RawDescriptionHelpFormatter):
    def __init__(self, prog: str) -> None:
        super().__init__(prog, max_help_position=HELP_COLUMN, width=HELP_WIDTH)

    def _format_action_invocation(self, action: argparse.Action) -> str:
        flags = ", ".join(sorted(action.option_strings, key=len))
        return " ".join([flags, *_value_names(action)]).strip()

    def _split_lines(self, text: str, width: int) -> list[str]:
        return _wrapped(text, width)

    def _get_help_string(self, action: argparse.Action) -> str:
        text = action.help or ""
        if action.required and action.option_strings:
            text += " [required]"
        elif action.default and _value_count(action):
            text += f" [default: {action.default}]"
        return text.replace("%", "%%")


class Parser(argparse.ArgumentParser):
    """The parser of one command. `about` is a docstring; `operands` replaces the files in the usage line."""

    def __init__(self, prog: str, about: str | None, operands: str = "") -> None:
        super().__init__(prog, description=about, formatter_class=_Help, allow_abbrev=False, add_help=False)
        self._operands = operands
        self._positionals.title = "Arguments"
        self._optionals.title = "Options"
        self.add_argument("-h", "--help", action="help", help="Show this help.")

    @property
    def declared(self) -> list[argparse.Action]:
        """The arguments and options, but for --help."""
        return self._actions[1:]

    def parse(self, words: list[str]) -> dict[str, Any]:
        counts = {flag: _value_count(action) for action in self.declared for flag in action.option_strings}
        return vars(self.parse_args(options_first(words, counts)))

    def format_usage(self) -> str:
        words = ["Usage:", self.prog, "[OPTIONS]", self._operands]
        for action in self.declared:
            if action.required:
                words += [*sorted(action.option_strings, key=len)[:1], *_value_names(action)]
        return " ".join(filter(None, words)) + "\n"

    def format_help(self) -> str:
        formatter = _Help(self.prog)
        formatter.add_text(self.format_usage())
        for paragraph in (self.description or "").split("\n\n"):
            formatter.add_text("\n".join(_wrapped(paragraph, HELP_WIDTH, indent="  ")))
        for group in self._action_groups:
            formatter.start_section(group.title)
            formatter.add_arguments(sorted(group._group_actions, key=lambda action: action.dest == "help"))
            formatter.end_section()
        formatter.add_text(self.epilog)
        return formatter.format_help()

    def error(self, message: str) -> NoReturn:
        advice = f"Try '{self.prog} --help'."
        self.exit(USAGE_ERROR, f"{self.format_usage()}{advice}\n\nerror: {one_line(message)}\n")
