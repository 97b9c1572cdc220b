"""The Green function and the stress tensor of the paper's piecewise scheme."""
