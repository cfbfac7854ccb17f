"""Every call to Praat, through Parselmouth."""
