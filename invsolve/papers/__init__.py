"""Paper models: what the authors computed, errors included."""
