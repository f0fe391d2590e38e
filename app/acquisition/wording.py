"""Plain words for the choices of a rig, whose names in the file are short and fixed."""

from app.text import mark, tr

_WORDS = {
    "nordic_uart": mark("Nordic UART"),
    "hm10": mark("HM-10"),
    "microchip": mark("Microchip or BerryMed"),
    "custom": mark("Other, by its UUIDs"),
    "rse": mark("Single-ended, to ground (RSE)"),
    "nrse": mark("Single-ended, to AI SENSE (NRSE)"),
    "little": mark("Low byte first"),
    "big": mark("High byte first"),
    "frame": mark("As the frame"),
    "ecg": mark("ECG"),
    "bcg": mark("BCG"),
    "ppg_ear": mark("Ear pulse"),
    "ppg_finger": mark("Finger pulse"),
    "ppg_blue": mark("Blue pulse"),
    "ppg_ir": mark("Infrared pulse"),
    "ppg": mark("Pulse, any site"),
    "motion": mark("Motion"),
    "other": mark("Other"),
    "sum8": mark("Sum, 1 byte"),
    "sum8_inverted": mark("Inverted sum, 1 byte"),
    "sum8_negated": mark("Negated sum, 1 byte"),
    "sum7": mark("Sum, 7 bits"),
    "xor8": mark("XOR, 1 byte"),
    "xor8_inverted": mark("Inverted XOR, 1 byte"),
    "crc8": mark("CRC-8, plain"),
    "crc8_maxim": mark("CRC-8, Maxim"),
    "crc8_sensirion": mark("CRC-8, Sensirion"),
    "crc8_j1850": mark("CRC-8, SAE J1850"),
    "crc8_dvb": mark("CRC-8, DVB-S2"),
    "sum16": mark("Sum, 2 bytes"),
    "sum16_inverted": mark("Inverted sum, 2 bytes"),
    "sum16_negated": mark("Negated sum, 2 bytes"),
    "fletcher16": mark("Fletcher, 2 bytes"),
    "fletcher16_ubx": mark("Fletcher, u-blox"),
    "crc16_ccitt": mark("CRC-16, CCITT"),
    "crc16_xmodem": mark("CRC-16, XMODEM"),
    "crc16_modbus": mark("CRC-16, Modbus"),
    "crc16_arc": mark("CRC-16, ARC"),
    "crc16_kermit": mark("CRC-16, Kermit"),
    "crc16_mcrf4xx": mark("CRC-16, MAVLink"),
    "crc16_x25": mark("CRC-16, X.25"),
    "crc32": mark("CRC-32"),
}


def choice_text(value: object) -> str:
    return tr(_WORDS.get(str(value), str(value)))
