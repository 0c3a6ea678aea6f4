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
    record = {"format_version": REFERENCE_FORMAT_VERSION, "package_version": VERSION}
    # A prepared folder's copy spells its chromosomes as the samples do, which changes its checksum.
    as_written = Platform.of(platform.table, platform.summary).checksum
    checksums = {"sha256": platform.checksum, "copy_sha256": as_written}
    write_json(folder / RECORD, record | checksums | platform.summary)


def open_reference(folder: Path, copy_of: str | None = None) -> Platform:
    """`copy_of` is the checksum of the reference that a prepared folder was made with."""
    command = "cghseg prepare" if copy_of else "cghseg reference"
    with opening(folder, RECORD, command, REFERENCE_FORMAT_VERSION) as record:
        table = read_frame(folder / TABLE)
        summary = {key: record[key] for key in record if not key.endswith(("_version", "sha256"))}
        if copy_of not in (None, record["sha256"]):
            raise ValueError("it holds another reference than it was prepared with")
        # The copies that release 1.3.0 wrote have no checksum of their own.
        expected = record.get("copy_sha256") if copy_of else record["sha256"]
        if expected not in (None, Platform.of(table, summary).checksum):
            raise ValueError("the reference's checksum does not match")
        return Platform(table, summary, record["sha256"])
