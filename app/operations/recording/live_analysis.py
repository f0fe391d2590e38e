"""The state of each sensor now, from its latest samples and the code that analyses whole sessions."""

from dataclasses import replace

import numpy as np

from app.operations.analysis import chunks, lanes, measuring
from app.operations.analysis.methods import DEFAULTS, Settings
from app.operations.analysis.pipeline import (
    detect_channel,
    dual_pair,
    extent_s,
    fuse_sites,
    pairings,
    pulse_sites,
    vetted,
)
from app.operations.analysis.result import DUAL, MOTION_PREFIX, Analysis, CancelledRate, DualRate
from app.operations.analysis.traces import Overlay
from app.operations.recording.live_result import GOOD, MOTION_WINDOW_S, LiveChannel, LiveResult
from app.processing import heart_rate, rhythm
from app.processing.results import FLAT, GAP, MAX_BPM, RATE_TOO_LOW, TOO_SHORT, BadSpan, Detection
from app.session.channel import Channel
from app.session.model import Session
from app.session.spans import length, union

NOW_S = 4.0  # a signal is bad now if half of this much of its end is
SETTLING_S = 6.0  # before this, only a fault that is plain at a glance is named
FRESH_S = 10.0  # this much clean signal ends a bad spell, whatever came before
CANCELLED_AGE_S = 16.0  # the newest cancelled window is centred up to 10 s back
FADED_SHARE = 0.08  # of the cancelled pulse's power, that must lie at its rate
_DEAD = (GAP, FLAT)


def analyze_live(window: Session, settings: Settings = DEFAULTS, with_measures: bool = False) -> LiveResult:
    """Analyse the last minute or less of a recording, held in memory and in session time."""
    start_s, end_s = extent_s(window)
    start_s = max(start_s, end_s - MOTION_WINDOW_S)  # a device that fell silent may have left old samples
    found = {
        name: _detect(channel, settings, start_s, end_s)
        for name, channel in window.channels.items()
        if settings.function(channel.role)
    }
    rates, pulses, dual, motion = {}, {}, None, {}
    for source, pairing in pairings(window, settings).items():
        cancelled = chunks.cancel_range(*pairing, start_s, end_s)
        for name in found.keys() & {channel.name for channel in (pairing.pulse, *pairing.references)}:
            found[name] = vetted(found[name], cancelled.rate, cancelled.moving_s)
        rates[source], pulses[source] = _latest_bpm(cancelled, end_s), cancelled.pulse
        references = tuple(channel.name for channel in pairing.references)
        parts = pairing.pulse.name, references, cancelled.rate, cancelled.bad, cancelled.moving_s
        if source == DUAL:
            dual = DualRate(*parts)
        else:
            motion[pairing.pulse.name] = CancelledRate(*parts)

    channels = {name: _state(each, start_s, end_s, settings) for name, each in found.items()}
    for name, state in channels.items():
        if state.bpm is None and state.quality not in _DEAD and (bpm := rates.get(MOTION_PREFIX + name)):
            channels[name] = replace(state, bpm=bpm, cancelled=True)
    result = LiveResult(channels, end_s=end_s)
    if fused := fuse_sites({name: found[name] for name in pulse_sites(window)}, settings, start_s):
        bpm = _state(fused, start_s, end_s, settings).bpm
        latest = fused.site[-3:].tolist()[::-1]  # one stray beat is no switch
        result = replace(result, fused_bpm=bpm, fused_site=max(latest, key=latest.count) if bpm else None)
    if (pair := dual_pair(window)) and DUAL in rates:
        dead = any(channels[channel.name].quality in _DEAD for channel in pair)
        pulse = pulses[DUAL] if np.isfinite(pulses[DUAL].samples).any() else None
        result = replace(result, dual_pulse=pulse, dual_bpm=None if dead else rates[DUAL])
    if not with_measures:
        return result
    analysis = Analysis(settings.method, found, fused, dual=dual, motion=motion, start_s=start_s, end_s=end_s)
    return replace(result, overlays=_overlays(window, analysis, settings))


