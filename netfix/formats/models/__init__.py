"""Models in the CPLEX LP format and in MPS."""

from netfix.formats.interface import Format
from netfix.formats.models.reading import is_lp, is_mps, read_lp_file, read_mps_file

LP = Format("lp", (".lp",), is_lp, read_lp_file)
MPS = Format("mps", (".mps",), is_mps, read_mps_file)
