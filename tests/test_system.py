"""What Windows and macOS need, tried anywhere by acting as their documentation says they do."""

import errno
import os
import sys
import types

import pytest

import ogive as og
from ogive._command.main import main
from ogive._runtime import system


@pytest.fixture
def windows(monkeypatch, tmp_path):
    monkeypatch.setattr(system, "WINDOWS", True)
    monkeypatch.setattr(system, "_PAUSES", [0] * 5)
    monkeypatch.chdir(tmp_path)


def agent_of(*values):
    agent = og.IQAgent()
    agent.add(values)
    return agent


def hold(monkeypatch, times):
    replace, left = os.replace, iter(range(times))

    def held(*names):
        if next(left, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(*names)

    monkeypatch.setattr(os, "replace", held)


def test_save_waits_for_a_reader_but_not_for_ever(windows, monkeypatch):
    hold(monkeypatch, 5)
    agent_of(1).save("saved")
    hold(monkeypatch, 6)
    with pytest.raises(PermissionError, match="saved"):
        agent_of(1, 2).save("saved")
    assert (os.listdir(), og.IQAgent.load("saved").count) == (["saved"], 1)


def test_wildcards_are_expanded_in_order_and_brackets_are_plain(windows, tmp_path, capsys):
    for name, text in ("b[1].txt", "2\n"), ("a[1].txt", "1\n"), ("a1.txt", "3\n"):
        (tmp_path / name).write_text(text)
    assert system.expanded("?[1].*") == ["a[1].txt", "b[1].txt"]
    assert main(["summary", "-p", "0.5", "*.txt", "--json"]) == 0
    assert '"count": 3' in capsys.readouterr().out
    assert main(["summary", "*.csv"]) == main(["summary", "*.txt", "--save", "a1.txt"]) == 1
    notes = capsys.readouterr().err
    assert "no file matches *.csv" in notes
    assert "would overwrite the input" in notes


def test_other_systems_leave_wildcards_to_the_shell(monkeypatch):
    monkeypatch.setattr(system, "WINDOWS", False)
    assert system.expanded("*") == ["*"]


@pytest.mark.parametrize(("code", "status"), [(errno.EINVAL, 141), (errno.ENOSPC, 1)])
def test_a_closed_pipe_ends_the_command_quietly(windows, code, status, monkeypatch, capsys):
    def refuse(_):
        raise OSError(code, os.strerror(code))

    agent_of(1).save("saved")
    monkeypatch.setattr(sys.stdout, "writelines", refuse)
    assert main(["show", "saved"]) == status
    assert ("standard output" in capsys.readouterr().err) == (status == 1)


@pytest.mark.parametrize("able", [True, False])
def test_macos_empties_the_drive_s_cache_where_it_can(able, monkeypatch):
    calls = []

    def fcntl(descriptor, request):
        calls.append(request)
        if not able:
            raise OSError(errno.ENOTSUP, "Operation not supported")

    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "fcntl", types.SimpleNamespace(fcntl=fcntl, F_FULLFSYNC=51))
        patch.setattr(os, "fsync", lambda _: calls.append("fsync"))
        patch.setattr(sys, "platform", "darwin")
        system.flush_to_disk(3)
    assert calls == ([51] if able else [51, "fsync"])
