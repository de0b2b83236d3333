"""Map layers: landform, boundaries, waterfronts and rasters."""
