"""Runs a project. Start at `nightly`, which decides whether to build, and `pipeline`, which builds."""
