"""The `sokobeta` command, as pip installs it."""

import signal
import sys

from . import _core


def main() -> int:
    # The program handles Ctrl-C itself.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.run_program(sys.argv)
