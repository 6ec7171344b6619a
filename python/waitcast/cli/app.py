"""The `waitcast` program: its commands, and what becomes of errors."""

import warnings
from collections.abc import Sequence

import click

from .. import __version__
from ..model.errors import InputError, OvertimeWarning
from ..planning import commands
from . import console
from .commands import command_for
from .console import Status
from .flags import FOR_FLAGS

COMMANDS = [*commands.COMMANDS, "serve"]


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        """It is made only when it is asked for, since its flags are many."""
        if cmd_name == "serve":
            from .serve import serve

            return serve
        return command_for(cmd_name) if cmd_name in COMMANDS else None


@click.group(
    cls=_Commands,
    invoke_without_command=True,
    subcommand_metavar="COMMAND [ARGS]...",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": console.WIDTH},
)
@click.version_option(__version__, message="waitcast %(version)s")
@click.pass_context
def _program(context: click.Context) -> None:
    """Exact waits and staffing for queues whose demand and agents change through the day.

    \b
      waitcast staff week.csv --target 80/20 --patience 5min
      waitcast staff --calls 200 --interval 30min --aht 4min
      waitcast evaluate roster.csv --patience 5min
      waitcast wait --ahead 12 --agents 30 --aht 4min
      waitcast forecast history.csv --holidays US -o forecast.csv
      waitcast shifts week.csv --shifts shifts.csv -o plan.html
      waitcast serve

    Exit status: 0 done, 1 target out of reach, 2 bad input, 3 cluster lost.
    """
    if context.invoked_subcommand is None:
        console.print_data(context.get_help() + "\n")


def _show_warning(message: Warning | str, *where: object, **stream: object) -> None:
    console.print_warnings([str(message)])


def main(arguments: Sequence[str] | None) -> int:
    """Run a command, and return its exit status."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", OvertimeWarning)  # Said once, from the totals.
            warnings.showwarning = _show_warning
            status = _program.main(arguments, prog_name="waitcast", standalone_mode=False)
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "waitcast"
        console.print_error(f"{error.format_message()}\nSee '{command} --help'.")
        return Status.BAD_INPUT
    except InputError as error:
        console.print_error(error.note.spelled(FOR_FLAGS))
        return Status.BAD_INPUT
    except MemoryError:
        console.print_error("Out of memory. Check the volumes and handle times, or split the file.")
        return Status.BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        console.print_remark("Interrupted.")
        return Status.INTERRUPTED
    return int(status or Status.DONE)
