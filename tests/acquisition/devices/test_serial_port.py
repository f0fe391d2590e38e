import numpy as np
import pytest
import serial
from numpy.testing import assert_array_equal

from app.acquisition.devices import described, link
from tests.standins.firmware import Sampler, text_line

pytest_plugins = ["tests.standins.fixtures"]
COUNTS = np.random.default_rng(0).integers(0, 1024, (2, 3000))


def settings(port):
    return {
        "kind": "serial",
        "port": str(port),
        "rate_hz": 250,
        "start_command": "text:go\\n",
        "stop_command": "text:halt\\n",
        "packet": {"format": "text", "counter_column": 1},
        "channel": [{"name": "ear", "scale": 2, "offset": 1}, {"name": "finger"}],
    }


def test_lines_from_a_board_that_boots_slowly(serial_board, watch):
    board = serial_board(Sampler(COUNTS, 250, 1, text_line), deaf_s=0.6)
    board.sampler.lose = {20}
    witness = watch(**settings(board.port))
    expected = COUNTS[:, :101] * [[2.0], [1.0]] + [[1], [0]]
    expected[:, 20] = np.nan
    assert_array_equal(witness.samples(100), expected[:, 1:])  # the first line may have been joined midway
    witness.source.stop()
    witness.until(lambda: board.heard.endswith(b"halt\n"))


def test_unplugged_and_plugged_in_again(serial_board, watch):
    board = serial_board(Sampler(COUNTS, 250, 1, text_line))
    witness = watch(**settings(board.port))
    witness.samples(20)
    assert "was unplugged" in witness.alarm_after(board.unplug)
    assert "is not there" in witness.fault(1)
    board.plug()
    assert_array_equal(witness.samples(20, run=1)[1], COUNTS[1, 1:21])
    assert witness.reasons == ["unplugged"]


def test_a_silent_port_stays_open(serial_board, watch, monkeypatch):
    monkeypatch.setattr(link, "FIRST_DATA_S", 0.1)
    monkeypatch.setattr(described, "SILENCE_S", 0.1)
    board = serial_board(Sampler(COUNTS, 250, 1, text_line), start_command=None, deaf_s=0.6)
    witness = watch(**{**settings(board.port), "start_command": ""})
    witness.samples(20)
    assert (board.resets, witness.reasons) == (1, [])


def listed(monkeypatch, *ports):
    from serial.tools import list_ports
    from serial.tools.list_ports_common import ListPortInfo

    infos = [ListPortInfo(str(name)) for name, *_ in ports]
    for info, (_, description, vid) in zip(infos, ports, strict=True):
        info.description, info.vid, info.hwid = description, vid, "PCI"
    monkeypatch.setattr(list_ports, "comports", lambda: infos)


def test_the_usb_port_is_chosen_and_never_intel_amt(serial_board, watch, monkeypatch):
    amt = ("COM3", "Intel(R) Active Management Technology - SOL (COM3)", None)
    listed(monkeypatch, amt)
    witness = watch(**settings(""))
    assert "no USB serial port" in witness.fault()
    board = serial_board(Sampler(COUNTS, 250, 1, text_line))
    listed(monkeypatch, amt, ("COM1", "Communications Port", None), (board.port, "USB-SERIAL CH340", 0x1A86))
    witness.samples(5)


@pytest.mark.parametrize(
    ("cause", "words"),
    [
        ("PermissionError(13, '拒绝访问。', None, 5)", "open in another program"),
        ("FileNotFoundError(2, 'The system cannot find the file specified.', None, 2)", "is not there"),
        ("PermissionError(13, 'A device attached to the system is not functioning.', None, 31)", "does not respond"),
        ("OSError(22, 'The semaphore timeout period has expired.', None, 121)", "does not respond"),
        ("OSError(22, 'The parameter is incorrect.', None, 87)", "does not accept 115200 baud"),
    ],
)
def test_the_wording_of_windows(watch, monkeypatch, cause, words):
    def refuse(*_arguments, **_options):
        raise serial.SerialException(f"could not open port 'COM4': {cause}")

    monkeypatch.setattr(serial, "Serial", refuse)
    assert words in watch(**settings("COM4")).fault()


def test_a_port_in_use(serial_board, watch):
    board = serial_board(Sampler(COUNTS, 250, 1, text_line))
    watch(**settings(board.port)).samples(1)
    assert "open in another program" in watch(**settings(board.port)).fault()
