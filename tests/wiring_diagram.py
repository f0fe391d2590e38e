"""The manual's wiring diagram, drawn from the shipped rig for the USB-6008."""

from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch

from app.paths import resource
from app.session.toml_file import read_toml

SENSORS = {
    "ppg_blue": "Blue PPG, 470 nm",
    "ppg_ir": "Infrared PPG, 940 nm",
    "ppg_finger": "Finger clip",
    "ecg": "ECG amplifier with\nmedical-grade isolation",
}
SIGNAL, RETURN, DANGER, PALE = "#0067a5", "#444c58", "#b84200", "#eef3f8"


def draw_wiring(path):
    [device] = read_toml(resource("rigs", "dual-wavelength.toml"))["device"]
    figure = Figure((10, 5.6), dpi=100)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, 100), ylim=(0, 56))
    axes.axis("off")

    def text(x, y, words, align="center", **style):
        axes.text(x, y, words, ha=align, va="center", **{"size": 10, **style})

    def box(x, y, width, height, words="", edge=RETURN):
        axes.add_patch(FancyBboxPatch((x, y), width, height, "round,pad=0,rounding_size=0.8", fc=PALE, ec=edge))
        text(x + width / 2, y + height / 2, words)

    box(2, 13, 9, 37, "Subject")
    box(58, 13, 24, 37)
    box(89, 27, 10, 9, "Computer")
    text(70, 52, "NI USB-6008 (not isolated)", weight="bold")
    axes.plot((82, 89), (31.5, 31.5), color=RETURN, lw=3)
    text(85.5, 33.3, "USB")
    for index, channel in enumerate(device["channel"]):
        y, number, is_ecg = 45 - 9 * index, int(channel["input"].removeprefix("ai")), channel["role"] == "ecg"
        box(23, y - 3.5, 21, 7, SENSORS[channel["role"]], DANGER if is_ecg else RETURN)
        axes.plot((11, 23), (y, y), color=DANGER if is_ecg else RETURN, ls="-" if is_ecg else ":")
        text(17, y + 1.5, "electrodes" if is_ecg else "light", size=9)
        wires = (
            ("signal", f"AI {number}", SIGNAL, "-"),
            ("return", f"GND  (differential: AI {number + 4})", RETURN, "--"),
        )
        for at, (wire, terminal, colour, stroke) in zip((y + 1.7, y - 1.7), wires, strict=True):
            axes.plot((44, 58), (at, at), color=colour, ls=stroke, marker="o", markevery=[1])
            text(51, at + 1.1, wire, size=9, color=colour)
            text(59.5, at, terminal, "left", color=colour)
    warning = "Never wire body electrodes to the DAQ. Its ground is the computer's."
    text(50, 8.5, warning, color=DANGER, weight="bold", size=12)
    text(50, 5, "Only an amplifier with medical-grade isolation may stand between the subject and the ECG input.")
    text(50, 2.2, f'The shipped rig has wiring = "{device["wiring"]}": every return goes to GND.')
    figure.savefig(path)
