"""Cohorts to work on: the paper's, and simulated ones."""
