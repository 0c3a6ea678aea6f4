"""Files in and out. Coordinates are converted here and nowhere else."""
