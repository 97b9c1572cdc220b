"""How smooth g and the stress tensor are on a cell: the proved input of every model.

The functions work at the working precision, and give no bound, or an infinite one, where a hypothesis fails.
"""
