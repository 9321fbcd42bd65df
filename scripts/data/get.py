#!/usr/bin/env python3
"""Gets the public data from its sources, at pinned commits. Repeating the command gets only what is missing."""

from pathlib import Path

from download import main
from sets import SETS

if __name__ == "__main__":
    here = Path(__file__).resolve().parent
    raise SystemExit(main(SETS, here / "SHA256SUMS", here.parent.parent / "data"))
