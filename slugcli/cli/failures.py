"""Say what went wrong, without a traceback."""

import errno
import os
import sys
from contextlib import suppress

from slugcli.errors import SlugError, printable, unexpected


def explain(error: Exception) -> str:
    """The message for an error. If standard output has failed, it is also shut off, so that the exit is quiet."""
    if isinstance(error, SlugError):
        return f"Error: {printable(str(error))}"
    if (
        isinstance(error, OSError)
        and error.filename is None
        and error.errno in (errno.EPIPE, errno.EINVAL, errno.ENOSPC)
    ):
        with suppress(OSError, ValueError):  # or Python complains again when it flushes on exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        cause = "the disk is full" if error.errno == errno.ENOSPC else "the pipe was closed"
        return f"Error: the output is cut short, because {cause}. The result files are whole."
    return f"Error: {printable(unexpected(error))}"
