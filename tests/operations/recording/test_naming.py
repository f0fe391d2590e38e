import json
import re
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.errors import InputError
from app.operations.recording.naming import DEFAULT_TEMPLATE, file_name, next_subject
from app.operations.recording.preferences import Preferences
from app.paths import state_folder

NOW = datetime(2026, 3, 1, 15, 4, 5)


@given(st.text(), st.text())
def test_any_typed_text_makes_a_legal_name(subject, protocol):
    name = file_name("{subject}{protocol}", NOW, subject, protocol)
    assert not re.search(r'[<>:"/\\|?*\x00-\x1f]|^[.\- ]|\.\.', name)
    assert len(name.encode()) < 200


@pytest.mark.parametrize(
    ("template", "subject", "name"),
    [
        (DEFAULT_TEMPLATE, "张三", "张三_2026-03-01_150405.h5"),
        ("{subject}", "../../x", "x.h5"),
        ("{subject}", "con", "_con.h5"),
        ("{subject}.h5", "{date}", "{date}.h5"),
        ("{subject}", "", "session.h5"),
    ],
)
def test_names(template, subject, name):
    assert file_name(template, NOW, subject) == name


def test_an_unknown_field_is_named():
    with pytest.raises(InputError, match="patient"):
        file_name("{patient}", NOW)


def test_next_subject():
    assert [next_subject(code) for code in ("S09", "2026-P7b", "Li")] == ["S10", "2026-P8b", ""]


def test_damaged_settings_fall_back_one_by_one():
    stored = {"rater": "张", "window_s": 20, "recent": [3], "theme": 5, "from_the_future": 1}
    (state_folder() / "settings.json").write_text(json.dumps(stored), encoding="utf-8")
    assert Preferences.load() == Preferences(rater="张", window_s=20.0)
    (state_folder() / "settings.json").write_text("[", encoding="utf-8")
    assert Preferences.load() == Preferences()
