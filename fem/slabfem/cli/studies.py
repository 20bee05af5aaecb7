def sweep() -> None:
    pass


def calibrate() -> None:
    pass
