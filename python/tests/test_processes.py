"""Threads, signals, forks and other libraries in the same process."""

import ctypes
import pickle
import signal
import subprocess
import sys
import threading

import pytest

import survnet
from support import BRIEF, PROJECT, SPAIN, mesh, python, ring

ENDLESS_SAMPLING = "survnet.reliability(sys.argv[1], link_reliability=0.3, method='rvr', replications=1e10)"


@pytest.mark.parametrize("work", ["survnet.solve(sys.argv[1], time_limit=1e6)", ENDLESS_SAMPLING])
def test_ctrl_c_ends_the_work_and_its_threads(work):
    # The signal comes from a thread, which can only run if the GIL is free.
    code = f"""
import os, signal, sys, threading, time, survnet
def interrupt():
    while time.process_time() < started + 0.5:
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)
started = time.process_time()
threading.Thread(target=interrupt).start()
try:
    {work}
except KeyboardInterrupt:
    while len(os.listdir("/proc/self/task")) > 1:
        time.sleep(0.01)
    print(survnet.solve(sys.argv[1], effort=0.01, iterations=1).method)
"""
    assert python(code, SPAIN) == "exact\n"


def test_progress_is_reported_and_its_exception_cancels():
    seen = []
    found = survnet.solve(mesh(), progress=lambda *state: seen.append(state), **BRIEF)
    assert seen[-1] == (2, pytest.approx(found.cost))

    def enough(_iterations, _cost):
        assert threading.current_thread() is threading.main_thread()
        raise StopIteration

    with pytest.raises(StopIteration):
        survnet.solve(mesh(), progress=enough, time_limit=1e6)


def test_forked_workers_solve_after_their_parent_has():
    code = """
import multiprocessing, sys, survnet
def solve(seed):
    return survnet.solve(sys.argv[1], link_reliability=0.9, seed=seed, iterations=2, effort=0.01, threads=2)
own = [solve(seed) for seed in range(2)]
pictures = [found.svg() for found in own]
with multiprocessing.get_context("fork").Pool(2) as pool:
    theirs = pool.map(solve, range(2))
print(own == theirs, pictures == [found.svg() for found in theirs])
"""
    assert python(code, SPAIN) == "True True\n"


def test_answers_and_exceptions_can_be_pickled():
    graph, keys = ring([(0, 1), "b", 3]), {"link_reliability": 0.9}
    found = survnet.solve(graph, **keys, **BRIEF)
    for answer in (found, survnet.check(graph, found, **keys), survnet.reliability(graph, per_pair=True, **keys)):
        assert pickle.loads(pickle.dumps(answer)) == answer
    assert list(pickle.loads(pickle.dumps(found)).graph().edges(data=True)) == list(found.graph().edges(data=True))
    assert type(pickle.loads(pickle.dumps(survnet.OutOfTimeError("late")))) is survnet.OutOfTimeError


def test_the_module_neither_exports_nor_needs_hdf5():
    # A look-up also searches the libraries that the module is linked to.
    module = ctypes.CDLL(survnet._native.__file__)
    assert hasattr(module, "PyInit__native")
    assert not [name for name in ("H5open", "H5Fopen", "inflate", "MPI_Init", "Highs_create") if hasattr(module, name)]


@pytest.mark.parametrize("modules", ["h5py, survnet", "survnet, h5py"])
def test_h5py_works_beside_it(modules):
    code = f"""
import os, sys
sys.setdlopenflags(os.RTLD_NOW | os.RTLD_GLOBAL)
import {modules}
with h5py.File(sys.argv[1]) as theirs, h5py.File("new.h5", "w") as new:
    own = survnet.read_results(sys.argv[1])
    new["cost"] = own.designs.cost
    same = list(new["cost"]) == list(theirs["designs/cost"]) and len(own.links) == len(theirs["links/cost"]) > 0
    print(same and list(own.designs.method.unique()))
"""
    assert python(code, PROJECT / "tests/fixtures/v1-results.h5").startswith("['")


def test_ctrl_c_ends_the_command_without_a_traceback():
    words = [sys.executable, "-m", "survnet", "solve", SPAIN, "--time-limit=1e6"]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr.readline().startswith("read ")
        process.send_signal(signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == ("", -signal.SIGINT)


def test_the_command_does_not_wait_for_pandas():
    assert (
        python("import sys, survnet._command; print({'pandas', 'networkx', 'numpy'} & set(sys.modules))") == "set()\n"
    )
