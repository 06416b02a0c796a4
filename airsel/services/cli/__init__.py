"""The `airsel` command. A subcommand's module is imported only when it is used, so each starts fast."""

from importlib import import_module
from typing import Any

import click

from airsel.settings import PassingFault, SettingsError

# Each is a module of this package that exposes `command`.
COMMANDS = (
    "select",
    "batch",
    "catalog",
    "up",
    "serve",
    "worker",
    "keys",
    "backup",
    "restore",
    "usage",
    "prune",
)


class Refusal(click.ClickException):
    """Bad input or a bad set-up: running the same command again will not help."""

    exit_code = 2


class _TryAgain(click.ClickException):
    """A temporary fault. The exit code tells a service manager to start the command again."""

    exit_code = 75  # EX_TEMPFAIL


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"{__name__}.{cmd_name}").command if cmd_name in COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        from airsel.catalog import CatalogError

        try:
            return super().invoke(ctx)
        except PassingFault as error:
            raise _TryAgain(str(error)) from error
        except (SettingsError, CatalogError) as error:
            raise Refusal(str(error)) from error


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="airsel")
def main() -> None:
    """Size Airflex clutches and brakes."""
