"""The experiments of the dynMKW paper, repeated. Run `python -m experiments`."""
