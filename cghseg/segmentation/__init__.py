"""From ratios to segments: the fitted model, the pieces, the methods, and merging."""
