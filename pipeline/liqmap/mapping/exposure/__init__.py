"""Whom and what a scenario reaches: people, shelters, buildings, pipes and roads, and their damage."""
