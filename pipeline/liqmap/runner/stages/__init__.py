"""The stages of a build: each takes a step of the mapping, and caches it, shares it out or stores it."""
