"""Limits far above real use. Beyond them a file is refused before anything is allocated."""

LONGEST_HOURS = 3
LONGEST_TIME = LONGEST_HOURS * 3600.0
LARGEST_TEXT_MB = 100
SAMPLE_RATES = (2_000, 384_000)
HIGHEST_F0 = 20_000.0

# Ranges of the model's values. The original extractor writes Fb down to 2 Hz and Aa up to 5.
TIMES = (-LONGEST_TIME, LONGEST_TIME + 60)
BASE_FREQUENCIES = (1e-6, HIGHEST_F0)
AMPLITUDES = (-100.0, 100.0)
RATES = (1e-4, 1e4)
GAMMAS = (1e-4, 100.0)
