"""From cells to named columns, and from those to exact inputs and the values to be judged."""
