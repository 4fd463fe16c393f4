"""The commands. Their names, flags and exit statuses are public."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from ifctp_xl import actions
from ifctp_xl.cli import options
from ifctp_xl.cli.running import Action, run_reading, run_writing
from ifctp_xl.model.errors import IfctpError, InputError, OutOfMemoryError
from ifctp_xl.model.version import __version__


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (IfctpError, MemoryError) as raised:
            error = raised if isinstance(raised, IfctpError) else OutOfMemoryError()
            click.echo("\n".join([str(error), *getattr(error, "__notes__", ())]), err=True)
            ctx.exit(error.exit_status)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(dict.fromkeys(["new", *self.commands, "addin"]))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.commands:  # The others need not wait for these two to be imported.
            from ifctp_xl.addin.setup.commands import addin
            from ifctp_xl.cli.new_workbook import new

            self.add_command(new)
            self.add_command(addin)
        return super().get_command(ctx, cmd_name)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="ifctp-xl")
def ifctp() -> None:
    """Plan shipments when costs, supply and demand are known only as ranges.

    A flag overrides the workbook's Settings sheet, which overrides the default.
    """


@ifctp.command()
@options.reading
def check(**flags: Any) -> None:
    """Show what is read, and any problems. Writes nothing."""
    run_reading(actions.check, **flags)


@ifctp.command()
@options.writing
@click.option("--plan", type=int, metavar="N", help="Open plan N of the workbook's Frontier sheet.")
@click.option("--scenario", metavar="NAME", help="Solve one scenario of the Scenarios sheet.")
@click.option("--cheaper", is_flag=True, help="Adopt the cheaper plan, if there is one.")
def solve(plan: int | None, scenario: str | None, cheaper: bool, **flags: Any) -> None:
    """Find a plan, and write it into a copy of the workbook."""
    if plan is not None and scenario is not None:
        raise InputError("Give --plan or --scenario, not both.")
    action: Action = actions.solve
    if plan is not None:
        action = partial(actions.use_plan, number=plan)
    elif scenario is not None:
        action = partial(actions.open_scenario, name=scenario)
    run_writing(partial(actions.use_cheaper_plan, after=action) if cheaper else action, **flags)


def _add_analysis(name: str, about: str, *own_settings: str) -> None:
    """A command that runs the action of its name, with flags for the settings that only it uses."""

    @ifctp.command(name.replace("_", "-"), help=about)
    @options.together(options.writing, *map(options.flag, own_settings))
    def command(**flags: Any) -> None:
        run_writing(getattr(actions, name), **flags)


_add_analysis("compare", "Set every method, and your own plan, side by side.")
_add_analysis("what_if", "Write a sheet that prices and checks quantities as you edit them.")
_add_analysis("frontier", "Show the trade-off between best-case cost and uncertainty.", "points")
_add_analysis("risk", "Price protection, and stress-test the plan.", "budget", "draws")
_add_analysis("scenarios", "Solve every scenario on the Scenarios sheet.")


@ifctp.command()
@options.reading
@click.option("--out", type=options.PATH, metavar="FOLDER", required=True)
def export(out: Path, **flags: Any) -> None:
    """Write each stage's model as LP and MPS files."""
    run_reading(partial(actions.export, folder=out), **flags)
