"""The hidden folder in which files are written, and clearing up those that a kill left behind.

Its owner holds a lock on a file within it, which the system frees when the owner ends, however
that happens. Locks cannot be trusted between machines, so a folder is only ever cleared by a run
on the machine that made it.
"""

import json
import os
import shutil
import socket
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar, Token
from pathlib import Path
from typing import IO

from cghseg.errors import warn

PREFIX = ".cghseg-partial-"
OWNER, JOURNAL, TURN = "owner.json", "moves.json", ".cghseg-lock"
_HELD: ContextVar[tuple[Path, ...]] = ContextVar("held", default=())
_OURS: set[str] = set()  # On a network file system, a process can take its own locks twice.


@contextmanager
def staging_in(parent: Path) -> Iterator[Path]:
    staging = parent / f"{PREFIX}{uuid.uuid4().hex}"
    _OURS.add(staging.name)
    try:
        staging.mkdir(parents=True)
        with (staging / OWNER).open("wb") as owner:
            if _lock(owner):  # Without a record, no run will take the folder for abandoned.
                owner.write(json.dumps({"host": socket.gethostname(), "boot": _boot()}).encode())
                owner.flush()
            yield staging
    finally:
        if not (staging / JOURNAL).exists():  # Otherwise it holds files still to be put back.
            shutil.rmtree(staging, ignore_errors=True)
        _OURS.discard(staging.name)


@contextmanager
def taking_turns(folder: Path) -> Iterator[None]:
    """Wait for any other command that is changing the folder, and make later ones wait."""
    path = folder.expanduser().resolve() / TURN
    with ExitStack() as held:
        with suppress(OSError):  # No one changes a folder that is absent or cannot be written.
            while path not in _HELD.get():
                file = held.enter_context(path.open("ab"))
                _lock(file, wait=True)
                with suppress(FileNotFoundError):  # The last holder removed the file as it left.
                    if os.path.samestat(os.fstat(file.fileno()), path.stat()):
                        held.callback(_leave, path, _HELD.set((*_HELD.get(), path)))
        yield


def _leave(path: Path, token: Token[tuple[Path, ...]]) -> None:
    _HELD.reset(token)
    with suppress(OSError):  # Windows keeps a file that is open.
        path.unlink()


def move_each(staging: Path, names: list[str]) -> None:
    """Replace files of the folder round `staging` by those in its `new`, or else none of them.

    The old files go out in the order given, and the new ones come in in the opposite order.
    """
    folder, new = staging.parent, staging / "new"
    going = [name for name in names if (folder / name).is_file()]
    coming = {name: _stamp(new / name) for name in names[::-1] if (new / name).exists()}
    with (staging / JOURNAL).open("w", encoding="utf-8") as journal:
        json.dump({"going": going, "coming": coming}, journal)
    try:
        for name in going:
            _move(folder / name, staging / "old" / name)
        for name in coming:
            _move(new / name, folder / name)
    except BaseException:
        _undo(staging)
        raise
    (staging / JOURNAL).unlink()
    for name in going:
        with suppress(OSError):  # A subfolder goes with its last file.
            (folder / name).parent.rmdir()


def clear_abandoned(folder: Path) -> None:
    """Put back what killed runs had moved out of the folder, and remove what they had written."""
    for parent in folder, folder.resolve().parent:
        with suppress(OSError):
            for staging in parent.glob(f"{PREFIX}*"):
                with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
                    _clear_if_abandoned(staging)


def _clear_if_abandoned(staging: Path) -> None:
    if staging.name in _OURS or staging.is_symlink():
        return
    with (staging / OWNER).open("rb+") as owner:
        if not _lock(owner) or not _is_this_machine(json.load(owner), staging):
            return
        if (staging / JOURNAL).exists() and _undo(staging):
            warn(f"A run was killed as it replaced {staging.parent}. The old files are restored.")
    shutil.rmtree(staging, ignore_errors=True)


def _is_this_machine(owner: dict[str, str], staging: Path) -> bool:
    if owner["host"] != socket.gethostname():
        return False
    if owner["boot"] == _boot():
        return True
    # Either this machine has started again since, or another one has its name.
    booted = time.time() - float(Path("/proc/uptime").read_text().split()[0])
    newest = max(path.lstat().st_mtime for path in staging.rglob("*"))
    return newest < booted and not owner["host"].startswith("localhost")


def _undo(staging: Path) -> bool:
    """Reverse the moves in the journal, unless a later run has written there; say if any were."""
    folder, moved = staging.parent, False
    try:
        journal = json.loads((staging / JOURNAL).read_text(encoding="utf-8"))
    except ValueError:  # It was cut short, so nothing had been moved yet.
        journal = {"going": [], "coming": {}}
    paths = map(Path, [*journal["going"], *journal["coming"]])
    if any(path.is_absolute() or ".." in path.parts for path in paths):
        raise ValueError("not a journal of ours")
    arrived = [name for name in journal["coming"] if not (staging / "new" / name).exists()]
    saved = [name for name in journal["going"] if (staging / "old" / name).exists()]
    is_later = any(
        (folder / name).exists() and _stamp(folder / name) != journal["coming"].get(name)
        for name in {*arrived, *saved}
    )
    if not is_later:
        for name in arrived[::-1]:
            _move(folder / name, staging / "new" / name)
        for name in saved[::-1]:
            _move(staging / "old" / name, folder / name)
        moved = bool(saved)
    (staging / JOURNAL).unlink()
    return moved


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.rename(target)


def _stamp(path: Path) -> list[int]:
    status = path.stat()
    return [status.st_size, status.st_mtime_ns]


def _boot() -> str:
    """What tells this running system from any other, where that is known."""
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    except OSError:
        return ""


def _lock(file: IO[bytes], wait: bool = False) -> bool:
    """Whether the lock is now held until the file is closed. Some file systems have no locks."""
    while True:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
        except OSError as error:
            if not (wait and isinstance(error, (BlockingIOError, PermissionError))):
                return False
        time.sleep(0.1)
