"""Named things within named things, as JSON, literals, .npz, HDF5 and .mat hold them, made into sheets.

A tree is made of dictionaries, lists, arrays and cells. Each part that has results becomes a sheet. The
inputs beside it, above it, or in a neighbouring part that has no results, hold for all its rows.
"""
