"""Guesses what a channel measures from its English or Chinese name."""

import re
import unicodedata

from app.session.channel import ROLES

_LEAD = re.compile(r"(lead ?)?(i{1,3}|av[rlf]|v[1-6]?|ml ?(i{1,3})|mcl ?\d?)(导联)?|lead ?\d")
_BRACKETS = re.compile(r"\s*[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]\s*$")
# Figures computed from a waveform, and other sensors worn at the same sites.
_NOT_A_WAVEFORM = (
    "rate hr bpm pr hrv rr rri ibi nn spo sao quality sqi peak peaks beat beats status flag valid label interval "
    "temp temperature eda gsr eeg emg eog gyr gyro gyroscope angular resp respiration pressure abp bp ambient battery "
    "ptt 心率 脉率 血氧 质量 温 呼吸 血压 间期 陀螺 角加速度"
)
_ACCELEROMETER = re.compile(r"[xyz]?(acc|accl|accel|acce|acceleration|accelerometer)[xyz]?|a[xyz]|.*加速[度计計].*")
_ACCELERATION_UNIT = re.compile(r"m?g|m/\(?s(\^?2|²|/s)\)?")  # a capital G is gauss
# In order of precedence. English entries are whole words; Chinese ones may be part of a word.
_WORDS = (
    ("ecg", "ecg ekg electrocardiogram 心电 心電"),
    ("bcg", "bcg scg ballistocardiogram ballistocardiography piezo pvdf bed mattress 心冲击 心衝擊 压电 床"),
    ("ppg_blue", "blue 蓝 藍"),
    ("ppg_ear", "ear earlobe 耳"),
    ("ppg_finger", "finger fingertip 指部 手指 指尖 指端 指夹 食指 指脉"),
    ("ppg_ir", "ir nir infrared 红外 紅外"),
    ("ppg", "ppg pleth plethysmogram photoplethysmogram bvp pulse red green 脉搏 脈搏 容积 光电 红光 绿光"),
)


def words(name: str) -> list[str]:
    """Lower-case words and numbers: `sensorTime_ms2` gives sensor, time, ms, 2."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", unicodedata.normalize("NFKC", name))
    return re.findall(r"[a-zμ]+|\d+|[^\W\da-z_]+", spaced.lower())


def mentions(name: str, vocabulary: str) -> bool:
    found = words(name)
    return any(word in found if word.isascii() else word in name for word in vocabulary.split())


def split_brackets(name: str) -> tuple[str, str]:
    """`ecg [uV]` gives `ecg` and `uV`."""
    plain = name.replace("（", "(").replace("）", ")")
    found = _BRACKETS.search(plain)
    return (name[: found.start()], found[1].strip()) if found else (name, "")


def names_other_sensor(name: str) -> bool:
    return mentions(name, _NOT_A_WAVEFORM) or _names_accelerometer(name)


def _names_accelerometer(name: str, unit: str = "") -> bool:
    bare, bracketed = split_brackets(name)
    axis = words(bare) in (["x"], ["y"], ["z"]) and _ACCELERATION_UNIT.fullmatch(unit or bracketed)
    return bool(axis) or any(map(_ACCELEROMETER.fullmatch, words(name)))


def guess_role(name: str, unit: str = "", beside_blue: bool = False) -> str:
    """`beside_blue`: another channel is blue, so an infrared one is its partner wherever it was worn."""
    bare = words(split_brackets(name)[0])
    if "_".join(bare) in ROLES:
        return "_".join(bare)
    if mentions(name, _NOT_A_WAVEFORM) or unit.lower() in ("bpm", "%", "mmhg", "ms", "s"):
        return "other"
    found = [role for role, vocabulary in _WORDS if mentions(name, vocabulary)]
    if _names_accelerometer(name, unit) and found != ["bcg"]:
        return "other" if mentions(name, "ppg pulse 脉搏") else "motion"  # a pulse has an "acceleration" too
    if beside_blue and "ppg_ir" in found:
        return "ppg_ir"
    if found:
        return found[0]
    return "ecg" if _LEAD.fullmatch(" ".join(bare).replace("v ", "v").replace(" 导联", "导联")) else "other"
