import json
import os
import signal
import sys
import time
from pathlib import Path

import pytest

from framecli import api

forks = pytest.mark.skipif(
    sys.platform != "linux", reason="needs forked workers, which inherit the test's patches"
)
TIP = "cases.tip.reactions.A.mz"


def seen(result):
    return result.exit_code, result.stdout_bytes, result.stderr_bytes


@pytest.fixture
def mixed(deck, tabled_deck):
    good = "expect: {cases: {tip: {reactions: {A: {mz: 30}}}}}"
    decks = [deck("a.yaml", good), deck("loose.yaml", fixed="pinned"), deck("typo.yaml", fixed="fixd")]
    return [*decks, "absent.yaml", tabled_deck("t/b.yaml"), deck("c.yaml", good, **{"L: 3": "L: 4"})]


@pytest.fixture
def before_solving(monkeypatch):
    def patch(action):
        solve = api.solve
        monkeypatch.setattr(api, "solve", lambda model, **options: action(model) or solve(model, **options))

    return patch


@pytest.mark.parametrize(
    "command", [["solve"], ["solve", "--format", "json"], ["solve", "--pick", TIP], ["check"], ["validate"]]
)
def test_a_parallel_run_is_a_serial_run(run, mixed, command):
    serial = run(*command, *mixed, "-j", "1")
    assert serial.exit_code >= 2
    assert seen(run(*command, *mixed, "-j", "3")) == seen(serial)


def test_workers_that_are_spawned(run, mixed, monkeypatch):
    monkeypatch.setattr("framecli.cli.batch.pool.START_METHOD", "spawn")
    assert seen(run("validate", *mixed, "-j2")) == seen(run("validate", *mixed))


@forks
def test_the_order_holds_when_the_first_deck_ends_last(run, deck, before_solving):
    def wait_for_the_last(model):
        Path(model.title).write_text(str(os.getpid()))
        while model.title == "a" and not Path("c").exists():
            time.sleep(0.01)

    before_solving(wait_for_the_last)
    result = run("solve", *(deck(f"{n}.yaml", Cantilever=n) for n in "abc"), "-j2", "--format", "json")
    assert [document["title"] for document in json.loads(result.stdout)] == ["a", "b", "c"]
    assert len({Path(name).read_text() for name in "abc"} - {str(os.getpid())}) == 2


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def exhaust():
    raise MemoryError("it needs 99 GB")


@forks
@pytest.mark.parametrize(
    ("fault", "reason"), [(die, "died"), (exhaust, "memory for this model: it needs 99")]
)
def test_a_lost_worker_costs_only_its_deck(run, deck, before_solving, fault, reason):
    before_solving(lambda model: model.nodes.xyz.max() in (2, 3) and fault())
    result = run("solve", deck(), "--sweep", "L=1:6:1", "--pick", TIP, "-j2", "--format", "json")
    rows = json.loads(result.stdout)
    assert [row["values"][TIP] for row in rows] == pytest.approx([10, None, None, 40, 50, 60])
    assert (result.exit_code, reason in rows[1]["errors"][0]) == (2, True)


@forks
def test_a_deck_that_ran_out_of_memory_in_company_is_run_again(run, deck, before_solving):
    def die_once(model):
        if model.title == "b" and not Path("died").exists():
            Path("died").touch()
            die()

    before_solving(die_once)
    result = run("solve", *(deck(f"{name}.yaml", Cantilever=name) for name in "abc"), "-j2")
    assert (result.exit_code, result.stderr, Path("died").exists()) == (0, "", True)


@pytest.mark.parametrize("target", ["framecli.deck.reader.read_bytes", "framecli.cli.terminal.show"])
def test_memory_running_out_is_status_2(run, deck, monkeypatch, target):
    monkeypatch.setattr(target, lambda *args, **options: exhaust())
    result = run("solve", deck())
    assert (result.exit_code, "not enough memory" in result.stderr) == (2, True)


STALL = """
import os, time, framecli.cli.solve_job as module
def stall(*args):
    os.write(1, f"{os.environ['OPENBLAS_NUM_THREADS']}\\n".encode())
    time.sleep(100)
module.SolveJob.work, module.SolveJob.modules = stall, ()
"""


@forks
@pytest.mark.parametrize(("send", "number", "status"), [("killpg", 2, 130), ("kill", 9, -9)])
def test_no_worker_outlives_the_command(start, deck, monkeypatch, send, number, status):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    process = start("solve", deck("a.yaml"), deck("b.yaml"), "-j2", prelude=STALL)
    assert [process.stdout.readline() for _ in range(2)] == ["1\n", "1\n"]
    getattr(os, send)(process.pid, number)
    # The pipes close only when every worker has gone.
    assert process.communicate(timeout=30) == ("", "")
    assert process.returncode == status


