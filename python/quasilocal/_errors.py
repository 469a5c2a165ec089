"""The package's exceptions and its warning."""


class InputError(ValueError):
    """A mistake in the data, the files or the options."""

    __module__ = "quasilocal"


class ProcessError(RuntimeError):
    """The process that computes could not start, or has died. The next call starts another."""

    __module__ = "quasilocal"


class QuasilocalWarning(UserWarning):
    """A number may be wrong, or a search has failed. Notes on the physics stay in the result."""

    __module__ = "quasilocal"
