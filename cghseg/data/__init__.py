"""Plain types that every layer above shares: probes, ratios, segments and genomes."""
