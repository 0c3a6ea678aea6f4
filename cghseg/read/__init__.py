"""From users' files to ratios. Coordinates that come in are converted here alone."""
