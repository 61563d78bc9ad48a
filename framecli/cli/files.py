"""Writing files so that a failure loses nothing."""

import os
import stat
from collections.abc import Iterable
from pathlib import Path

from framecli.errors import FramecliError, Location
from framecli.report.formats import Rendered


def write(path: Path, content: Rendered) -> None:
    """Write a file, or each file of a folder, whole or not at all."""
    if not isinstance(content, bytes):
        for name, data in content.items():
            write(path / name, data)
        return
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(content)  # a device or a pipe must not be replaced
        else:
            _replace(Path(os.path.realpath(path)), content)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise FramecliError(f"cannot write this file: {error.strerror}", Location(str(path))) from None


def _replace(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".framecli-{os.urandom(6).hex()}.tmp")
    try:
        draft.write_bytes(data)
        if path.exists():
            draft.chmod(stat.S_IMODE(path.stat().st_mode))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def refuse_overwriting(outputs: Iterable[Path], inputs: Iterable[str]) -> None:
    """Before any work is done: no output may be an input, or another output."""
    read = {_identity(Path(path)) for path in inputs}
    written = set()
    for path in outputs:
        identity = _identity(path)
        if identity in read:
            raise FramecliError("this is an input, and would be overwritten", Location(str(path)))
        # Folded, since many file systems ignore case.
        if (folded := os.path.realpath(path).casefold()) in written:
            message = "two decks would both be written here; rename one, or run them separately"
            raise FramecliError(message, Location(str(path)))
        written.add(folded)


def _identity(path: Path) -> tuple[int, int] | str:
    try:
        found = path.stat()
    except OSError:
        return os.path.realpath(path)
    return found.st_dev, found.st_ino
