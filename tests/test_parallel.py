"""Searches in several processes, and on a Dask cluster on this machine."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import inference
from inference import modes, stlc
from relations.core import size

SCRIPT = (Path(__file__).parents[1] / "examples" / "linear.py").read_text("utf-8")


@pytest.mark.parametrize("name", inference.CALCULI)
def test_pickled_terms_keep_their_constructors(name):
    calculus = getattr(inference, name)
    programs = calculus.generate(12, seed=2).take(5)
    terms = [*programs, *(calculus.check(p).type for p in programs), calculus.parse("? ?f")]
    assert pickle.loads(pickle.dumps(terms)) == terms


def test_a_deep_pickled_term_is_equal_in_another_process():
    text = r"\x. " + "inl (" * 5000 + "x" + ")" * 5000
    program = modes.parse(text)
    hash(program)  # which is of this process
    script = "import pickle, sys; p, text = pickle.load(sys.stdin.buffer); "
    script += "from inference import modes; print(p in {modes.parse(text)}, bool(modes.check(p)))"
    data = pickle.dumps((program, text))
    assert subprocess.check_output([sys.executable, "-c", script], input=data) == b"True True\n"


def test_workers_find_a_counterexample_that_replays():
    broken = modes.variant("as-written")
    found = broken.refute(seed=5, workers=2, fault="stale").counterexample
    assert broken.run(str(found.program)).fault == "stale"
    assert broken.refute(seed=found.seed, fault="stale").counterexample.fault == "stale"


def test_a_killed_worker_loses_no_finding(tmp_path):
    grave = tmp_path / "killed"

    def is_small(program):
        if size(program) < 5:
            return True
        if not grave.exists():  # the first worker to find something dies before it can tell
            grave.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return False

    report = stlc.refute(is_small, seed=1, workers=2)
    assert grave.exists()
    assert size(report.counterexample.program) == 5


def test_ctrl_c_gives_the_report_so_far_and_stops_the_workers():
    def interrupt(report):
        raise KeyboardInterrupt

    report = stlc.refute(seed=1, workers=2, progress=interrupt)
    assert report.interrupted and report.tested > 0
    assert not multiprocessing.active_children()


def test_the_same_mutants_fall_in_parallel():
    def table(workers):
        return [(row.rule, row.premise, row.status) for row in stlc.mutants("all", 60, 1, workers)]

    assert table(2) == table(1)


def test_dask_takes_a_calculus_from_the_callers_own_script(tmp_path):
    pytest.importorskip("distributed", reason="the extra `cluster` is not installed")
    (tmp_path / "script.py").write_text(
        f"""{SCRIPT}
from relations.core import size

if __name__ == "__main__":
    from distributed import Client, LocalCluster

    calculus = next(value for value in list(globals().values()) if isinstance(value, Calculus))
    settings = dict(host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster:
        with Client(cluster) as client:
            for scheduler in (client, cluster.scheduler_address):
                report = calculus.refute(lambda e: size(e) < 7, seed=1, scheduler=scheduler)
                program = report.counterexample.program
                print(size(program), bool(calculus.check(program)))
""",
        "utf-8",
    )
    output = subprocess.check_output([sys.executable, tmp_path / "script.py"], text=True)
    assert output.splitlines() == ["7 True"] * 2


def test_bad_workers():
    with pytest.raises(ValueError, match="at least 1"):
        stlc.refute(workers=0)
