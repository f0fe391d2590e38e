"""Every real file gives the answer that independent readers found for it."""

import csv
import json

import numpy as np
import pytest

from app.operations.exchange.importing import Ambiguous, ImportOptions, import_file, open_any
from tests.shared import SHARED, needs_shared

FILES = SHARED / "files"
MANIFEST = FILES / "MANIFEST.tsv"
LINES = MANIFEST.read_text(encoding="utf-8").splitlines() if MANIFEST.exists() else []
FIELDS = ("channels", "units", "sample_rate_hz", "sample_count", "first_values", "last_value", "nan_count")


@needs_shared
@pytest.mark.parametrize(
    "row", list(csv.DictReader(LINES, delimiter="\t", quoting=csv.QUOTE_NONE)), ids=lambda row: row["file"]
)
def test_a_real_file_gives_the_manifests_answer(row, tmp_path):
    path, options = FILES / row["file"], ImportOptions()
    expected = [x for x in zip(*(json.loads(row[field]) for field in FIELDS), strict=True) if x[3] and x[1] != "string"]
    if expected[0][2] is None and path.suffix == ".csv":
        with pytest.raises(Ambiguous, match="sample rate"):
            open_any(path)
        options = ImportOptions(rate_hz=100)
    import_file(path, tmp_path / "session.h5", options)
    with open_any(tmp_path / "session.h5") as session:
        for channel, (name, unit, rate_hz, count, first, last, invalid) in zip(
            session.channels.values(), expected, strict=True
        ):
            samples = channel.samples[:]
            assert name.endswith(channel.name.replace("CH1", "")) or name == "(no header)"
            assert channel.info.unit == unit or channel.info.unit in name
            assert channel.rate_hz == pytest.approx(rate_hz or channel.rate_hz, rel=1e-5)
            assert np.isfinite(samples).sum() == count - invalid
            assert len(samples) == count or "gaps" in row["notes"]
            assert [*samples[:3], samples[-1]] == pytest.approx([*first, last], rel=1e-7)


@needs_shared
def test_what_the_manifest_notes():
    gapped = open_any(FILES / "csv/synthetic_ppgdex_verity_gapped.txt").channels["channel 0"]
    assert [gap[:2] for gap in gapped.gaps()] == [(1620, 1620 + 810), (2835 + 810, 2835 + 810 + 540)]
    uneven = open_any(FILES / "lvm/with_comments.lvm")
    assert uneven.channels["Volume (ml)"].time_s([0, 1, 2]) == pytest.approx([0, 0.328878, 1.208397])
    assert next(iter(uneven.markers.values())).text == "LOST COMMUNICATION"
    assert [(round(x.time_s, 6), x.text) for x in open_any(FILES / "xdf/minimal.xdf").markers.values()][1] == (
        0.2,
        "Hello",
    )
    assert (19.614, "Deep Breath 3") in [
        (x.time_s, x.text) for x in open_any(FILES / "acq/physio-5.0.1-c.acq").markers.values()
    ]
