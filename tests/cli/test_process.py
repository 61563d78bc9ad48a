"""What only a real process shows."""

import os
import subprocess
import sys

import pytest

from framecli.cli.group import COMMANDS

FRAMECLI = [sys.executable, "-m", "framecli"]


def test_help_loads_no_numpy():
    script = (
        "import sys; from framecli.cli import main\n"
        f"for command in [[]] + [[name] for name in {list(COMMANDS)}]:\n"
        "    main([*command, '--help'], standalone_mode=False)\n"
        "assert 'numpy' not in sys.modules"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.count("Example") == len(COMMANDS) + 1


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    result = subprocess.run([*FRAMECLI, "new"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, b"")


def test_ctrl_c_ends_quietly_and_leaves_no_draft(run, deck, monkeypatch):
    def interrupt(*args):
        raise KeyboardInterrupt

    name = deck()
    monkeypatch.setattr("pathlib.Path.replace", interrupt)
    result = run("solve", name, "-o", "out.txt")
    assert (result.exit_code, result.output, os.listdir()) == (130, "", [name])


def test_a_terminal_that_is_not_utf8(deck):
    environment = {**os.environ, "PYTHONIOENCODING": "latin-1"}
    result = subprocess.run([*FRAMECLI, "solve", deck(AB="Ø梁")], capture_output=True, env=environment)
    assert result.returncode == 0
    assert "Ø\\u6881" in result.stdout.decode("latin-1")


@pytest.mark.parametrize(("typed", "meant"), [("slove", "solve"), ("beam.yaml", "solve beam.yaml")])
def test_an_unknown_command_gets_a_hint(run, deck, typed, meant):
    deck()
    assert f"'framecli {meant}'" in run(typed).stderr
