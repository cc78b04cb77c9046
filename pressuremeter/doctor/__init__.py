"""The checks of a laptop that `pmt doctor` makes, with no rig."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4


@dataclass(frozen=True, slots=True)
class Finding:
    found: str  # what was measured, in a sentence
    advice: str = ""  # what to change; empty if nothing is wrong


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """A temporary folder. On Windows, `tempfile` retries for hours where it may not write."""
    folder = parent / f"pmt-doctor-{uuid4().hex[:8]}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
