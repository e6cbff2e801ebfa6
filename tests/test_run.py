import sys
from pathlib import Path
from unittest.mock import MagicMock

import pytest

import run


@pytest.mark.parametrize(
    ("depth", "is_allowed", "is_refused"), [(20, 0, False), (150, 0, True), (150, 1, False)]
)
def test_windows_refuses_a_deep_folder_unless_it_allows_long_paths(
    monkeypatch, depth, is_allowed, is_refused
):
    monkeypatch.setitem(sys.modules, "winreg", MagicMock(QueryValueEx=lambda *_: (is_allowed, 4)))
    monkeypatch.setattr(run, "sys", MagicMock(platform="win32"))
    monkeypatch.setattr(run, "ENVIRONMENT", Path("x" * depth))
    assert run.is_too_deep() == is_refused
