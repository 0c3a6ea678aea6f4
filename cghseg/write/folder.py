"""Writing folders so that nothing is lost, and nothing is left half-written.

Files are written out of sight and moved into place once all are complete. A hidden list records
which files cghseg wrote, and for what, so that no other file is ever replaced or removed.
"""

import errno
import filecmp
import json
import os
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from cghseg.errors import InputError, listing
from cghseg.write.staging import clear_abandoned, move_each, staging_in, taking_turns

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
    parent = folder if folder.exists() else folder.parent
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
            _flush(new / name)
        if not folder.exists():
            new.rename(folder)
            return
        # The files move one by one, the seal out first and in last, from where a later run looks.
        names = sorted((written - kept) | stale | {LIST}, key=lambda name: (name != SEAL, name))
        within = later.enter_context(staging_in(folder))
        new.rename(within / "new")
        move_each(within, names)


@contextmanager
def _naming(folder: Path) -> Iterator[None]:
    """A write to a file that is already open fails with no path, as on a full disk."""
    try:
        yield
    except OSError as error:
        if error.filename:
            raise
        raise OSError(error.errno, error.strerror or str(error), str(folder)) from error


def _flush(path: Path) -> None:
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
