"""Reads a run's last image with VTK itself, and compares every value with its fields.csv."""
import csv
import sys
from pathlib import Path
from xml.etree import ElementTree

from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

folder = Path(sys.argv[1])
last = ElementTree.parse(folder / "fields.pvd").findall(".//DataSet")[-1].get("file")
reader = vtkXMLGenericDataObjectReader()
reader.SetFileName(str(folder / last))
reader.Update()
image = reader.GetOutput()
rows = list(csv.DictReader(open(folder / "fields.csv")))
assert image.GetNumberOfCells() == len(rows) > 0
for index, row in enumerate(rows):
    for name in ("porosity", "fill", "pressure", "concentration"):
        assert image.GetCellData().GetArray(name).GetValue(index) == float(row[name]), (name, index)
    assert image.GetCellData().GetArray("velocity").GetTuple(index) == tuple(float(row[name]) for name in ("vx", "vy", "vz"))
print(f"VTK reads {last}: {len(rows)} cells agree with fields.csv")
