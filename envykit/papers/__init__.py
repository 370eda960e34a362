"""The five papers' claims, errata and experiments."""
