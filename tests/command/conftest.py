import json
from typing import NamedTuple

import pytest

from ogive._command.main import main


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run the command in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: Run(main(arguments), *capsys.readouterr())


@pytest.fixture
def summary(command, tmp_path):
    """Summarise text or bytes as JSON."""

    def run(content, *options):
        (tmp_path / "data").write_bytes(content.encode() if isinstance(content, str) else content)
        return command("summary", "data", "--json", *options)

    return run
