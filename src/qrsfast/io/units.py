"""The units of voltage that recordings state."""

_MILLIVOLTS = {"v": 1e3, "volt": 1e3, "mv": 1, "millivolt": 1, "nv": 1e-6, "nanovolt": 1e-6}
_MILLIVOLTS |= {"uv": 1e-3, "μv": 1e-3, "microvolt": 1e-3}


def millivolts_in(unit: str) -> float | None:
    """None if it is no unit of voltage."""
    return _MILLIVOLTS.get(unit.casefold().removesuffix("s"))
