"""How people spell one number, one name, and the value of one input."""
