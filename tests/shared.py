"""Access to the real recordings kept beside the checkout."""

from pathlib import Path

import numpy as np
import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the real recordings in ../shared are absent")


def corpus_record(dataset, name):
    with np.load(SHARED / "corpus" / dataset / f"{name}.npz") as stored:
        return dict(stored)
