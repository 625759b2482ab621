"""The `tourlab` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command with the arguments of this process, and returns its exit status."""
    # Python's own handler would hold Ctrl-C back until the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["tourlab", *sys.argv[1:]], [sys.executable, "-P", "-m", "tourlab"])


if __name__ == "__main__":
    sys.exit(main())
