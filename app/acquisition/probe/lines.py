"""Works out the pattern of a sensor that prints its numbers."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from app.acquisition.devices.link import Chunk
from app.acquisition.fields import FieldError
from app.acquisition.probe.reading import Reading, Unsettled, WireColumn, decode, joined
from app.acquisition.probe.series import counter_rule, counts_exactly, is_signal, is_time_stamp
from app.acquisition.wire.decoders import line_ending, line_text
from app.acquisition.wire.layout import EACH_PACKET, MOST_COLUMNS, PacketLayout
from app.acquisition.wire.patterns import DECIMAL, NEXT_LINE, NUMBERS, PLACEHOLDER, LinePattern
from app.text import tr

PRINTABLE_SHARE, ASCII_SHARE = 0.97, 0.3
FEWEST_LINES, MOST_LINES = 12, 1500
FITTING_SHARE = 0.6  # of the lines that hold a number
OTHER_LINE_ENDS = "\0\x03>})];#!|$*/, \t"  # in order of preference
UNITS = ("V", "mV", "uV", "µV", "ms", "us", "s", "bpm", "BPM", "%", "g", "mg", "C", "°C", "Hz", "mmHg")
_NUMBER = re.compile(rf"((?:(?<!\d)|(?![-+]))(?:(?<![A-Za-z])|(?!\.)){DECIMAL})")
_SENTENCE_CHECK = re.compile(r"\*[0-9A-Fa-f]{1,2}\s*$")  # as NMEA sentences end
_CLOSER = re.compile(r"\s*[\]})>]*")

Skeleton = tuple[str, ...]  # the text before each number, and after the last


def looks_like_text(data: bytes) -> bool:
    """By the later half, which is past any boot messages."""
    text = "\n".join(map(line_text, data[len(data) // 2 :].split(b"\n"))).replace("\x02", "").replace("\x03", "")
    odd = sum(letter == "\ufffd" or not (letter.isprintable() or letter in "\t\r\n") for letter in text)
    plain = sum(32 <= byte < 127 for byte in data[-2000:]) > ASCII_SHARE * len(data[-2000:])
    return plain and odd <= (1 - PRINTABLE_SHARE) * len(text)


def text_reading(chunks: Sequence[Chunk], packets: bool) -> Reading:
    """`packets`: the chunks are notifications, whose bounds may be all that parts the lines."""
    line_end, lines = _cut(chunks, packets)
    lines = [line for line in lines[1:-1][-MOST_LINES:] if line.strip()]
    placeholder = _number_style(lines)
    skeletons = _skeletons(lines, placeholder)
    one_message = (
        len(set(lines[-FEWEST_LINES:])) == 1 and len(lines[-1].split()) > 2 and len(_NUMBER.findall(lines[-1])) < 3
    )
    if len(skeletons) < FEWEST_LINES or one_message:
        said = lines[-1].strip()[:80] if lines else line_text(joined(chunks)[-80:]).strip()
        raise Unsettled(
            tr("The sensor sends text with too few numbers, such as {line!r}. Check its wiring.", line=said)
        )
    sample = [Chunk("\n".join(["", *lines, ""]).encode(), 0.0)]
    trials = []
    for cycle in _candidates(skeletons):
        cycle, sure = _from_its_start(cycle, placeholder, chunks, lines) if len(cycle) > 1 else (cycle, True)
        pattern = NEXT_LINE.join(_pattern(skeleton, placeholder) for skeleton in cycle)
        columns = tuple(column for skeleton in cycle for column in _columns(skeleton))
        values = np.array(_values(pattern, lines) if len(cycle) == 1 else _cycle_values(pattern, len(columns), sample))
        trials.append((values.size, pattern, columns, values.T, sure))
    if not trials or not (best := max(trials, key=lambda trial: trial[0]))[0]:
        raise Unsettled(_irregular_text())
    _, pattern, columns, values, sure = best
    if values.shape[1] * len(pattern.split(NEXT_LINE)) < FITTING_SHARE * len(skeletons):
        raise Unsettled(_irregular_text())
    try:
        reading = _arranged(pattern, columns, values)
    except FieldError:
        raise Unsettled(tr("A line holds more than {most} values. Print fewer.", most=MOST_COLUMNS)) from None
    notes = _left_out(pattern, lines)
    if not sure:
        notes += (tr("A sample takes several lines, and is assumed to begin with {line!r}.", line=columns[0].label),)
    return replace(reading, layout=replace(reading.layout, line_end=line_end), notes=notes)


def _irregular_text() -> str:
    return tr("The lines have no fixed form. Print the same values in the same order on every line.")


def _cut(chunks: Sequence[Chunk], packets: bool) -> tuple[str, list[str]]:
    data = joined(chunks)
    later = data[len(data) // 2 :]
    line_end = ""
    if len(re.findall(rb"[\r\n]+", later)) < 3:
        # Notifications that are all full were cut by size, and not at the end of a sample.
        sizes = Counter(len(chunk.data) for chunk in chunks)
        shapes = Counter(re.sub(rb"[-\d.]+", b"0", chunk.data) for chunk in chunks)
        closed = next((end for end in OTHER_LINE_ENDS if later.count(end.encode()) >= FEWEST_LINES / 2), "")
        if packets and shapes.most_common(1)[0][1] > 0.9 * len(chunks) and (len(sizes) > 1 or 20 not in sizes):
            return EACH_PACKET, ["", *(line_text(chunk.data) for chunk in chunks), ""]
        line_end = closed.encode().hex().upper()
    return line_end, [line_text(line) for line in line_ending(line_end).split(data)]


def _number_style(lines: list[str]) -> str:
    def share(expression: str) -> float:
        return sum(bool(re.fullmatch(expression, line.strip())) for line in lines) / max(len(lines), 1)

    bare = [re.sub(r"\w+\s*[:=]", "", line) for line in lines]
    digits = Counter(letter for line in bare if re.fullmatch(r"[0-9A-Fa-f\s,;|]+", line) for letter in line.upper())
    if min(digits[letter] for letter in "ABCDEF") > len(lines) / 100:
        return "{x}"
    # Only padded fractions tell 1,05;2,50 from pairs of whole numbers.
    fields = r"[^\d,]*\d+(,\d+)?(\s*[;\t][^\d,]*\d+(,\d+)?)*[^\d,]*"
    padded = sum(bool(re.search(r"\d,0\d", line)) for line in lines) > len(lines) / 100
    padded_integers = share(r"(.*[^\d,])?0\d+,.*") > 0.01 or share(r"[^;\t]*,\d{4,}[^;\t]*") > 0.5
    return "{,}" if padded and share(fields) > 0.8 and not padded_integers else "{}"


def _skeletons(lines: list[str], placeholder: str) -> list[Skeleton]:
    """Of the lines that hold a number, in order. Digits that belong to a label, as in `A0:`, stay in its text."""
    number = _NUMBER
    if placeholder != "{}":
        number = re.compile(
            rf"\b({NUMBERS[placeholder][0]})(?!\s*[:=])" if placeholder == "{x}" else r"(-?\d+(?:,\d+)?)"
        )
    split = [parts for line in lines if len(parts := number.split(_SENTENCE_CHECK.sub("", line))) > 1]
    keys = [tuple(text.strip() for text in parts[:-1:2]) for parts in split]
    groups = defaultdict(list)
    for key, parts in zip(keys, split, strict=True):
        groups[key].append(parts)
    in_label = {key: _label_digits(group) for key, group in groups.items()}
    skeletons = []
    for key, parts in zip(keys, split, strict=True):
        texts = [parts[0]]
        for position, (digits, after) in enumerate(zip(parts[1::2], parts[2::2], strict=True)):
            texts[-1:] = [texts[-1] + digits + after] if position in in_label[key] else [texts[-1], after]
        skeletons.append(tuple(re.sub(r"\s+", " ", text) for text in texts))
    return skeletons


def _label_digits(group: list[list[str]]) -> set[int]:
    found = set()
    for position in range(len(group[0]) // 2 - 1):
        before, _, after = group[0][2 * position : 2 * position + 3]
        names_next = bool(re.fullmatch(r"[^,;]*[:=\[]\W*", after))
        if re.search(r"[A-Za-z_]$", before):
            possible = names_next or not re.search("[A-Za-z]", after)
        else:
            possible = bool(re.search(r"[A-Za-z][ \[(#]{1,2}$", before) and re.fullmatch(r"[\])\"]?\s*[:=]\s*", after))
        seen = [parts[2 * position + 1] for parts in group]
        if possible and len(set(seen)) <= min(MOST_COLUMNS, max(1, len(seen) // 4)):
            changes = np.mean([a != b for a, b in pairwise(seen)] or [False])
            if not changes or changes > 0.9:  # constant, or taking turns as in ch1, ch2
                found.add(position)
    return found


def _candidates(skeletons: list[Skeleton]) -> Iterator[list[Skeleton]]:
    """The commonest forms of line, each alone, and the cycle that they make if a sample takes several lines."""
    forms = [tuple(text.strip() for text in skeleton[:-1]) for skeleton in skeletons]
    counts = Counter(forms).most_common()
    spellings = defaultdict[Skeleton, Counter[Skeleton]](Counter)
    for form, skeleton in zip(forms, skeletons, strict=True):
        spellings[form][skeleton] += 1
    usual = {form: found.most_common(1)[0][0] for form, found in spellings.items()}
    yield from ([usual[form]] for form, _ in counts[:4])
    frequent = [form for form, count in counts if count >= 0.8 * counts[0][1]]
    if 1 < len(frequent) <= MOST_COLUMNS:
        order = [form for form in forms if form in frequent]
        following = {form: Counter(b for a, b in pairwise(order) if a == form).most_common(1) for form in frequent}
        cycle = [order[0]]
        while len(cycle) < len(frequent) and following[cycle[-1]]:
            cycle.append(following[cycle[-1]][0][0])
        if len(set(cycle)) == len(frequent):
            yield [usual[form] for form in cycle]


def _from_its_start(
    cycle: list[Skeleton], placeholder: str, chunks: Sequence[Chunk], lines: list[str]
) -> tuple[list[Skeleton], bool]:
    """A sample's first line is the one that follows a pause or a message. Also whether that showed clearly."""
    patterns = [LinePattern(_pattern(skeleton, placeholder)) for skeleton in cycle]
    openers = [
        line_text(later.data).split("\n")[0] for earlier, later in pairwise(chunks) if earlier.data[-1:] == b"\n"
    ]
    openers += [later for earlier, later in pairwise(lines) if not any(each.numbers(earlier) for each in patterns)]
    votes = [sum(bool(pattern.numbers(line)) for line in openers) for pattern in patterns]
    first = int(np.argmax(votes))
    if not (sure := votes[first] >= 2 * sorted(votes)[-2] + 4):
        # Counters and clocks are printed first, and numbered labels in order.
        series = [np.array(_values(_pattern(skeleton, placeholder), lines)) for skeleton in cycle]
        ramps = [len(x) > 2 and is_time_stamp(np.diff(x[:, 0])) for x in series]
        first = min(range(len(cycle)), key=lambda line: (not ramps[line], re.findall(r"\d+", cycle[line][0]), line))
    return cycle[first:] + cycle[:first], sure


