"""Plain types that every layer above shares: probes, ratios, steps, settings and genomes."""
