"""The command line: options, exit codes and batch runs."""

import signal
import sys


def run() -> None:
    """The `netfix` script. Ctrl-C and `kill` unwind it, so that workers stop and temporary files go."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, frame: sys.exit(128 + received))
    from netfix.cli.commands import main

    main(prog_name="netfix")