def _pattern(skeleton: Skeleton, placeholder: str) -> str:
    """Words at the end of a line come and go, so they are no part of it."""
    closer = _CLOSER.match(skeleton[-1])
    return placeholder.join([*skeleton[:-1], closer[0] if closer else ""]).strip()


def _values(pattern: str, lines: list[str]) -> list[list[float]]:
    return [numbers for numbers in map(LinePattern(pattern).numbers, lines) if numbers]


def _cycle_values(pattern: str, columns: int, sample: list[Chunk]) -> np.ndarray:
    if columns > MOST_COLUMNS:
        return np.empty((0, columns))
    return decode(PacketLayout(format="text", pattern=pattern, columns=columns), sample).values.T


def _columns(skeleton: Skeleton) -> Iterator[WireColumn]:
    units = [""]
    for position, text in enumerate(skeleton[1:], 2):
        word = re.match(r" ?([^\s,;|\]}):=\[]+)(?=$|\s*[,;|\]})]| +[A-Za-z]|\s$)", text)
        # In "IR 5 BPM 70" the word labels the next number.
        labels_next = position < len(skeleton) and word and text.strip() == word[1] and skeleton[0].strip()
        units.append(word[1] if word and word[1] in UNITS and not labels_next else "")
    for text, unit_before, unit in zip(skeleton, units, units[1:], strict=False):
        words = re.findall(r"[^\W\d][^,;|:=\"{}<>]*", text.strip().removeprefix(unit_before))
        is_state = text.strip().endswith((",", ";")) and not skeleton[0].strip()  # as in 512,OK,300
        label = words[-1].strip(" [(-") if words and not is_state else ""
        bracketed = re.fullmatch(r"(.+?) ?[(\[](\D+)[)\]]", label)
        yield WireColumn(bracketed[1], bracketed[2]) if bracketed else WireColumn(label, unit)


