"""PulseBench: record, label, review and analyse PPG, BCG and ECG."""

__version__ = "0.2.0"
