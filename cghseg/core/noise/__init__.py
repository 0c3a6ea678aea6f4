"""The noise model: outliers, waves along the genome, and factors that samples share."""
