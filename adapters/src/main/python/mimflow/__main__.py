"""The mimflow command."""

import os
import shutil
import signal
import subprocess
import sys

from . import _java
from ._errors import Error

_BAD_INPUT = 2


def main() -> int:
    launcher, bash = _java.HOME / "mimflow", shutil.which("bash")
    try:
        command = _java.command("org.mimflow.app.internal.cli.Main")
    except Error as missing:
        print(f"error: {missing}", file=sys.stderr)
        return _BAD_INPUT
    if sys.stderr.isatty():
        command.insert(1, "-Dmimflow.terminal=true")
    if sys.platform == "win32":
        # Windows has no exec. Java hears Ctrl-C from the console itself.
        signal.signal(signal.SIGINT, lambda *_: None)
        return subprocess.call(command + sys.argv[1:])
    if bash is not None and launcher.exists():
        # The launcher starts twice as fast, and shares a machine among MPI ranks.
        command = [bash, str(launcher)]
    os.execve(command[0], command + sys.argv[1:], _java.environment())


if __name__ == "__main__":
    sys.exit(main())
