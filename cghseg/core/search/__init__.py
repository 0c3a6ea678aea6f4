"""dynMKW: rank scores, the least-squares search over them, and its tests."""
