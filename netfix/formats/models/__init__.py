"""Models in the CPLEX LP format and in MPS."""

from netfix.formats.interface import Format
from netfix.formats.models.reading import is_lp, is_mps, read_lp_file, read_mps_file
from netfix.formats.models.writing import write_lp, write_mps

LP = Format("lp", (".lp",), is_lp, read_lp_file, write_model=write_lp)
MPS = Format("mps", (".mps",), is_mps, read_mps_file, write_model=write_mps)
