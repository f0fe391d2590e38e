import numpy as np

from app.operations.recording.bench import rig_setup
from app.paths import resource
from tests.standins.firmware import PolarH10, VeritySense

pytest_plugins = ["tests.standins.fixtures"]


def test_the_live_page_says_what_it_is_waiting_for(bluez, operator):
    bluez.add(VeritySense(np.zeros((4, 100))))
    strap = bluez.add(PolarH10(np.zeros(100)))
    strap.starts_after_s = 600
    operator.window.connect_to(rig_setup(resource("rigs", "verity-sense-and-h10.toml")))
    live = operator.window.live
    operator.wait(lambda: "Polar H10: Waiting for the ECG to start" in live.alarm.text)
    assert live.alarm.property("kind") == "notice"
    bluez.do(strap.sampler.boot)
    operator.wait(lambda: not live.alarm.text)
