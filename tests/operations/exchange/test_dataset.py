from dataclasses import replace

import h5py
import numpy as np
import pytest

from app.errors import InputError
from app.operations.exchange.dataset import DatasetOptions, export_dataset
from app.session.annotations import Label
from app.session.store import write_session
from tests.sessions import session_of


@pytest.fixture
def study(tmp_path):
    folder = tmp_path / "study"
    for subject, rate_hz in (("Quentin", 1000), ("Ophelia", 100)):
        time_s = np.arange(30 * rate_hz) / rate_hz
        ppg = np.sin(time_s) + (rate_hz > 500) * np.sin(2 * np.pi * 251 * time_s)  # would alias to 1 Hz
        ppg[(time_s > 7) & (time_s < 8)] = np.nan
        session = session_of(rate_hz, ppg=ppg, other=ppg)
        session.info = replace(session.info, subject=subject)
        session.add([Label(1, 9, "good", rater="Ann", grade=4), Label(9, 17, "good", "ppg", "Ann", 3)])
        session.add([Label(20, 26, "bad", "ppg", "Bo"), Label(26, 29, "unsure", rater="Bo")])
        write_session(session, folder / f"{subject}.h5")
    return folder


def test_windows_lie_within_one_verdict_and_outside_gaps(study, tmp_path):
    summary = export_dataset([study, study / "Quentin.h5"], tmp_path / "d.h5")
    assert (summary.windows, summary.sessions) == ({"good": 4, "bad": 2}, 2)
    with h5py.File(tmp_path / "d.h5") as file:
        assert file["windows"].shape == (6, 1250)
        assert file["start_s"][:].tolist() == [1, 11, 20] * 2
        assert file["label"].asstr()[:3].tolist() == ["good", "good", "bad"]
        assert file["grade"][:3].tolist() == [4, 3, -1]
        assert file["rater"].asstr()[:3].tolist() == ["Ann", "Ann", "Bo"]
        assert file["subject"].asstr()[::3].tolist() == ["Ophelia", "Quentin"]
        expected = np.sin(file["start_s"][:][:, None] + np.arange(1250) / file.attrs["rate_hz"])
        assert abs(file["windows"][:] - expected).max() < 0.005


def test_an_anonymous_dataset_of_one_rater(study, tmp_path):
    export_dataset([study], tmp_path / "d.h5", DatasetOptions(2, 1, 50, rater="Bo", anonymous=True))
    assert not any(name in (tmp_path / "d.h5").read_bytes() for name in (b"Quentin", b"Ophelia"))
    with h5py.File(tmp_path / "d.h5") as file:
        assert file["windows"].shape == (14, 100)
        assert set(file["subject"].asstr()[:]) == {"subject 1", "subject 2"}
        assert set(file["rater"].asstr()[:]) == {"rater 1"}


def test_no_windows_leave_no_file(study, tmp_path):
    with pytest.raises(InputError, match="No label covers"):
        export_dataset([study], tmp_path / "d.h5", DatasetOptions(window_s=25))
    assert [path.name for path in tmp_path.iterdir()] == ["study"]


def test_a_dataset_in_the_folder_is_not_taken_for_a_session(study):
    export_dataset([study], study / "dataset.h5")
    assert export_dataset([study], study / "dataset.h5", force=True).sessions == 2
