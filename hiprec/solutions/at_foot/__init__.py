"""The solutions of a wall from their series about its foot, z = 0."""
