"""A project's nightly entry in the scheduler of the system at hand. None needs an administrator."""