def _arranged(pattern: str, columns: tuple[WireColumn, ...], values: np.ndarray) -> Reading:
    """Find the counter and time stamps, and whether a line holds several samples of the same signals."""
    values = values[:, np.isfinite(values).all(axis=0)] if np.isfinite(values).all(axis=0).sum() > 3 else values
    rules = [counter_rule(x, 2**32) if np.all(x % 1 == 0) and np.abs(x).max() < 2**53 else None for x in values]
    ramps = [bool(rule) or is_time_stamp(np.diff(x)) for rule, x in zip(rules, values, strict=True)]
    once = next((row for row, ramp in enumerate(ramps) if not ramp), len(ramps))
    labelled = len({column.label for column in columns[once + 1 :]} - {""}) > 0
    signals = len(ramps) - once if labelled or any(ramps[once:]) else _signal_count(values[once:])
    samples = (len(ramps) - once) // signals if signals else 1
    columns = tuple(column._replace(ramp=ramp) for column, ramp in zip(columns, ramps, strict=True))[: once + signals]
    layout = PacketLayout(format="text", pattern=pattern, columns=len(columns), samples_per_line=samples)
    for row, rule in enumerate(rules if signals else ()):
        if rule and rule[0] in (1, samples) and counts_exactly(values[row], *rule):
            # Counting modulo a power of two is right for every wider counter too.
            wrap = rule[1] if rule[1] < 2**32 else 2**8 if values[row].max() < 2**8 and samples < 2**6 else 2**16
            counts = "frames" if rule[0] == 1 else "samples"
            return Reading(replace(layout, counter_column=row + 1, counter_wrap=wrap, counter_counts=counts), columns)
    return Reading(layout, columns)


