"""Segmenting under the noise model."""
