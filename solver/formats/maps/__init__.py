"""Maps: the layers of a GIS, Google Earth and OpenStreetMap."""
