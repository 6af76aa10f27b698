"""What needs GDAL. It lies in a package of its own, so that looking for formats does not load it."""
