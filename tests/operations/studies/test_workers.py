import os
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest

import pulsebench as pb
from app.operations.analysis.pipeline import analyze_session
from app.operations.studies import workers
from app.session.store import open_session

WAITING = """
import time
from app.operations.studies.workers import in_processes

def task(progress):
    print("begun", flush=True)
    time.sleep(600)

if __name__ == "__main__":
    in_processes([task], 1, lambda share: None)
"""


@pytest.mark.parametrize("where", ["threads", "processes", "a changed file"])
def test_channels_side_by_side_give_what_they_give_in_turn(tmp_path, monkeypatch, where):
    monkeypatch.setattr(workers, "PROCESS_WORTHY_SAMPLES", 0)
    pb.write(pb.demo(20), tmp_path / "s.h5")
    pb.write(pb.demo(12), tmp_path / "other.h5")
    name = {"processes": "s.h5", "a changed file": "other.h5"}.get(where)
    run = partial(workers.side_by_side, 2, name and partial(open_session, tmp_path / name))
    with open_session(tmp_path / "s.h5") as session:
        assert analyze_session(session, run=run).to_json() == analyze_session(session).to_json()


def test_workers_end_with_their_parent(tmp_path):
    (tmp_path / "parent.py").write_text(WAITING, encoding="utf-8")
    variables = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(
        [sys.executable, tmp_path / "parent.py"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=variables
    ) as parent:
        assert parent.stdout.readline().strip() == b"begun"
        children = psutil.Process(parent.pid).children(recursive=True)
        parent.kill()
    deadline = time.monotonic() + 60
    while (alive := [x for x in children if _runs(x)]) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert children and not alive


def _runs(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
