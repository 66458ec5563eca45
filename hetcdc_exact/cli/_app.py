"""Choose the command, run it, and turn its outcome into an exit status."""

import io
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

import typer
from typer.core import TyperGroup

from hetcdc_exact._support import memory
from hetcdc_exact.cli._commands import COMMANDS, QUESTIONS
from hetcdc_exact.cli._options import Version, with_shared_options
from hetcdc_exact.cli._streams import forgiving_stderr, plain_warnings, tell
from hetcdc_exact.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130
_RESERVE_BYTES = 4 * 2**20
"""Held back during the work, so that there is memory left to say that memory has run out."""

_EXAMPLES = (
    "hetcdc load --m 1/5,1/3,1/3,1/2 --w 1/8,1/4,1/6,11/24",
    "hetcdc sizes --m 6x1/6,6x1/3 --w shuffle",
    "hetcdc load --capacity 4x16,2x48 --replication 3",
    "hetcdc load --help",
)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run ``hetcdc``, and return its exit status: 0 all is well, 1 a check failed, 2 no answer."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    with forgiving_stderr(), plain_warnings():
        return _run(list(sys.argv[1:] if arguments is None else arguments))


def _run(arguments: list[str]) -> int:
    chosen = next((word for word in arguments if not word.startswith("-")), None)
    reserve = bytes(_RESERVE_BYTES)
    try:
        _app(chosen)(arguments or ["--help"], prog_name="hetcdc")
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        del reserve
        if not (out_of_memory := memory.ran_out(error)) and not isinstance(error, InputError):
            raise
        message = memory.OUT_OF_MEMORY if out_of_memory else f"error: {error}"
    else:
        return 0
    tell(message)  # Only now are the failed work's frames, and their memory, let go.
    return BAD_INPUT


class _CommandsByQuestion(TyperGroup):
    """The top-level command, whose help lists the others under the questions that they answer."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, COMMANDS))
        for question, commands in QUESTIONS.items():
            formatter.write(f"\n{question}\n")
            with formatter.indentation():
                formatter.write_dl([(name.ljust(width), summary) for name, summary in commands.items()])


def _app(chosen: str | None) -> typer.Typer:
    app = typer.Typer(
        cls=_CommandsByQuestion,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback(epilog=_epilog(_EXAMPLES))(_root)
    for name, summary in COMMANDS.items():
        if name == chosen:
            module = import_module(f"hetcdc_exact.cli._commands.{name}")
            register = app.command(name, short_help=summary, epilog=_epilog(module.EXAMPLES))
            register(with_shared_options(module.command))
        else:
            app.command(name, short_help=summary)(lambda: None)
    return app


def _epilog(examples: Sequence[str]) -> str:
    # A paragraph that starts with \b keeps its line breaks.
    return "\b\nExamples:\n" + "\n".join(f"  {example}" for example in examples)


def _root(version: Version = False) -> None:
    """Exact answers about coded MapReduce on unequal machines.

    Each machine, or node, maps a share m of the input files, and reduces a share w of the output functions.
    In between, the nodes send each other the intermediate values that they lack. The load is that traffic, as
    a share of all the values. A scheme says who maps and sends what. "The paper" is Xu and Tao's of 2019,
    whose scheme lowers the load by sending XORs of values.

    The exit status is 0 if all is well, 1 if a check failed, and 2 for bad input or too little memory.
    """
