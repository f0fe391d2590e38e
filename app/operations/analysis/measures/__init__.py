"""The table of measures. A new one is a module here and a line below, after any whose outputs it reads."""

from app.operations.analysis.measures import breathing, delays, heart_rate, hrv, pulse_wave

MEASURES = (
    heart_rate.MEASURE,
    hrv.MEASURE,
    pulse_wave.MEASURE,
    delays.ARRIVAL,
    delays.TRANSIT,
    delays.R_TO_J,
    breathing.MEASURE,
)
PER_BEAT = tuple(output for measure in MEASURES for output in measure.per_beat)
OVER_TIME = tuple(output for measure in MEASURES for output in measure.over_time)
FIGURES = tuple(output for measure in MEASURES for output in measure.figures)
