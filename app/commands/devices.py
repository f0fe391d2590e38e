"""List the attached instruments, and say what is missing."""

import argparse

from app.text import tr

LONGEST_SCAN_S = 120


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seconds", type=_seconds, metavar="N", help=tr("how long to listen for Bluetooth devices"))


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) <= LONGEST_SCAN_S:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(tr("give a number of seconds above 0 and up to {most}", most=LONGEST_SCAN_S))


def run(args: argparse.Namespace) -> int:
    from app.operations.recording.devices import SCAN_S, TITLES, discover

    for finding in discover(scan_s=args.seconds or SCAN_S):
        print(tr(TITLES[finding.family]))
        width = max((len(found.name) for found in finding.found), default=0)
        for found in finding.found:
            strength = "" if found.rssi_dbm is None else f"{found.rssi_dbm:4} dBm  "
            line = f"  {found.name:{width}}  {strength}{found.description}"
            # Anyone in radio range chooses these names, so none may steer the terminal.
            print("".join(letter if letter.isprintable() else "?" for letter in line))
        if finding.advice:
            print(f"  {finding.advice}")
    return 0
