import subprocess
import sys
import threading
from pathlib import Path

import pytest
from click.testing import CliRunner

from framecli.cli import main

CANTILEVER = """\
title: Cantilever
units: {force: kN, length: m}
parameters: {L: 3, P: 10, EI: 2e4}
materials: {steel: {E: 2e8}}
sections: {beam: {material: steel, A: 0.01, I: EI/2e8}}
nodes: {A: [0, 0], B: [L, 0]}
members: {AB: [A, B, beam]}
supports: {A: fixed}
load_cases:
  tip: [{node: B, fy: -P}]
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs framecli in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FRAMECLI_DEBUG", "1")
    return lambda *args, **options: CliRunner().invoke(main, args, catch_exceptions=False, **options)


@pytest.fixture
def deck(run):
    """Writes the cantilever, with lines added and words changed."""

    def write(name="beam.yaml", extra="", **changes):
        text = CANTILEVER
        for old, new in changes.items():
            text = text.replace(old, new)
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text + extra, encoding="utf-8")
        return name

    return write


@pytest.fixture
def failing_checks(monkeypatch):
    monkeypatch.setattr("framecli.model.results.Checks.ok", False)


@pytest.fixture
def tabled_deck(deck):
    """Writes the cantilever with its nodes in a file beside it."""

    def write(name="beam.yaml", table="nodes.csv", length=3):
        deck(name, **{"{A: [0, 0], B: [L, 0]}": table})
        (Path(name).parent / table).write_text(f"name,x,y\nA,0,0\nB,{length},0\n")
        return name

    return write


@pytest.fixture
def start(run):
    """Starts a real framecli in a process group of its own, as a shell does."""
    processes = []

    def launch(*args, prelude="", **options):
        script = f"import signal; signal.signal(2, signal.default_int_handler)\n{prelude}\n"
        script += "from framecli.cli import main; main(prog_name='framecli')"
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
        command = [sys.executable, "-c", script, *args]
        processes.append(subprocess.Popen(command, start_new_session=True, **options))
        deadline = threading.Timer(60, processes[-1].kill)  # so that a fault fails a test, not hangs it
        deadline.daemon = True
        deadline.start()
        deadlines.append(deadline)
        return processes[-1]

    deadlines = []
    yield launch
    for process, deadline in zip(processes, deadlines, strict=True):
        deadline.cancel()
        process.kill()
        process.wait()
