"""What a session holds, as plain values and as text."""

from collections import Counter
from typing import Any

import numpy as np

from app.operations.exchange.importing import notices
from app.session.channel import Channel
from app.session.model import Session
from app.session.timing import UNMEASURED, timing_uncertainty_s, uncertainty_text
from app.text import clock_text, tr

SHOWN_GAPS = 5


def describe(session: Session) -> dict[str, Any]:
    """JSON. It holds nothing that differs between two readings of one file."""
    info = session.info
    labels = sorted(session.labels.values(), key=lambda x: (x.start_s, x.end_s, x.channel, x.rater))
    return {
        "format": info.details.get("format", "PulseBench"),
        **{key: getattr(info, key) for key in ("subject", "operator", "protocol", "notes", "simulated")},
        "start": info.start and info.start.isoformat(),
        "duration_s": round(session.duration_s, 6),
        "channels": {name: _channel(session, channel) for name, channel in session.channels.items()},
        "straps": {name: int(np.isfinite(strap.rr_s).sum()) for name, strap in session.intervals.items()},
        "labels": [_fields(x, "start_s end_s value channel rater grade reason") for x in labels],
        "markers": [
            _fields(x, "time_s duration_s text") for x in sorted(session.markers.values(), key=lambda x: x.time_s)
        ],
        "steps": [
            _fields(x, "start_s end_s name take outcome")
            for x in sorted(session.steps.values(), key=lambda x: x.start_s)
        ],
        "analyses": list(session.analyses),
        "notices": notices(session),
    }


def _fields(item: object, names: str) -> dict[str, Any]:
    values = {name: getattr(item, name) for name in names.split()}
    return {name: round(value, 6) if isinstance(value, float) else value for name, value in values.items()}


def _channel(session: Session, channel: Channel) -> dict[str, Any]:
    return {
        "role": channel.role,
        "unit": channel.info.unit,
        "rate_hz": channel.rate_hz,
        "samples": len(channel.samples),
        "missing": int(sum(gap.stop - gap.first for gap in channel.gaps())),
        "start_s": round(channel.start_s, 6),
        "end_s": round(channel.end_s, 6),
        "gaps_s": channel.gaps_s().round(6).tolist(),
        "device": channel.info.device,
        "delay_s": channel.info.delay_s,
        "timing_uncertainty_s": timing_uncertainty_s(session, channel.name),
    }


def _timing_lines(channels: dict[str, dict[str, Any]]) -> list[str]:
    known_s = {x["device"]: x["timing_uncertainty_s"] for x in channels.values() if x["timing_uncertainty_s"]}
    lines = [tr("Timing of {device}: {amount}", device=name, amount=uncertainty_text(s)) for name, s in known_s.items()]
    delays_ms = {name: 1000 * x["delay_s"] for name, x in channels.items() if x["delay_s"]}
    lines += [tr("Delay taken off {name}: {ms:.1f} ms", name=name, ms=ms) for name, ms in delays_ms.items()]
    if len(known_s) > 1 and not delays_ms:
        lines.append(tr(UNMEASURED))
    return lines


def as_lines(described: dict[str, Any]) -> list[str]:
    duration_s = described["duration_s"]
    facts = {
        tr("Format"): described["format"],
        tr("Source"): tr("SIMULATED") if described["simulated"] else "",
        tr("Subject"): described["subject"],
        tr("Operator"): described["operator"],
        tr("Protocol"): described["protocol"],
        tr("Start"): described["start"],
        tr("Length"): f"{clock_text(duration_s)} ({duration_s:.3f} s)",
    }
    lines = [f"{name}: {value}" for name, value in facts.items() if value]
    table = [(tr("Channel"), tr("Role"), tr("Unit"), tr("Rate (Hz)"), tr("Samples"), tr("Missing"), tr("Gaps"))]
    for name, x in described["channels"].items():
        table.append(
            (
                name,
                x["role"],
                x["unit"],
                f"{x['rate_hz']:.7g}",
                str(x["samples"]),
                str(x["missing"]),
                str(len(x["gaps_s"])),
            )
        )
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines += ["", *("  ".join(map(str.ljust, row, widths)).rstrip() for row in table), ""]
    for name, x in described["channels"].items():
        if gaps_s := x["gaps_s"]:
            shown = ", ".join(f"{first_s:.3f}-{last_s:.3f} s" for first_s, last_s in gaps_s[:SHOWN_GAPS])
            lines.append(tr("Gaps in {name}: {spans}", name=name, spans=shown + ", ..." * (len(gaps_s) > SHOWN_GAPS)))
    lines += _timing_lines(described["channels"])
    lines += [tr("Strap {name}: {count} intervals", name=name, count=n) for name, n in described["straps"].items()]
    lines.append(tr("Labels: {count}", count=len(described["labels"])))
    counts, lengths_s = Counter[tuple[str, str]](), dict[tuple[str, str], float]()
    for label in described["labels"]:
        key = label["rater"], label["value"]
        counts[key] += 1
        lengths_s[key] = lengths_s.get(key, 0.0) + label["end_s"] - label["start_s"]
    for (rater, value), count in sorted(counts.items()):
        lines.append(f"  {rater or '-'}  {tr(value)}: {count} ({lengths_s[rater, value]:.1f} s)")
    lines.append(tr("Markers: {count}", count=len(described["markers"])))
    if described["steps"]:
        lines.append(tr("Protocol steps: {count}", count=len(described["steps"])))
    return lines + [tr("Note: {text}", text=text) for text in described["notices"]]
