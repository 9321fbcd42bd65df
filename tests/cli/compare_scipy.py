"""Puts chosen costs into results files, and checks `survnet compare` against SciPy. Takes the binary's path."""

import itertools
import json
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
from numpy.testing import assert_allclose
from scipy import stats

INSTANCES, SEARCHES, SEEDS = 70, 4, 2
REFERENCE = 1024  # A power of two, so that equal differences of cost are equal differences of gap.
NAMES = [f"points5-s{instance}" for instance in range(INSTANCES)]
FILES = [f"{seed}.h5" for seed in range(SEEDS)]


def survnet(*arguments):
    return subprocess.run([sys.argv[1], *arguments], check=True, stdout=subprocess.PIPE, text=True).stdout


def make_files():
    for seed, name in enumerate(FILES):
        Path("c.toml").write_text(f"""
            seeds.master = {seed}
            instances = [{{ generate = {{ nodes = 5, seed = {list(range(INSTANCES))} }} }}]
            search = {{ algorithm = "grasp-vnd", iterations = 1, k = {list(range(1, SEARCHES + 1))} }}
        """)
        survnet("run", "c.toml", "--output", name)
    Path("best.csv").write_text("instance,cost\n" + "".join(f"{name},{REFERENCE}\n" for name in NAMES))


def wilcoxon(differences):
    """SciPy's p-value, and the way to it that suits the sample."""
    signed = differences[differences != 0]
    has_ties = len(set(abs(signed))) < len(differences)
    if len(signed) < 2:
        return 1, "trivial"
    if not has_ties and len(signed) <= 50:
        return stats.wilcoxon(differences, method="exact").pvalue, "exact"
    if len(signed) > 13:
        return stats.wilcoxon(differences, method="approx").pvalue, "normal with ties" if has_ties else "normal"
    ranks = np.sign(signed) * stats.rankdata(abs(signed))
    test = stats.permutation_test((ranks,), np.sum, permutation_type="samples", vectorized=True, n_resamples=np.inf)
    return test.pvalue, "exact with ties"


def holm(p_values):
    order = np.argsort(p_values)
    adjusted = np.maximum.accumulate(np.array(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)[np.argsort(order)]


def check_standing(own, gaps, rivals):
    half = stats.t.ppf(0.975, len(gaps) - 1) * stats.sem(gaps)
    got = [own["mean_gap"], *own["interval"], own["std_dev"], own["median_gap"], *own["quartiles"]]
    mean = gaps.mean()
    wanted = [mean, mean - half, mean + half, stats.tstd(gaps), *stats.scoreatpercentile(gaps, [50, 25, 75])]
    assert_allclose(got, wanted, rtol=1e-7, atol=1e-12)
    assert own["wins"] == (gaps < rivals.min(axis=1)).sum()
    assert own["ties"] == (gaps == rivals.min(axis=1)).sum()


def check(costs, instances, searches):
    """`costs` is by seed, instance and search. Returns the ways in which the p-values were computed."""
    wanted = [f"instance={','.join(NAMES[:instances])}", f"k={','.join(str(k + 1) for k in range(searches))}"]
    answer = json.loads(survnet("compare", *FILES, "--json", "--reference=best.csv", *(f"--where={w}" for w in wanted)))
    runs = costs[:, :instances, :searches] / REFERENCE - 1
    gaps = runs.mean(axis=0)
    column = {f"grasp-vnd k={k + 1}": k for k in range(searches)}
    assert len(answer["algorithms"]) == searches and len(answer["tests"]) == searches * (searches - 1) // 2
    for own in answer["algorithms"]:
        k = column[own["name"]]
        check_standing(own, gaps[:, k], np.delete(gaps, k, axis=1))
        for gap, share in own["profile"]:
            assert_allclose(share, (runs[:, :, k] <= gap + 1e-10).mean())
        assert_allclose(own["gap_against_time"][-1][1], own["mean_gap"], atol=1e-10)
    differences = [gaps[:, column[test["a"]]] - gaps[:, column[test["b"]]] for test in answer["tests"]]
    p_values, ways = zip(*map(wilcoxon, differences), strict=True)
    assert_allclose([test["p_unadjusted"] for test in answer["tests"]], p_values, rtol=1e-9)
    assert_allclose([test["p_value"] for test in answer["tests"]], holm(p_values), rtol=1e-9)
    if searches > 2:
        friedman = answer["friedman"]
        assert_allclose([friedman["statistic"], friedman["p_value"]], stats.friedmanchisquare(*gaps.T)[:2], rtol=1e-8)
    return ways


make_files()
generator, ways = np.random.default_rng(1), []
# From few values, with many ties and zeros, to so many that there are none.
for values in [3, 12, 2**20]:
    steps = generator.integers(0, values, (SEEDS, INSTANCES, SEARCHES)) + np.arange(SEARCHES) * (values // 8)
    costs = REFERENCE + steps * (8 if values < 100 else 2**-10)
    for name, own in zip(FILES, costs, strict=True):
        with h5py.File(name, "r+") as file:
            file["designs/cost"][:] = own.ravel()
    for instances, searches in itertools.product([3, 8, 13, 16, 50, 51, 70], [2, 4]):
        ways += check(costs, instances, searches)
assert all(ways.count(way) >= 10 for way in ["exact", "exact with ties", "normal", "normal with ties"]), ways
print(len(ways), "p-values agree")
