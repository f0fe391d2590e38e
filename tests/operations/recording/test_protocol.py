import pytest

from app.errors import InputError
from app.operations.recording.protocol import PlannedStep, Protocol, ProtocolRun, load_protocol, shipped_protocols
from app.session.model import Session

PLAN = Protocol("p", (PlannedStep("a", "", 10), PlannedStep("b", "", None), PlannedStep("c", "", 5)))


def test_four_protocols_ship():
    lengths_s = {path.stem: load_protocol(path).planned_s for path in shipped_protocols()}
    assert lengths_s == {"bed-bcg": 300, "dual-wavelength": 300, "ear-finger": 600, "wrist-baseline": 900}


def test_repeats_skips_and_redos_are_all_on_record():
    session = Session({})
    run = ProtocolRun(PLAN, lambda change: change.apply(session))
    run.repeat(4)
    run.tick(15)
    run.redo_previous(16)
    run.tick(100)
    run.skip(101)
    run.stop(103)
    assert sorted((x.start_s, x.end_s, x.name, x.take, x.outcome) for x in session.steps.values()) == [
        (0, 4, "a", 1, "repeated"),
        (4, 14, "a", 2, "repeated"),
        (14, 16, "b", 1, "repeated"),
        (16, 26, "a", 3, "done"),
        (26, 101, "b", 2, "skipped"),
        (101, 103, "c", 1, "interrupted"),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_a_protocol_saved_by_notepad(tmp_path, caplog, encoding):
    text = '[[step]]\r\nname\u3000= "静坐"\r\ninstruction = "请保持安静，正常呼吸。"\r\n'
    (tmp_path / "p.toml").write_bytes(text.encode(encoding))
    assert load_protocol(tmp_path / "p.toml").steps == (PlannedStep("静坐", "请保持安静，正常呼吸。", None),)
    assert ("save it as UTF-8" in caplog.text) == (encoding == "gbk")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name = ", "not valid TOML"),
        ('name = "x"', "no steps"),
        ('[[step]]\nname = "a"\nsecs = 3', "step 1: secs is not a field"),
        ('[[step]]\nname = "a"\nseconds = nan', "step 1: seconds"),
        ("[[step]]\nseconds = 3", "step 1: name"),
    ],
)
def test_errors_name_the_field(tmp_path, text, words):
    (tmp_path / "p.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=words):
        load_protocol(tmp_path / "p.toml")
