"""Failures that end a command with a message and an exit status, never a traceback."""


class StepFailed(Exception):
    """A step or a verification failed."""

    exit_status = 1


class InputFault(StepFailed):
    """The configuration, an input file or the command line is at fault."""

    exit_status = 2
