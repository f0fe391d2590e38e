import numpy as np
from numpy.testing import assert_array_equal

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


def test_a_port_in_use(serial_board, watch):
    board = serial_board(Sampler(COUNTS, 250, 1, text_line))
    watch(**settings(board.port)).samples(1)
    assert "open in another program" in watch(**settings(board.port)).fault()
