"""Fetching one file, with a few tries, and one plain error if they all fail."""

import shutil
import time
import uuid
from pathlib import Path

from cghseg.errors import InputError

PAUSES = 1.0, 3.0  # seconds, before each further try
PASSING = 408, 429  # Of the client's errors, these may not come again.


def download(url: str, folder: Path, what: str, sha256: str | None = None) -> Path:
    """The file in the folder, under the last part of its address. One that is there is kept."""
    import pooch  # slow to import

    pooch.get_logger().setLevel("WARNING")
    name, downloader = url.rpartition("/")[2], pooch.HTTPDownloader(timeout=60)
    is_new = not (folder / name).exists()
    for pause in *PAUSES, None:
        try:
            path = Path(pooch.retrieve(url, sha256, name, folder, downloader=downloader))
        except (OSError, ValueError) as error:
            reason, may_pass = _reason(error)
            if pause is None or not may_pass:
                break
            time.sleep(pause)
        else:
            if is_new:
                _honour_umask(path)
            return path
    raise InputError(
        f"Could not download {what} ({reason}). Save {url} on a machine that can reach it, and "
        "give that file with --from FILE."
    )


def _reason(error: Exception) -> tuple[str, bool]:
    """In words; and whether another try might do better."""
    if (response := getattr(error, "response", None)) is not None:
        response.close()  # Pooch leaves the connection open.
        status = response.status_code
        return f"the server answered {status}", status >= 500 or status in PASSING
    if "SHA256" in str(error):
        return "its checksum is wrong", True
    return type(error).__name__, not isinstance(error, PermissionError)


def _honour_umask(path: Path) -> None:
    """Pooch saves through a temporary file, which only its owner may read."""
    (plain := path.with_name(uuid.uuid4().hex)).touch()
    try:
        shutil.copymode(plain, path)
    finally:
        plain.unlink()
