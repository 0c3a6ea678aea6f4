"""Fetching one file, with one plain error if that fails."""

from pathlib import Path

from cghseg.errors import InputError


def download(url: str, folder: Path, what: str, sha256: str | None = None) -> Path:
    """The file in the folder, under the last part of its address. One that is there is kept."""
    import pooch  # slow to import

    pooch.get_logger().setLevel("WARNING")
    try:
        downloader = pooch.HTTPDownloader(timeout=60)
        return Path(
            pooch.retrieve(url, sha256, url.rpartition("/")[2], folder, downloader=downloader)
        )
    except (OSError, ValueError) as error:
        reason = type(error).__name__
        if (response := getattr(error, "response", None)) is not None:
            reason = f"the server answered {response.status_code}"
            response.close()  # Pooch leaves the connection open.
        if "SHA256" in str(error):
            reason = "its checksum is wrong"
        raise InputError(
            f"Could not download {what} ({reason}). Save {url} on a machine that can reach it, and "
            "give that file with --from FILE."
        ) from None
