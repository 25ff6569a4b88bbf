"""The built-in days, all generated."""

from services.examples.demo import demo_day
from services.examples.registry import EXAMPLES, Example

__all__ = ["EXAMPLES", "Example", "demo_day"]
