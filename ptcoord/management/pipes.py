"""Output to a pipe whose reader may leave early, as `head` does."""

import io
import os
import stat
from typing import Any, TextIO


class _Pipe(io.FileIO):
    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except BrokenPipeError:
            return len(data)


def outliving_reader(stream: TextIO) -> TextIO:
    """The stream, made to drop what nobody reads any more, so that a command ends its work."""
    try:
        is_pipe = stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    except (AttributeError, OSError, ValueError):  # it is closed, or no file
        return stream
    if not is_pipe:
        return stream
    pipe = _Pipe(stream.fileno(), "w", closefd=False)
    return io.TextIOWrapper(io.BufferedWriter(pipe), encoding=stream.encoding)
