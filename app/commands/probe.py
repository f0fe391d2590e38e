"""Work out an unknown sensor's packet, and write a rig that records it."""

import argparse
import re
import sys
from pathlib import Path

from app.commands.console import progress_bar
from app.text import tr

_ADDRESS = re.compile(r"[0-9A-F]{2}(:[0-9A-F]{2}){5}|[0-9A-F]{8}(-[0-9A-F]{4}){3}-[0-9A-F]{12}", re.IGNORECASE)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    link = parser.add_mutually_exclusive_group(required=True)
    link.add_argument("--port", type=_not_empty, help=tr("a serial port, such as COM3"))
    link.add_argument(
        "--bluetooth", type=_not_empty, metavar="NAME", help=tr("a Bluetooth name, its start, or an address")
    )
    parser.add_argument("--out", type=Path, required=True, metavar="RIG.toml", help=tr("the rig to write"))
    parser.add_argument("--baud", type=int, help=tr("try only this baud rate"))
    parser.add_argument("--start-command", metavar="BYTES", help=tr("send this first: hex, or text:START\\n"))
    parser.add_argument("--reading", type=int, choices=(1, 2), help=tr("which to take where two readings fit"))
    parser.add_argument("--force", action="store_true", help=tr("replace the rig if it exists"))


def _not_empty(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError(tr("this cannot be empty"))
    return text


def run(args: argparse.Namespace) -> int:
    from app.acquisition.fields import FieldError
    from app.acquisition.rig import Rig, save_rig
    from app.acquisition.wording import choice_text
    from app.errors import DeviceError
    from app.operations.recording.probing import SensorProbe
    from app.session.files import refuse_existing

    if args.bluetooth and args.baud:
        raise argparse.ArgumentTypeError(tr("--baud goes with --port"))
    refuse_existing(args.out, args.force)
    key = "port" if args.port else "address" if _ADDRESS.fullmatch(args.bluetooth) else "advertised_name"
    try:
        probe = SensorProbe({key: args.port or args.bluetooth, "baud": args.baud, "start_command": args.start_command})
    except FieldError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    try:
        with progress_bar(tr("Listening…")) as progress:
            proposals = probe.work_out(progress)
    finally:
        probe.stop()
    listed = [
        f"\n  {number}. {each.summary} "
        + tr("Values near {levels}.", levels=", ".join(f"{level:.7g}" for level in each.levels))
        for number, each in enumerate(proposals, 1)
    ]
    if not (proposals[0].preferred or args.reading):
        text = tr("Two readings fit. Choose with --reading, or compare their traces in the window's Add a sensor.")
        raise DeviceError(text + "".join(listed))
    proposal = proposals[min(args.reading or 1, len(proposals)) - 1]
    save_rig(Rig(name=proposal.device.name, devices=(proposal.device,)), args.out, args.force)
    print("".join(letter if letter.isprintable() else "?" for letter in proposal.summary))
    for channel in getattr(proposal.device, "channels", ()):
        print(f"  {channel.name}: {choice_text(channel.role)}", *[tr("(upside down)")] * (channel.polarity < 0))
    for note in proposal.notes:
        print(note, file=sys.stderr)
    if len(proposals) > 1 and not args.reading:
        text = tr("The first of these readings is assumed. If your firmware sends the second, use --reading 2.")
        print(text + "".join(listed), file=sys.stderr)
    print(tr("Wrote {path}. The roles and polarities are guesses: check them.", path=args.out))
    return 0
