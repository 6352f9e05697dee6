"""The values of the column `status` in a table of `compare`. Stored results and users' programs hold them."""

OK = "ok"
TIMED_OUT = "timed out"
FAILED = "failed"
UNSUITABLE = "unsuitable"  #: in a study, the method is not meant for the model


def failed(reason: str) -> str:
    """Return the status of a method that failed for this `reason`."""
    return f"{FAILED}: {reason}"


def without_reason(status: str) -> str:
    """Return `status` as one of the values above."""
    return status.partition(":")[0]
