"""The solutions of a wall, carried along z by Taylor steps."""
