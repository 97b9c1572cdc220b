"""Ball arithmetic on top of python-flint: exact inputs, precision, quadrature and text. No physics."""