@pytest.mark.parametrize("workers", ["1", "2"])
def test_timings_go_to_standard_error(run, deck, workers):
    decks = deck("a.yaml"), deck("b.yaml")
    result = run("solve", *decks, "-j", workers, "--timings")
    assert result.stdout == run("solve", *decks).stdout
    stages = {line.split()[1] for line in result.stderr.splitlines()}
    assert stages >= {"start", "read", "build", "solve", "write", "total"}


SLOW_BUILD = """
import time, framecli.builder as builder, framecli.cli.meter as meter, framecli.cli.terminal as terminal
meter.DELAY, drawn, status, build = 0, [], terminal.status, builder.build
terminal.status = lambda text: (status(text), drawn.append(text))
def slow_build(*args):
    while "1 of 2 runs done; build" not in "".join(drawn) and args[0].file == "b.yaml":
        time.sleep(0.01)
    return build(*args)
builder.build = slow_build
"""


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_progress_on_a_terminal_is_wiped(start, deck, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    ours, theirs = os.openpty()
    process = start("validate", deck("a.yaml"), deck("b.yaml"), prelude=SLOW_BUILD, stderr=theirs)
    assert process.communicate()[0].count(": ok: ") == 2
    drawn = os.read(ours, 10**6).decode().split("\r")
    os.close(ours), os.close(theirs)
    assert any(line.endswith("1 of 2 runs done; build") for line in drawn)
    assert (drawn[-2].strip(), len(drawn[-2]), drawn[-1]) == ("", len(drawn[-3]), "")


def test_no_progress_when_piped(run, deck, monkeypatch, before_solving):
    monkeypatch.setattr("framecli.cli.meter.DELAY", 0)
    monkeypatch.setattr("framecli.cli.terminal.status", (drawn := []).append)
    before_solving(lambda model: time.sleep(0.02))
    assert (run("solve", deck()).stderr, drawn) == ("", [])


@pytest.mark.parametrize(
    "command",
    [
        ["solve", "b.yaml", "-o", "a.txt"],
        ["solve", "b.yaml", "-o", "link.txt"],
        ["solve", "a.yaml", "b.yaml", "-o", "./"],
        ["solve", "b.yaml", "--set", "absent=1", "--pick", TIP, "-o", "a.txt"],
        ["solve", "b.yaml", "--pick", TIP, "-o", "link.txt"],
        ["solve", "a.yaml", "--sweep", "a.txt", "--pick", TIP, "-o", "a.txt"],
        ["check", "b.yaml", "--junit", "a.txt"],
    ],
)
def test_a_table_is_never_overwritten(run, deck, tabled_deck, command):
    deck("a.yaml"), tabled_deck("b.yaml", "a.txt")
    Path("link.txt").symlink_to("a.txt")
    before = Path("a.txt").read_text()
    result = run(*command)
    assert (result.exit_code, "would be overwritten" in result.stderr) == (2, True)
    assert Path("a.txt").read_text() == before


def test_a_file_whose_name_a_repeat_builds_is_never_overwritten(run, deck):
    """The first deck's report would be written before the second had read its record."""
    history = "{type: time_history, dt: 0.1, duration: 1, ground: [{direction: y, function: r<i>.txt}]}"
    deck("z.yaml", f"repeat: [{{for: {{i: 1..2}}, analyses: {{h<i>: {history}}}}}]\n")
    deck("r2.yaml"), deck("r3.yaml")
    for name in ("r1.txt", "r2.txt", "r3.txt"):
        Path(name).write_text("0 0\n1 1\n")
    assert "would be overwritten" in run("solve", "r2.yaml", "z.yaml", "-j", "1", "-o", "./").stderr
    assert Path("r2.txt").read_text() == "0 0\n1 1\n"
    assert "would be overwritten" not in run("solve", "r3.yaml", "z.yaml", "-j", "1", "-o", "./").stderr


def test_naming_an_output_in_words_is_no_clash(run, deck):
    name = deck(extra="# gives beam.txt\n", Cantilever="beam.txt")
    assert [run("solve", name, "-o", "beam.txt").exit_code for _ in range(2)] == [0, 0]


@pytest.mark.parametrize("command", ["solve", "check"])
def test_the_hint_on_speed_is_given_once(run, deck, monkeypatch, command):
    monkeypatch.setattr(
        "framecli.solver.linear.factorisation.speed_hint", lambda unknowns: f"{unknowns} is slow"
    )
    result = run(command, deck("a.yaml"), deck("b.yaml"))
    assert (result.stderr, "slow" in result.stdout) == ("note: 3 is slow\n", False)
