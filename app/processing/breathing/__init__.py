"""Breathing rate from a pulse, an ECG or a bed BCG."""
