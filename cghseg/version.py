"""The version of the package, and that of the folders it writes."""

VERSION = "1.2.0"
FORMAT_VERSION = 3