def _signal_count(values: np.ndarray) -> int:
    """Fewer than the rows if each continues the one some rows above it, and the next line continues the last."""
    count = len(values)
    for signals in (signals for signals in range(1, count // 2 + 1) if count % signals == 0):
        series = values.T.reshape(-1, signals)
        steps = np.abs(np.diff(series, axis=0, append=series[-1:])).reshape(values.shape[1], -1, signals).mean(axis=0)
        apart = np.abs(series[count // signals :] - series[: -count // signals]).mean(axis=0)
        even = steps.max(axis=0) <= 2 * steps.min(axis=0)
        if even.all() and np.all(steps.mean(axis=0) <= 0.97 * apart) and any(map(is_signal, series.T)):
            return signals
    return count


def _left_out(pattern: str, lines: list[str]) -> tuple[str, ...]:
    """Numbers that keep coming, but not with every sample."""
    patterns = [
        (LinePattern(line), len(_NUMBER.findall(PLACEHOLDER.sub(" 0 ", line)))) for line in pattern.split(NEXT_LINE)
    ]
    others = [
        line.strip()
        for line in lines[len(lines) // 4 :]
        if re.search("[A-Za-z]", bare := _SENTENCE_CHECK.sub("", line))
        and len(_NUMBER.findall(bare)) > max((count for each, count in patterns if each.numbers(line)), default=0)
    ]
    if len(others) < 2 or "{}" not in pattern:
        return ()
    return (tr("Numbers that come only now and then are not recorded, as in {line!r}.", line=others[-1][:80]),)
