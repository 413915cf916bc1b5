"""The exceptions. Their messages are those of the command line."""


class KsinkError(Exception):
    """Anything that ksink raises."""


class InputError(KsinkError, ValueError):
    """A file, an array or an argument cannot be used as it is."""


class NoPlanError(KsinkError):
    """The input is sound, but no plan exists. The message says why."""


class VerificationError(KsinkError):
    """A plan failed verification. The message says why."""
