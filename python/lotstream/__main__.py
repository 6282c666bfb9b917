"""The `lotstream` command, which is the same compiled code as the module."""

import os
import signal
import sys
from typing import NoReturn

from . import _native


def _restore_signals() -> None:
    """Python takes these for itself. The command leaves alone any signal that it finds handled or ignored."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)


def _open_closed_streams() -> None:
    """A file that is opened later would otherwise take the place of one, and be printed into."""
    for descriptor in range(3):
        try:
            os.fstat(descriptor)
        except OSError:
            os.open(os.devnull, os.O_RDWR)


def main() -> NoReturn:
    """Runs the command with the arguments of this process, and exits with its code."""
    _restore_signals()
    _open_closed_streams()
    sys.exit(_native.command_line(["lotstream", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
