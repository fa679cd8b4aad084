"""The command line: options, exit codes and batch runs."""

import gc
import os
import sys
from contextlib import suppress

from netfix.base.errors import blame
from netfix.base.system import unwinding_on_signals


def run() -> None:
    """The `netfix` script. A signal unwinds it, so that workers stop and temporary files go."""
    # Starting makes many objects and little garbage, so collecting often would only slow it.
    gc.set_threshold(100_000)
    with unwinding_on_signals():
        try:
            # Imported under the handlers, so that an early Ctrl-C is quiet too.
            from netfix.cli.commands import main

            main(prog_name="netfix")
        except Exception as error:
            # Exit code 1 means "infeasible", so no mishap may end the run with it.
            with suppress(OSError):
                print(blame(error), file=sys.stderr, flush=True)
            os._exit(2)
        finally:
            # Spares the interpreter a last collection of everything.
            gc.freeze()
