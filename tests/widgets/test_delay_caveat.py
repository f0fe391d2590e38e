import numpy as np

from app.session.channel import Channel, ChannelInfo, Clock
from app.session.model import Session, SessionInfo
from app.widgets.review.dialogs import ChannelDialog


def test_the_delay_dialog_says_how_well_two_devices_are_timed(qtbot):
    devices = {"ecg": "DAQ", "ppg_finger": "DAQ", "bcg": "Bed"}
    channels = {x: Channel(ChannelInfo(x, x, device=devices[x]), np.zeros(9), Clock.uniform(250)) for x in devices}
    timing = {"DAQ": {"uncertainty_s": 0.001}, "Bed": {"uncertainty_s": 0.0025}}
    dialog = ChannelDialog(Session(channels, SessionInfo(details={"timing": timing})), None, None)
    qtbot.addWidget(dialog)
    assert "±3.5 ms" in dialog.caveat.text()
    assert "has not been measured" in dialog.caveat.text()
    dialog.fields["bcg"][2].setValue(20)
    assert "has not been measured" not in dialog.caveat.text()
    dialog.late.setCurrentIndex(1)
    assert not dialog.caveat.text()
