import errno

import pytest

from wearlab import files
from wearlab.cli.main import main
from wrist_study import write_wrist_study


@pytest.mark.parametrize("command", ["run", "check"])
def test_a_read_only_folder_gets_a_message(command, tmp_path, monkeypatch, capsys):
    def refuse(dir):  # a mode would not stop a test that runs as root
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.chdir(write_wrist_study(tmp_path, people=["A"]))
    monkeypatch.setattr(files, "TemporaryFile", refuse)
    assert main([command]) == 2
    assert f"{tmp_path}: wearlab cannot write in this folder" in capsys.readouterr().err
