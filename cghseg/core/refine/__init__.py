"""The refined and the joint method, which segment under the noise model."""
