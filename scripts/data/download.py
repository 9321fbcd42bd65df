"""Makes the files of a list of checksums out of files in git repositories."""

from __future__ import annotations

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Source:
    url: str
    commit: str


@dataclass(frozen=True)
class Recipe:
    """`convert` takes the content of each original, which is a path in a source."""

    originals: Sequence[tuple[Source, str]]
    convert: Callable[..., bytes] = bytes


@dataclass(frozen=True)
class DataSet:
    folder: str
    credit: str
    recipe: Callable[[str, list[str]], Recipe]
    """For one of the folder's files, given the names of them all."""


class Failure(Exception):
    pass


def git(repository: Path, *arguments: str, given: str = "") -> bytes:
    # A repository that has gone asks for a password, and a dead connection would wait for ever.
    patience = {"GIT_TERMINAL_PROMPT": "0", "GIT_HTTP_LOW_SPEED_LIMIT": "100", "GIT_HTTP_LOW_SPEED_TIME": "60"}
    command = ["git", f"--git-dir={repository}", "-c", "protocol.version=2", *arguments]
    ran = subprocess.run(
        command, input=given.encode(), capture_output=True, env={**patience, **os.environ}, check=False
    )
    if ran.returncode != 0:
        raise Failure(ran.stderr.decode(errors="replace").strip())
    return ran.stdout


def fetch(source: Source, paths: set[str]) -> dict[str, bytes]:
    """Downloads only these files, since a whole repository may have hundreds of megabytes."""
    with tempfile.TemporaryDirectory(prefix="survnet-data-") as folder:
        repository = Path(folder)
        try:
            git(repository, "init", "--quiet", "--bare")
            git(repository, "remote", "add", "origin", source.url)
            partial_fetch = ["fetch", "--quiet", "--no-tags", "--filter=blob:none", "origin"]
            git(repository, *partial_fetch, "--depth=1", source.commit)
            entries = git(repository, "ls-tree", "-rz", source.commit).decode(errors="replace").split("\0")
            blobs = {entry.partition("\t")[2]: entry.split()[2] for entry in entries if entry}
            if paths - blobs.keys():
                raise Failure(f"it has no {min(paths - blobs.keys())}")
            wanted = "".join(f"{blobs[path]}\n" for path in sorted(paths))
            # Without this setting, the server would take our commit for a sign that we have its files.
            git(repository, "-c", "fetch.negotiationAlgorithm=noop", *partial_fetch, "--stdin", given=wanted)
            return {path: git(repository, "cat-file", "blob", blobs[path]) for path in paths}
        except Failure as cause:
            raise Failure(f"cannot get {source.url} at {source.commit[:7]}: {cause}") from cause


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def write(path: Path, content: bytes) -> None:
    """A file under its own name is always whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def complete(data_set: DataSet, checksums: dict[str, str], folder: Path, force: bool) -> int:
    """Returns how many files it wrote."""
    recipes = {name: data_set.recipe(name, list(checksums)) for name in checksums}
    present = {name for name in checksums if (folder / name).exists()}
    changed = {name for name in present if sha256((folder / name).read_bytes()) != checksums[name]}
    if changed and not force:
        raise Failure(f"{folder / min(changed)} is not the pinned file; move it away, or add --force to replace it")
    missing = {name: recipe for name, recipe in recipes.items() if name not in present - changed}
    wanted: dict[Source, set[str]] = {}
    for recipe in missing.values():
        for source, path in recipe.originals:
            wanted.setdefault(source, set()).add(path)
    originals = {source: fetch(source, paths) for source, paths in wanted.items()}

    sources = dict.fromkeys(source for recipe in recipes.values() for source, _ in recipe.originals)
    credit = "".join([f"{data_set.credit}\n", *(f"From {own.url} at commit {own.commit}\n" for own in sources)])
    if missing or not (folder / "SOURCE.txt").exists():
        write(folder / "SOURCE.txt", credit.encode())
    for name, recipe in missing.items():
        content = recipe.convert(*(originals[source][path] for source, path in recipe.originals))
        if sha256(content) != checksums[name]:
            raise Failure(f"{name} came out with the wrong checksum, and was not written")
        write(folder / name, content)
    return len(missing)


def read_checksums(path: Path, folder: str) -> dict[str, str]:
    """Those of one folder, from a file as `sha256sum` writes it."""
    lines = (line.split(maxsplit=1) for line in path.read_text().splitlines())
    return {name.partition("/")[2]: checksum for checksum, name in lines if name.startswith(f"{folder}/")}


def main(sets: Sequence[DataSet], checksums: Path, into: Path, arguments: Sequence[str] | None = None) -> int:
    known = {data_set.folder: data_set for data_set in sets}
    parser = argparse.ArgumentParser(description="Gets the public data. Repeat it to get what is still missing.")
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"any of {', '.join(known)} (default: all)")
    parser.add_argument("--into", type=Path, default=into, metavar="DIR", help="default: %(default)s")
    parser.add_argument("--force", action="store_true", help="replace files that differ from the pinned ones")
    given = parser.parse_args(arguments)
    for name in set(given.sets) - known.keys():
        parser.error(f"there is no set {name}; choose from {', '.join(known)}")
    if not shutil.which("git"):
        parser.error("git is missing; install it")

    failed = []
    for name in given.sets or known:
        own = read_checksums(checksums, name)
        try:
            written = complete(known[name], own, given.into / name, given.force)
            print(f"{name}: {len(own)} files, {written} new. {known[name].credit}", file=sys.stderr)
        except (Failure, OSError) as cause:
            failed.append(name)
            print(f"error: {name}: {cause}", file=sys.stderr)
        except KeyboardInterrupt:
            print("stopped; repeat the command to go on", file=sys.stderr)
            return 75
    if failed:
        print(f"error: not complete: {', '.join(failed)}. Repeat the command to go on.", file=sys.stderr)
    return 1 if failed else 0
