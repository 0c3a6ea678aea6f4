"""Joint segmentation of the array-CGH copy-number profiles of a cohort."""

__version__ = "1.0.0"
