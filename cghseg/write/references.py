"""Reference folders: writing them, and opening them again."""

from collections.abc import Collection
from pathlib import Path

from cghseg.data.platform import Platform
from cghseg.version import REFERENCE_FORMAT_VERSION, VERSION
from cghseg.write.folder import publish
from cghseg.write.parquet import read_frame, write_frame
from cghseg.write.records import opening, write_json

RECORD, TABLE = "reference.json", "reference.parquet"


def write_reference(
    folder: Path, platform: Platform, force: bool, inputs: Collection[Path] = ()
) -> None:
    with publish(folder, "reference", force, inputs) as new:
        write_platform(new, platform)


def write_platform(folder: Path, platform: Platform) -> None:
    """Write the two files, which a prepared folder may hold too."""
    write_frame(folder / TABLE, platform.table)
    versions = {"format_version": REFERENCE_FORMAT_VERSION, "package_version": VERSION}
    write_json(folder / RECORD, versions | {"sha256": platform.checksum, **platform.summary})


def open_reference(folder: Path, verify: bool = True) -> Platform:
    with opening(folder, RECORD, "cghseg reference", REFERENCE_FORMAT_VERSION) as record:
        table = read_frame(folder / TABLE)
        summary = {key: record[key] for key in record if not key.endswith(("_version", "sha256"))}
        if verify and Platform.of(table, summary).checksum != record["sha256"]:
            raise ValueError("its checksum does not match")
        return Platform(table, summary, record["sha256"])
