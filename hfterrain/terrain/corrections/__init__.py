"""What the owner of the land knows better than the map."""

from hfterrain.terrain.corrections.areas import Area
from hfterrain.terrain.corrections.kinds import KINDS, Correction, SurveyedPoint

__all__ = ["KINDS", "Area", "Correction", "SurveyedPoint"]
