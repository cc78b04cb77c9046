"""Reads tests from jobs, spreadsheets, AGS files and .bor files.

`files` is the entry. `file_types` sends a file through `formats` to `sheets` or `ags`, which
give a `Draft` of each test. `finishing` applies the user's options to make a draft a test.
"""

from office.readers.files import read_tests
from office.readers.options import ReadOptions

__all__ = ["ReadOptions", "read_tests"]
