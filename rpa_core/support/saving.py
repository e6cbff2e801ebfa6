"""Writing a file so that nothing is lost: the old one stays whole until the new one is."""

import errno
import os
import secrets
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from rpa_core.support.errors import InputError
from rpa_core.support.messages import say


@dataclass(frozen=True)
class FileKind:
    """What is being saved. Only an earlier file of the same kind may be replaced."""

    name: str  # such as "a scenario file"
    recognises: Callable[[Path], bool]


def check_destination(path: str | Path, kind: FileKind) -> None:
    """Raise now what `save` would refuse later, so that no work is wasted."""
    with _explaining(path):
        old = _status(path)
        if old and stat.S_ISDIR(old.st_mode):
            raise InputError(say("{path} is a folder. Give the name of a file.", path=str(path)))
        if old and _is_stream(old):
            return
        target = Path(os.path.realpath(path))
        if not target.parent.is_dir():
            raise InputError(say("{path} cannot be written: its folder doesn't exist.", path=str(path)))
        if old and old.st_size and not kind.recognises(target):
            raise InputError(
                say(
                    "{path} already exists and is not {name}, so it was left as it is. Choose another name.",
                    path=str(path),
                    name=kind.name,
                )
            )
        # A rename needs only the folder to be writable, so a read-only file must be refused here.
        if (old and not os.access(target, os.W_OK)) or not os.access(target.parent, os.W_OK):
            raise PermissionError(errno.EACCES, say("it or its folder is read-only"))


def save(path: str | Path, data: bytes, kind: FileKind) -> None:
    """Write all of `data` or nothing. A symbolic link is followed, and permissions are kept."""
    check_destination(path, kind)
    with _explaining(path):
        old = _status(path)
        if old and _is_stream(old):
            with _open_stream(path, old) as stream:
                stream.write(data)
        else:
            _replace(Path(os.path.realpath(path)), data, old)


@contextmanager
def _explaining(path: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            say("{path} cannot be written: {cause}.", path=str(path), cause=error.strerror or "")
        ) from None


def _status(path: str | Path) -> os.stat_result | None:
    try:
        return Path(path).stat()
    except FileNotFoundError:
        return None


def _own_output(status: os.stat_result) -> int | None:
    """This process's output or error stream, if it leads to that file, as /dev/stdout does."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None


def _is_stream(status: os.stat_result) -> bool:
    """Pipes, devices and our own output are written to, and never replaced."""
    return not stat.S_ISREG(status.st_mode) or _own_output(status) is not None


def _open_stream(path: str | Path, status: os.stat_result) -> BinaryIO:
    # Opening our own output anew would empty a file that it is being appended to.
    descriptor = _own_output(status)
    return Path(path).open("wb") if descriptor is None else os.fdopen(os.dup(descriptor), "wb")


def _replace(target: Path, data: bytes, old: os.stat_result | None) -> None:
    # Beside the target, since a rename is only atomic within one disk.
    draft = target.with_name(f".rpa-{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            if old:
                _copy_permissions(old, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(old: os.stat_result, new: Path) -> None:
    """As far as the disk and the user's rights allow: a memory stick keeps none."""
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(new, -1, old.st_gid)
            os.chown(new, old.st_uid, -1)
    with suppress(OSError):
        new.chmod(stat.S_IMODE(old.st_mode))
