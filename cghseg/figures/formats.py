"""The kinds of file that a figure can be saved as."""

from cghseg.errors import InputError, listing
from cghseg.options import Output

# With the metadata of each. No date goes into a file, so the same result gives the same bytes.
FORMATS: dict[str, dict[str, None]] = {
    "png": {},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "tiff": {},
}


def figure_formats(output: Output) -> list[str]:
    """The formats to save figures in. PNG is always among them, unless there are no figures."""
    if output.no_plots or output.segments_only:
        return []
    formats = ["png", *(kind.lower() for kind in output.formats or [])]
    if unknown := set(formats) - set(FORMATS):
        raise InputError(f"--format must be among {listing(FORMATS)}; got {listing(unknown)}.")
    return formats
