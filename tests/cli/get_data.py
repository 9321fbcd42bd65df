"""`make data`, on small git repositories that are made here, and its conversions on files that fit on paper."""

import contextlib
import io
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parents[2] / "scripts/data"
sys.path.insert(0, str(SCRIPTS))
os.environ["GIT_ALLOW_PROTOCOL"] = "file"

import convert
import download
from download import DataSet, Recipe, Source
from sets import SETS

FILES = {"a/one (1).txt": b"one\r\n", "a/two.txt": b"two\n", "b/both.txt": b"ONE\r\nTWO\n"}


class Downloads(unittest.TestCase):
    def setUp(self) -> None:
        self.home = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.home)
        self.origin, self.data = self.home / "origin", self.home / "data"
        (self.origin / "in").mkdir(parents=True)
        self.git("init")
        self.git("config", "uploadpack.allowFilter", "true")
        self.source = Source(self.origin.as_uri(), self.commit({"one (1).txt": b"one\r\n", "two.txt": b"two\n"}))
        self.commit({"two.txt": b"a later edit\n"})
        self.list_files(FILES)

    def git(self, *arguments: str) -> str:
        settings = ["-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "core.autocrlf=false"]
        return subprocess.run(
            ["git", *settings, *arguments], cwd=self.origin, capture_output=True, text=True, check=True
        ).stdout.strip()

    def commit(self, files: dict[str, bytes]) -> str:
        for name, content in files.items():
            (self.origin / "in" / name).write_bytes(content)
        self.git("add", ".")
        self.git("commit", "--no-gpg-sign", "--message", "Add files")
        return self.git("rev-parse", "HEAD")

    def list_files(self, files: dict[str, bytes]) -> None:
        (self.home / "sums").write_text("".join(f"{download.sha256(own)}  {name}\n" for name, own in files.items()))

    def get(self, status: int, message: str, *arguments: str) -> None:
        both = Recipe([(self.source, "in/one (1).txt"), (self.source, "in/two.txt")], lambda a, b: (a + b).upper())
        sets = [
            DataSet("a", "Copied.", lambda name, _: Recipe([(self.source, f"in/{name}")])),
            DataSet("b", "Derived.", lambda *_: both),
        ]
        with contextlib.redirect_stderr(io.StringIO()) as said:
            self.assertEqual(download.main(sets, self.home / "sums", self.data, arguments), status, said.getvalue())
        self.assertIn(message, said.getvalue())

    def files(self) -> dict[str, bytes]:
        paths = (path for path in self.data.glob("*/*") if path.name != "SOURCE.txt")
        return {str(path.relative_to(self.data)): path.read_bytes() for path in paths}

    def test_the_pinned_files_come_with_their_credit_and_only_once(self) -> None:
        self.get(0, "a: 2 files, 2 new. Copied.")
        self.assertEqual(self.files(), FILES)
        credit = f"Derived.\nFrom {self.source.url} at commit {self.source.commit}\n"
        self.assertEqual((self.data / "b/SOURCE.txt").read_text(), credit)
        shutil.rmtree(self.origin)
        self.get(0, "a: 2 files, 0 new")

    def test_a_server_that_cannot_filter_will_do(self) -> None:
        self.git("config", "uploadpack.allowFilter", "false")
        self.get(0, "b: 1 files, 1 new", "b")
        self.assertEqual(list(self.files()), ["b/both.txt"])

    def test_a_download_resumes_after_its_source_was_away(self) -> None:
        self.get(0, "")
        (self.data / "a/two.txt").unlink()
        away = self.origin.rename(self.home / "away")
        self.get(1, f"error: a: cannot get {self.source.url}")
        away.rename(self.origin)
        self.get(0, "a: 2 files, 1 new")
        self.assertEqual(self.files(), FILES)

    def test_an_edited_file_is_replaced_only_by_force(self) -> None:
        self.get(0, "")
        (self.data / "a/two.txt").write_text("mine")
        self.get(1, "two.txt is not the pinned file")
        self.assertEqual(self.files()["a/two.txt"], b"mine")
        self.get(0, "a: 2 files, 1 new", "--force")
        self.assertEqual(self.files(), FILES)

    def test_a_wrong_file_is_never_written_and_stops_no_other_set(self) -> None:
        self.list_files({**FILES, "a/two.txt": b"other"})
        self.get(1, "two.txt came out with the wrong checksum")
        self.assertEqual(sorted(self.files()), ["a/one (1).txt", "b/both.txt"])
        self.list_files({**FILES, "a/three.txt": b""})
        self.get(1, "it has no in/three.txt")

    def test_a_folder_that_cannot_be_made_is_named(self) -> None:
        self.data.write_text("in the way")
        self.get(1, str(self.data))

    def test_every_listed_file_has_a_recipe(self) -> None:
        lists = [list(download.read_checksums(SCRIPTS / "SHA256SUMS", own.folder)) for own in SETS]
        self.assertEqual(sum(map(len, lists)), len((SCRIPTS / "SHA256SUMS").read_text().splitlines()))
        for own, names in zip(SETS, lists):
            self.assertTrue(names and all(own.recipe(name, names).originals for name in names))


class Conversions(unittest.TestCase):
    def assert_rows(self, table: bytes, *rows: str) -> None:
        self.assertEqual(table.decode().splitlines()[1 : len(rows) + 1], list(rows))

    def test_optima(self) -> None:
        steinlib = b"group,filename,n,m,t,opt,lower,upper\nB,b.stp,4,5,2,9,9,9\nB,open.stp,4,5,2,,8,9\n"
        self.assert_rows(convert.steinlib_optima(["B/b.stp"], steinlib), "B/b.stp,4,5,2,9")
        tracks = [b"paceName,opt\ni.gr ,5\n", b"paceName,opt\ni.gr ,6\n", b"paceName,lower,upper\ni.gr ,7,7\n"]
        graph = b"SECTION Graph\nNodes 3\nEdges 2\nSECTION Terminals\nTerminals 1\n"
        table = convert.pace_optima(["Track2/i.gr", "Track3/i.gr"], *tracks, graph, graph)
        self.assert_rows(table, "Track2/i.gr,3,2,1,6", "Track3/i.gr,3,2,1,7")

    def test_gml(self) -> None:
        nodes = [f'node [ id {v} label "A [x]" Longitude 1.50 Latitude 2 ]' for v in range(3)]
        edges = [f"edge [ source {u} target {v} points [ id 7 ] ]" for u, v in [(0, 1), (1, 0), (2, 2)]]
        network = f"graph [ {' '.join(nodes + edges)} ]".encode()
        self.assert_rows(convert.zoo_counts(["N"], network), "N,3,3,1,1,2,0,2")
        self.assert_rows(convert.sites(network), "A [x],2,1.50")

    def test_two_links_in_series(self) -> None:
        table = convert.unreliabilities([("path", "ends")], b"Counts\n  0:  0\n  1:  0\n  2:  1\n")
        self.assert_rows(table, "path,ends,0.5,7.50000000000000e-01", "path,ends,0.1,1.90000000000000e-01")

    def test_a_yearly_earthquake_is_down_for_one_day(self) -> None:
        state = "<Failure_State><Rate>{}</Rate><Edges>{}</Edges></Failure_State>".format
        states = f"<All>{state(5, '')}{state(1, '4:(2:Pisa, 1:La Spezia)')}</All>".encode()
        self.assert_rows(convert.earthquake_links(states), "L4,La Spezia,Pisa")
        self.assert_rows(convert.earthquake_risks(states), "Q0,2.739726e-03,L4")

    def test_candidates_are_the_pairs_that_are_not_built(self) -> None:
        rows = convert.from_csv(convert.augmentation(3, b"3 2 0\n2\n1 3\n2\n"))
        links = [(row["from"], row["to"], row["existing"], row["cost"] == "0") for row in rows]
        self.assertEqual(links, [("1", "2", "yes", True), ("2", "3", "yes", True), ("1", "3", "no", False)])


if __name__ == "__main__":
    unittest.main()
