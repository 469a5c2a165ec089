"""The package's exceptions and its warning."""


class InputError(ValueError):
    """A mistake in the data, the files or the options."""

    __module__ = "quasilocal"


class ProcessError(RuntimeError):
    """The process that computes could not start, or has died. The next call starts another."""

    __module__ = "quasilocal"


class QuasilocalWarning(UserWarning):
    """What the command prints beside its results: a doubt about a number, or a failed search."""

    __module__ = "quasilocal"
