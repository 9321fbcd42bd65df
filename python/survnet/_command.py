"""The `survnet` command, which is compiled into the native module."""

import os
import signal
import sys
from typing import NoReturn

from . import _native


def program() -> list[str]:
    """What starts the command in a new process. It imports from where this one does, whatever its folder holds."""
    folders = [folder for folder in sys.path if isinstance(folder, str) and os.path.isabs(folder)]
    folders.append(os.path.dirname(os.path.dirname(__file__)))
    return [sys.executable, "-c", f"import sys; sys.path[:] = {folders!a}; from {__name__} import main; main()"]


def main() -> NoReturn:
    # Python's handler only sets a flag, which nothing would read.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.run_command(program(), ["survnet", *sys.argv[1:]]))
