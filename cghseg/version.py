"""The version of the package, and that of the folders it writes."""

VERSION = "1.4.0"
FORMAT_VERSION = 4
REFERENCE_FORMAT_VERSION = 2
