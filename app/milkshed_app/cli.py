"""The `milkshed` command."""

import atexit
import gc
import os
import sys
from collections.abc import Callable, Iterable
from typing import Annotated

import typer

import milkshed
from milkshed_app import terminal
from milkshed_app.commands import comparing, planning, roads, starting

OWN_FAULT, BAD_INPUT = 1, 2

COMMANDS: dict[str, Callable[..., None]] = {
    "demo": starting.demo,
    "init": starting.init,
    "open": starting.open_workbench,
    "measure": roads.measure,
    "solve": planning.solve,
    "map": planning.draw_map,
    "export": planning.export,
    "report": planning.report,
    "summary": planning.summary,
    "compare": comparing.compare,
    "diff": roads.diff,
    "sweep": comparing.sweep,
    "fit": planning.fit,
}


def _print_version(asked: bool) -> None:
    if asked:
        terminal.say(f"milkshed {milkshed.__version__}")
        raise typer.Exit


def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """How many dairy plants to build, where and how large. Start with: milkshed demo

    Exit status: 0 done, 2 bad input, 3 no plan exists, 4 no plan was found though one may exist.
    """


def _app_with(names: Iterable[str]) -> typer.Typer:
    made = typer.Typer(
        callback=_about,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in names:
        made.command(name)(COMMANDS[name])
    return made


app = _app_with(COMMANDS)


def _start_quickly() -> None:
    """Settings of the whole process, which the library may not touch."""
    # Collecting during the big imports, and again at exit, is a quarter of a quick solve's time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # Nothing here gains from BLAS's threads or pydantic's plugins, and both are slow to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    if sys.platform != "win32":  # bind a compiled library's functions as they are called: few ever are
        sys.setdlopenflags(os.RTLD_LAZY)


def main() -> None:
    _start_quickly()
    terminal.accept_any_script()
    # Typer prepares the options of every command that it has, so it gets only the one that is asked for.
    asked = COMMANDS.keys() & sys.argv[1:2]
    try:
        (_app_with(asked) if asked else app)(prog_name="milkshed")
    except milkshed.InputError as error:
        terminal.tell(str(error))
        sys.exit(BAD_INPUT)
    except milkshed.PlanCheckError as error:
        terminal.tell(str(error))
        sys.exit(OWN_FAULT)
    except MemoryError:
        terminal.tell("There is not enough memory for this. Close other programs, or try a smaller study.")
        sys.exit(BAD_INPUT)
    except OSError as error:
        terminal.tell(f"{error.filename or 'Reading or writing failed'}: {error.strerror or error}.")
        # Python would otherwise fail again at exit, flushing to a full disk or a closed pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(BAD_INPUT)
