import pytest

from app.formats.roles import guess_role

NAMES = {
    "ecg": ["ecg", "II", "aVF", "V5", "MLII", "Lead II", "EKG - ERS100C", "ecg [uV]", "心电图", "II导联", "ECGRaw"],
    "bcg": ["BCG", "piezo_1", "心冲击图"],
    "ppg_ear": ["ppg_ear", "PPG Ear", "Ear", "earPPG", "耳后", "Ear IR"],
    "ppg_finger": ["PPG Finger", "fingertip", "指部"],
    "ppg_blue": ["ppg_blue", "Blue", "蓝光"],
    "ppg_ir": ["IR", "ppg-ir", "红外"],
    "ppg": ["PLETH", "BVP", "ppg2", "Pulse", "脉搏波"],
    "motion": [
        "acc_x",
        "AccX",
        "ACCZ",
        "S_Accel_LN_X_CAL",
        "accelerometer y",
        "AX",
        "ACC",
        "加速度X",
        "X [mg]",
        "Ear acc",
    ],
    "other": [
        "gyro_x",
        "GX",
        "角加速度",
        "Accuracy",
        "max",
        "X",
        "Acceleration PPG",
        "Heart rate",
        "Pulse Rate",
        "ECG_R_Peaks",
        "SpO2",
        "year",
        "Linear",
        "Ear temp",
        "Signal (V)",
        "心率",
        "air",
    ],
}


@pytest.mark.parametrize(("name", "role"), [(name, role) for role, names in NAMES.items() for name in names])
def test_names_give_roles(name, role):
    assert guess_role(name) == role


def test_infrared_beside_blue_is_its_partner():
    assert guess_role("Finger IR", beside_blue=True) == "ppg_ir"
