"""What noise does: outliers, waves along the genome, and factors that samples share."""
