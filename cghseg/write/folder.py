"""Writing folders so that nothing is lost, and nothing is left half-written.

Files are written out of sight and moved into place once all are complete. A hidden list records
which files cghseg wrote, and for what, so that no other file is ever replaced or removed.
"""

import ctypes
import errno
import filecmp
import json
import os
import shutil
import stat
import sys
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from cghseg.errors import InputError, listing
from cghseg.write.staging import TURN, clear_abandoned, move_each, staging_in, taking_turns

LIST = ".cghseg-files.json"
SEAL = "run.json"  # A result folder is whole if this is in it.
RESULT = "result"


def check_replaceable(folder: Path, force: bool, inputs: Collection[Path] = ()) -> None:
    """Refuse early, before any work, what `publish` would refuse for a result."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder with -o.")
    clear_abandoned(folder)
    earlier = files_written(folder, RESULT)
    if (folder / SEAL).exists() and not force:
        raise InputError(f"{folder} already holds a result. Give --force, or another folder.")
    _spare_inputs(folder, earlier, inputs)


@contextmanager
def publish(
    folder: Path,
    kind: str,
    force: bool,
    inputs: Collection[Path] = (),
    add: bool = False,
    outdated: tuple[str, ...] = (),
) -> Iterator[Path]:
    """Yield an empty folder, whose files then appear in `folder` together.

    With `force`, they replace files of the same `kind` that cghseg wrote: all of those, or with
    `add` only those of the same name, and those whose names start as one of `outdated` does.
    """
    shown, folder = folder, folder.expanduser().resolve()
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{shown} is a file. Name a folder with -o.")
    clear_abandoned(folder)
    is_ours = folder.exists() and not add and _can_swap(folder, set(files_written(folder, kind)))
    whole = is_ours or not folder.exists()
    parent = folder.parent if whole else folder
    with _naming(shown), staging_in(parent) as staging, ExitStack() as later:
        (new := staging / "new").mkdir()
        yield new
        later.enter_context(taking_turns(folder))
        owned, written = _read_list(folder), _files(new)
        earlier = set(owned.get(kind, []))
        stale = {name for name in earlier - written if not add or name.startswith(outdated)}
        changed = {name for name in written if _differs(folder / name, new / name)}
        _spare_inputs(folder, changed | stale, inputs)
        if foreign := sorted(changed - earlier):
            raise InputError(
                f"{shown} holds {listing(foreign)}, which cghseg did not write for this purpose "
                "and will not replace. Move that, or choose another folder."
            )
        if (changed or any((folder / name).exists() for name in stale)) and not force:
            raise InputError(f"{shown} holds earlier output. Give --force, or another folder.")
        kept = {name for name in written - earlier if (folder / name).exists()}  # equal, not ours
        owned[kind] = sorted((earlier | written) - stale - kept)
        (new / LIST).write_bytes(json.dumps(owned, indent=1).encode() + b"\n")
        for name in (*written, LIST):
            flush(new / name)
        if not folder.exists():
            new.rename(folder)
        elif not (whole and _can_swap(folder, earlier) and _swap(new, folder)):
            _move_in(new, folder, (written - kept) | stale | {LIST})


@contextmanager
def _naming(folder: Path) -> Iterator[None]:
    """A write to a file that is already open fails with no path, as on a full disk."""
    try:
        yield
    except OSError as error:
        if error.filename:
            raise
        raise OSError(error.errno, error.strerror or str(error), str(folder)) from error


def _move_in(new: Path, folder: Path, names: set[str]) -> None:
    """File by file, the seal out first and in last, from a place that a later run will look in."""
    with staging_in(folder) as within:
        new.rename(within / "new")
        move_each(within, sorted(names, key=lambda name: (name != SEAL, name)))


def flush(path: Path) -> None:
    """Wait until a file is on the disk."""
    with path.open("rb+") as file:
        try:
            os.fsync(file.fileno())
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # Some network drives cannot.
                raise


def _files(folder: Path) -> set[str]:
    paths = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return {path.relative_to(folder).as_posix() for path in paths}


def files_written(folder: Path, kind: str) -> list[str]:
    """The files of this kind that cghseg has written there."""
    return _read_list(folder.expanduser()).get(kind, [])


def _read_list(folder: Path) -> dict[str, list[str]]:
    """The files that cghseg wrote. A name that leads out of the folder is not among them."""
    try:
        listed = json.loads((folder / LIST).read_text(encoding="utf-8"))
        root = folder.resolve()
        return {
            kind: [name for name in names if root in (root / name).resolve().parents]
            for kind, names in listed.items()
        }
    except (OSError, ValueError, TypeError, AttributeError):
        return {}


def _differs(old: Path, new: Path) -> bool:
    return os.path.lexists(old) and not (old.is_file() and filecmp.cmp(old, new, shallow=False))


def _spare_inputs(folder: Path, names: Collection[str], inputs: Collection[Path]) -> None:
    for name in names:
        if (folder / name).resolve() in inputs:
            raise InputError(f"{folder / name} is an input, and would be lost. Use another folder.")


def _can_swap(folder: Path, ours: set[str]) -> bool:
    """Whether the folder holds nothing but our own files, and may itself be replaced."""
    if folder in (Path.cwd(), *Path.cwd().parents) or os.path.ismount(folder):
        return False
    status, above = folder.stat(), folder.parent.stat()
    inherited = above.st_mode & stat.S_ISGID and status.st_gid == above.st_gid
    has_other_group = os.name == "posix" and status.st_gid != os.getegid()
    if not inherited and (status.st_mode & stat.S_ISGID or has_other_group):
        return False  # A new folder, and the files in it, would have another group.
    expected = {
        LIST,
        TURN,
        *ours,
        *(parent.as_posix() for name in ours for parent in Path(name).parents),
    }
    only_ours = all(path.relative_to(folder).as_posix() in expected for path in folder.rglob("*"))
    return only_ours and os.access(folder.parent, os.W_OK)


def _swap(a: Path, b: Path) -> bool:
    """Exchange two folders in one step, where the system can."""
    here, exchange = -100, 2  # AT_FDCWD and RENAME_EXCHANGE
    if sys.platform != "linux":
        return False
    with suppress(AttributeError, OSError):  # An old C library lacks the call.
        shutil.copymode(b, a)
        return ctypes.CDLL(None).renameat2(here, bytes(a), here, bytes(b), exchange) == 0
    return False
