"""The potentials: all that the solvers may know about V."""

from hiprec.walls.wall import PowerSumWall, PowerWall, Wall, require_wall

__all__ = ["PowerSumWall", "PowerWall", "Wall", "require_wall"]
