"""The steps from logs and layers to a scenario's map. They touch no file, cache or worker.

study_area → sited_borings → assessment and boring_results → observations → surfaces → scenario
"""
