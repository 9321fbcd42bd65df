#!/usr/bin/env python3
"""Time and memory until input just past a limit is refused. It needs 520 MB of scratch space."""

import subprocess
import sys
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from harness import SURVNET, print_table, scratch

LINKS, NODES, BLOCK = 12_500_001, 200_001, 50_000


@dataclass
class Case:
    what: str
    name: str
    head: str
    item: str
    """`@` stands for the item's number within its block, and `#` for the block's."""
    count: int

    def write(self, put: Callable[[bytes], object]) -> None:
        items = [self.item.replace("@", str(number)) for number in range(BLOCK)]
        block = "".join(items).encode()
        put(self.head.encode())
        for number in range(self.count // BLOCK):
            put(block.replace(b"#", b"%d" % (BLOCK + number)))
        put("".join(items[: self.count % BLOCK]).replace("#", "99999").encode())


CASES = [
    Case("links in CSV", "a.csv", "from,to,cost\n", "@,#,12.5\n", LINKS),
    Case("links in a wide CSV", "a.csv", "from,to,cost,reliability\n", "site@,site#,1234.567,0.999123\n", LINKS),
    Case("links in an edge list", "a.txt", "", "@ # 12.5\n", LINKS),
    Case("links in GML", "a.gml", "graph [\n", "edge [ source @ target # ]\n", LINKS),
    Case("links in GraphML", "a.graphml", "<graphml><graph>\n", '<edge source="@" target="#"/>\n', LINKS),
    Case("links in JSON", "a.json", '{"links": [', '{"source": @, "target": #}, ', LINKS),
    Case("nodes in CSV", "a.csv", "id,x,y\n", "#-@,@,#\n", NODES),
    Case("nodes in a table of links", "a.csv", "from,to\n", "#-@,hub\n", NODES),
    Case("bytes in KMZ", "a.kmz", "<kml>", " " * 20, 15_000_000),
]


def row(case: Case, folder: Path) -> list[object]:
    path = folder / case.name
    if path.suffix == ".kmz":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive, archive.open("doc.kml", "w") as entry:
            case.write(entry.write)
    else:
        with path.open("wb") as file:
            case.write(file.write)
    command = ["/usr/bin/time", "--format=%U %S %M", SURVNET, "reliability", str(path)]
    said = subprocess.run(command, capture_output=True, text=True, check=False).stderr
    if "more than the limit" not in said:
        sys.exit(f"{case.what} were not refused:\n{said}")
    user, system, kilobytes = map(float, said.split()[-3:])
    size = path.stat().st_size
    path.unlink()
    return [case.what, size >> 20, f"{user + system:.1f}", f"{kilobytes / 1024:.0f}"]


if __name__ == "__main__":
    with scratch() as name:
        print_table(["Too many", "File, MB", "CPU seconds", "Memory, MB"], (row(case, Path(name)) for case in CASES))
