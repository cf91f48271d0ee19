"""The `qrsfast` command. Each subcommand imports what it needs when it runs, so --help is quick."""

from typing import Annotated

import typer

from .. import __version__
from .analyze import analyze
from .demo import demo
from .denoise import denoise
from .detect import detect
from .evaluate import evaluate
from .messages import with_plain_messages
from .monitor import monitor

__all__: list[str] = []

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"qrsfast {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Find heartbeats in ECG and analyse Holter recordings. Research software, not a medical device."""


for _command in (demo, detect, analyze, evaluate, denoise, monitor):
    app.command()(with_plain_messages(_command))


def main() -> None:
    app(prog_name="qrsfast")