def _overlays(window: Session, analysis: Analysis, settings: Settings) -> list[Overlay]:
    """Those that have a value: a measure that needs minutes of signal gives none."""
    parameters = settings.of(rhythm.Parameters)
    analysis = replace(
        analysis,
        channels={name: rhythm.with_kinds(found, parameters) for name, found in analysis.channels.items()},
        fused=analysis.fused and rhythm.with_kinds(analysis.fused, parameters),
        parameters=settings.to_dict(in_use_only=True),
    )
    overlays = lanes.overlays(window, measuring.measured(window, analysis, settings))
    return [x for x in overlays if any(np.isfinite(line.values).any() for line in x.lines)]


def _latest_bpm(cancelled: chunks.CancelledRange, end_s: float) -> float | None:
    t_s, bpm = cancelled.rate
    if not len(t_s) or t_s[-1] <= end_s - CANCELLED_AGE_S or _fault(cancelled.bad, end_s):
        return None
    return None if _faded(cancelled.pulse, bpm[-1]) else _known(bpm[-1])


def _detect(channel: Channel, settings: Settings, start_s: float, end_s: float) -> Detection:
    """A BCG's beat is learned from the whole window, so after much noise its end is judged by itself."""
    found = detect_channel(channel, settings, start_s, end_s)
    fault = _fault(found.bad, end_s)
    spells_s = union([span[:2] for span in found.bad if span.reason not in (GAP, FLAT)])
    spells_s = spells_s[spells_s[:, 1] - spells_s[:, 0] > NOW_S]
    if channel.role != "bcg" or fault in (GAP, FLAT) or length(spells_s) <= FRESH_S:
        return found
    cut_s = end_s - FRESH_S if fault else float(spells_s[-1, 1])
    fresh = detect_channel(channel.cut(cut_s, end_s), settings, cut_s, end_s)
    if fault and length(fresh.bad_s) > FRESH_S / 5:
        return found
    older = found.beats_s < fresh.beats_s.min(initial=cut_s + 60 / MAX_BPM) - 60 / MAX_BPM
    bad = chunks.joined([*(span._replace(end_s=min(span.end_s, cut_s)) for span in found.bad), *fresh.bad])
    beats_s = np.append(found.beats_s[older], fresh.beats_s)
    kinds = np.append(found.kinds_or_unknown[older], fresh.kinds_or_unknown)
    return Detection(beats_s, np.append(found.confidence[older], fresh.confidence), bad, kinds=kinds)


def _faded(pulse: Channel, bpm: float) -> bool:
    """Whether the rate has just left the pulse. Its long window would go on reporting it for some seconds."""
    x = pulse.samples[-round(NOW_S * pulse.rate_hz) :]
    tone = np.exp(2j * np.pi * bpm / 60 * np.arange(len(x)) / pulse.rate_hz)
    return bool(2 * abs(np.mean(x * tone)) ** 2 <= FADED_SHARE * np.mean(x * x))


def _known(bpm: float) -> float | None:
    return float(bpm) if np.isfinite(bpm) else None


def _fault(bad: list[BadSpan], end_s: float) -> str | None:
    """The latest reason, if the end of the signal is mostly bad."""
    recent = [span for span in bad if span.end_s > end_s - NOW_S]
    bad_s = sum(span.end_s - max(span.start_s, end_s - NOW_S) for span in recent)
    if not recent or bad_s < NOW_S / 2:
        return None
    return max(reversed(recent), key=lambda span: span.end_s - max(span.start_s, end_s - NOW_S)).reason


def _state(found: Detection, start_s: float, end_s: float, settings: Settings) -> LiveChannel:
    parameters = settings.of(heart_rate.Parameters)
    quality: str | None = _fault(found.bad, end_s) or GOOD
    if quality == TOO_SHORT or (end_s - start_s < SETTLING_S and quality not in (GAP, FLAT, RATE_TOO_LOW)):
        quality = None
    # A verdict on too little signal would only flash on the screen and be taken back.
    bad = [span for span in found.bad if span.reason != TOO_SHORT and (quality or span.reason in (GAP, FLAT))]
    centre_s = np.array([end_s - parameters.window_s / 2])
    bpm = heart_rate.rate_at(found.beats_s, found.bad_s, centre_s, parameters, found.kinds, found.silent_s)[0]
    return LiveChannel(found.beats_s, bad, _known(bpm) if quality == GOOD else None, quality)
