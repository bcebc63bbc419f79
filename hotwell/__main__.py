"""The `hotwell` program."""

import sys
from importlib import import_module

from hotwell.base import startup
from hotwell.cli import own_code
from hotwell.cli.main import app, main


def program() -> None:
    """`main`, in a process of its own."""
    arguments = sys.argv[1:]
    commands = [command.name or getattr(command.callback, "__name__", "") for command in app.registered_commands]
    if arguments and arguments[0] in commands and "--help" not in arguments:
        try:
            with startup.lasting():
                if not any(map(own_code.split, arguments)):
                    startup.import_libraries()
                import_module("hotwell.cli.commands")
        except KeyboardInterrupt:
            sys.exit(130)
    main()


if __name__ == "__main__":
    program()
