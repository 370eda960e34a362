"""The command line: parse, call the library, print."""

from __future__ import annotations

import io
import sys
from typing import Annotated

import typer

from envykit.cli.common import complain
from envykit.cli.panels import PanelledGroup
from envykit.errors import InputError, SolverError
from envykit.version import __version__

app = typer.Typer(
    cls=PanelledGroup,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    epilog="`envykit COMMAND --help` shows a command's examples and flags.",
)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        print(f"envykit {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    """Solve and certify envy-free allocation problems, and test reductions to them."""


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Redirected output may be an instance file, which must not depend on the locale.
        encoding = None if sys.stdout.isatty() else "utf-8"
        sys.stdout.reconfigure(encoding=encoding, errors="backslashreplace", line_buffering=True)
    try:
        app(prog_name="envykit")
    except (InputError, SolverError) as error:
        sys.exit(complain(error))
