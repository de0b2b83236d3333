"""Scores a release against the liquefaction that an earthquake really caused."""
