"""These names are now in `interpret.results`."""

from interpret.results import DrainedFit, PowerLaw
from interpret.results import Line as Points

__all__ = ["DrainedFit", "Points", "PowerLaw"]
