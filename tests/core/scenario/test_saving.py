"""Saving a scenario loses nothing that was there."""

import errno
import os
import stat

import pytest

from rpa_core import InputError, load_scenario, save_scenario

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("rates.csv", b"age,survival\n0,0.2\n"),
        ("rates.xlsx", b"PK\x03\x04\xff\xfe"),
        ("table-renamed.toml", b"age,survival\n0,0.2\n"),
        ("another-program.toml", b'format = 1\ncolour = "red"\n'),
        ("notes.md", b"Begin the file with:\nformat = 1\n[model]\n"),
    ],
)
def test_a_file_of_another_kind_is_left_alone(shiner, tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match="is not a scenario file"):
        save_scenario(shiner, tmp_path / name)
    assert (tmp_path / name).read_bytes() == content


@pytest.mark.parametrize("name", ["a.toml", "no-ending", "a" * 250])
def test_an_empty_file_or_an_earlier_scenario_is_replaced(shiner, redhorse, tmp_path, name):
    (tmp_path / name).touch()
    for scenario in (shiner, redhorse):
        save_scenario(scenario, tmp_path / name)
        assert load_scenario(tmp_path / name) == scenario
    assert list(tmp_path.iterdir()) == [tmp_path / name]


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "No space"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(
    shiner, redhorse, tmp_path, monkeypatch, failure, raised
):
    def fail(_descriptor):
        raise failure

    save_scenario(shiner, tmp_path / "a.toml")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        save_scenario(redhorse, tmp_path / "a.toml")
    assert load_scenario(tmp_path / "a.toml") == shiner
    assert list(tmp_path.iterdir()) == [tmp_path / "a.toml"]


@posix
def test_a_link_is_followed_and_permissions_are_kept(shiner, redhorse, tmp_path):
    real, link = tmp_path / "real.toml", tmp_path / "link.toml"
    link.symlink_to(real)
    save_scenario(shiner, link)
    real.chmod(0o640)
    save_scenario(redhorse, link)
    assert link.is_symlink()
    assert load_scenario(real) == redhorse
    assert stat.S_IMODE(real.stat().st_mode) == 0o640


def test_a_read_only_file_is_refused(shiner, redhorse, tmp_path, monkeypatch):
    save_scenario(shiner, tmp_path / "a.toml")
    # In place of chmod, which doesn't bind an administrator.
    monkeypatch.setattr(os, "access", lambda path, _mode: path.is_dir())
    with pytest.raises(InputError, match="read-only"):
        save_scenario(redhorse, tmp_path / "a.toml")
    assert load_scenario(tmp_path / "a.toml") == shiner


@posix
def test_a_pipe_is_written_to_and_stays_a_pipe(shiner, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with os.fdopen(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        save_scenario(shiner, tmp_path / "pipe")
        assert reader.read().startswith(b"format = 2")
    assert (tmp_path / "pipe").is_fifo()
