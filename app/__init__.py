"""PulseBench: record, label, review and analyse PPG, BCG and ECG."""

__version__ = "0.1.0"
