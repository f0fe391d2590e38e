import numpy as np
import pytest
from numpy.testing import assert_array_equal

from app.acquisition.devices import daq as driver

pytest_plugins = ["tests.standins.fixtures"]
VOLTS = np.random.default_rng(0).uniform(-5, 5, (8, 5000))
DIFFERENTIAL, RSE = 10106, 10083


def settings(*inputs, **changes):
    channels = [{"name": terminal, "input": terminal} for terminal in inputs or ["ai0"]]
    return {"kind": "daq", "rate_hz": 1000, "channel": channels, **changes}


def test_reads_the_chosen_inputs_and_the_true_rate(daq, watch):
    daq.play(VOLTS)
    witness = watch(**settings("ai3", "ai0", rate_hz=1100, wiring="differential", range_v=5))
    assert_array_equal(witness.samples(300), VOLTS[[3, 0], :300])
    assert witness.learnt == {"device": "Dev1", "product": "USB-6008", "rate_hz": 24e6 / 21818}
    assert (daq["wiring"], daq["range_v"]) == (DIFFERENTIAL, 5)
    witness.source.stop()
    assert (daq["open_tasks"], witness.faults) == (0, [])


def test_the_wiring_is_never_left_to_the_driver(daq, watch):
    watch(**settings()).samples(1)
    assert daq["wiring"] == RSE


@pytest.mark.parametrize(
    ("variable", "value", "healthy", "message", "reason"),
    [
        ("plugged", 0, 1, "unplugged", "unplugged"),
        ("next_read_error", -200279, 0, "overran", "overrun"),
        ("next_read_error", -50405, 0, "lost power", "unplugged"),
        ("next_read_error", -123456, 0, "-123456: Said by the stand-in", "error"),
    ],
)
def test_a_fault_raises_the_alarm_and_reconnects(daq, watch, variable, value, healthy, message, reason):
    daq.play(VOLTS)
    witness = watch(**settings())
    witness.samples(100)
    assert message in witness.alarm_after(lambda: daq.__setitem__(variable, value))
    daq[variable] = healthy
    assert_array_equal(witness.samples(100, run=1), VOLTS[:1, :100])
    assert (witness.reasons, daq["open_tasks"]) == ([reason], 1)


@pytest.mark.parametrize("lasting", [False, True])
def test_a_silent_task_is_kept_for_its_backlog_and_only_later_replaced(daq, watch, monkeypatch, lasting):
    monkeypatch.setattr(driver, "READ_TIMEOUT_S", 0.1)
    monkeypatch.setattr(driver, "PATIENCE_S", 0.2 if lasting else 60)
    daq.play(VOLTS)
    witness = watch(**settings())
    witness.samples(50)
    assert "stopped sending" in witness.alarm_after(lambda: daq.__setitem__("silent", 1))
    witness.until(lambda: witness.reasons or not lasting)
    count = 50 if lasting else 50 * len(witness.runs[0]) + 200
    daq["silent"] = 0
    assert_array_equal(witness.samples(count, run=int(lasting)), VOLTS[:1].take(range(count), axis=1, mode="wrap"))
    assert witness.reasons == ["silent"] * lasting


def test_retries_back_off(daq, watch):
    daq["reserved"] = 1
    witness = watch(**settings())
    assert "Another program" in witness.fault(3)
    assert np.all(np.diff([time_s for time_s, _ in witness.faults[:4]]) >= [0.25, 0.5, 1])


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (settings("ai0", "ai1", "ai2", rate_hz=3400), "up to 3333 Hz"),
        (settings("ai4", wiring="differential"), "minus pins"),
        (settings("ai9"), "Check the inputs"),
        (settings(device="Dev2"), "choose from: Dev1 (USB-6008)"),
    ],
)
def test_impossible_settings_are_refused_before_starting(daq, watch, table, message):
    assert message in watch(**table).fault()
    assert daq["starts"] == 0


def test_another_model_has_its_own_limit(daq, watch):
    daq.become("USB-6211", 250_000)
    assert "up to 83333 Hz" in watch(**settings("ai0", "ai1", "ai2", rate_hz=90_000)).fault()
    assert watch(**settings("ai0", "ai1", rate_hz=20_000)).samples(2000).shape == (2, 2000)


def test_a_simulated_daq_is_never_chosen_automatically(daq, watch):
    daq["simulated"], daq["plugged"] = 1, 0
    witness = watch(**settings())
    assert "Only a simulated DAQ is listed: SimDev1 (USB-6008, simulated)" in witness.fault()
    daq["plugged"] = 1
    witness.samples(1)
    assert (witness.learnt["device"], "simulated" in witness.learnt) == ("Dev1", False)


def test_no_driver(no_daq_driver, watch):
    assert "Install it from ni.com" in watch(**settings()).fault()
