"""Writing files so that a failure loses nothing."""

import os
import stat
from collections.abc import Iterable
from pathlib import Path

from framecli.errors import FramecliError, Location
from framecli.report.formats import Rendered


class Inputs:
    """Files that no output may replace, under whatever name or link."""

    def __init__(self, paths: Iterable[str | Path] = ()) -> None:
        self._identities: set[tuple[int, int] | str] = set()
        self.add(paths)

    def add(self, paths: Iterable[str | Path]) -> None:
        self._identities.update(_identity(Path(path)) for path in paths)

    def protect_from(self, output: Path) -> None:
        if _identity(output) in self._identities:
            raise FramecliError("this is an input, and would be overwritten", Location(str(output)))


def write(path: Path, content: Rendered, inputs: Inputs | None = None) -> None:
    """Write a file, or each file of a folder, whole or not at all, and never over one of `inputs`."""
    parts = (
        {path: content} if isinstance(content, bytes) else {path / name: content[name] for name in content}
    )
    if inputs:
        for file in parts:
            inputs.protect_from(file)
    for file, data in parts.items():
        _write_file(file, data)


def _write_file(path: Path, content: bytes) -> None:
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


def refuse_overwriting(outputs: Iterable[Path], inputs: Iterable[str | Path]) -> None:
    """No output may be an input, or another output."""
    read = Inputs(inputs)
    written = set()
    for path in outputs:
        read.protect_from(path)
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
    except ValueError:  # a name with a null in it
        return str(path)
    return found.st_dev, found.st_ino
