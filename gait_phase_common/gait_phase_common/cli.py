"""What every command does with an error."""

import signal
import sys
from collections.abc import Callable

from gait_phase_common.errors import InputError


def report(error: InputError | OSError) -> None:
    """Print one line on standard error that names the file and the cause."""
    named = isinstance(error, OSError) and error.filename
    text = f"{error.filename}: {error.strerror}" if isinstance(error, OSError) and named else str(error)
    print("error:", " ".join(text.splitlines()), file=sys.stderr)


def run_command(command: Callable[[], object]) -> None:
    """Run a command; bad input ends it with one line, status 1 and no traceback. Ctrl-C ends it silently."""
    try:
        command()
    except (InputError, OSError) as error:
        report(error)
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
