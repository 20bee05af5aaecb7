"""One line of a validation."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    """A prediction beside its reference. `fitted` is true if the case helped to set a default."""

    case: str
    quantity: str
    reference: float | str
    predicted: float | str | None
    fitted: bool = False

    @property
    def error(self) -> float | None:
        """Predicted over reference, less one. None for text, or where there is no prediction."""
        if isinstance(self.reference, str) or not isinstance(self.predicted, int | float):
            return None
        return self.predicted / self.reference - 1
