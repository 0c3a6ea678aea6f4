"""The names of the calls."""

CALLS = ("deep_loss", "loss", "neutral", "gain", "amplification")  # They are coded from -2 to 2.
GAINS, LOSSES = ("gain", "amplification"), ("loss", "deep_loss")
