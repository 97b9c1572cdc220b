"""Random inputs over the whole stated domain, with weight on its edges and on where the routes change."""

import math
import random
from fractions import Fraction

from hiprec import PowerSumWall, PowerWall, limits
from hiprec.balls.exact import exact_text


class Draw(random.Random):
    """Each method returns one input. Numbers are text, so that a case prints as it can be typed."""

    def among(self, *options):
        """Take (weight, value) pairs. A value may be a function that draws it, or a tuple to pick from."""
        weights, values = zip(*options, strict=True)
        (value,) = self.choices(values, weights)
        return value() if callable(value) else self.choice(value) if isinstance(value, tuple) else value

    def near(self, exponent, domain):
        """About 10^exponent, within the domain: mostly a short decimal, at times a double or a long one."""
        size = Fraction(10 ** max(-200, min(exponent, 200)))
        number = self.among(
            (16, lambda: Fraction(f"{float(size):.{self.randint(0, 3)}e}")),
            (2, size),
            (1, lambda: Fraction(f"{float(size):.1e}") * Fraction(self.randint(5, 9), 7)),
            (0.3, lambda: size * (1 + Fraction(self.getrandbits(600), 3**400))),
        )
        return exact_text(max(Fraction(domain.smallest), min(number, Fraction(domain.largest))))

    def anywhere(self, domain):
        """Even in the logarithm over the whole domain, or one of its two ends."""
        low, high = math.log10(float(domain.smallest)), math.log10(float(domain.largest))
        return self.near(self.uniform(low - (high - low) / 10, high + (high - low) / 10), domain)

    def corner(self, domain):
        """Mostly an end of the domain, so that the ends of all inputs meet. Else 0, 1 or anywhere."""
        size = self.among(
            (6, (domain.smallest, domain.largest)), (1, "1"), (2, lambda: self.anywhere(domain))
        )
        sign = self.choice(("", "", "-")) if domain.negative else ""
        return "0" if domain.zero and self.random() < 0.1 else sign + size

    def corner_wall(self):
        alpha = self.among((3, lambda: self.corner(limits.ALPHA)), (1, self.alpha))
        return PowerWall(alpha, self.corner(limits.COUPLING))

    def corner_digits(self, most):
        return self.among((8, (1, 10)), (3, 30), (1, most))

    def costly_digits(self, most=60):
        """For an integral over κ. Few digits meet the same bounds as many, and show a miss sooner."""
        return self.digits(self.among((16, 10), (3, 30), (1, most)))

    def beside(self, centre):
        return exact_text(centre + Fraction(self.choice((-1, 1)), 10 ** self.choice((1, 2, 3, 6, 12, 30))))

    def digits(self, most=60):
        return self.among(
            (1, (1, 2, 3)), (3, lambda: self.randint(1, min(20, most))), (2, lambda: self.randint(1, most))
        )

    def alpha(self):
        return self.among(
            (4, ("1", "2")),
            (6, lambda: str(self.randint(3, 12))),
            (3, lambda: exact_text(Fraction(self.randint(1, 60), self.randint(2, 7)))),
            (2, lambda: self.near(self.uniform(-1, 1.5), limits.ALPHA)),
            (2, lambda: self.near(self.uniform(1.2, 2.3), limits.ALPHA)),
            (1, lambda: self.near(self.uniform(-13, -1), limits.ALPHA)),
            (1.5, lambda: self.beside(self.choice((1, 2, 2, 2, 4)))),
            (0.7, (limits.ALPHA.largest, "199.9", limits.ALPHA.smallest)),
        )

    def coupling(self):
        return self.among(
            (6, "1"),
            (2, lambda: self.near(self.uniform(-3, 3), limits.COUPLING)),
            (2, lambda: self.anywhere(limits.COUPLING)),
        )

    def wall(self):
        return self.among((17, self.power_wall), (1.5, self.simple_sum), (1.5, self.any_sum))

    def power_wall(self):
        return PowerWall(self.alpha(), self.coupling())

    def simple_sum(self):
        """With small whole numbers, terms of a series can cancel exactly."""
        exponents = self.sample(range(1, 7), self.choice((2, 2, 3)))
        return PowerSumWall([(self.choice((1, 1, 2, 2, 3, 4, 6, "1/2")), alpha) for alpha in exponents])

    def any_sum(self):
        count = self.among((6, 2), (2, 3), (1, lambda: self.randint(4, limits.MAX_POTENTIAL_TERMS)))
        finest = limits.MAX_DENOMINATOR_OF_TWO if count == 2 else limits.MAX_DENOMINATOR_OF_MORE
        denominator = self.among((5, 1), (3, (2, 3)), (1, lambda: self.randint(4, finest)), (0.3, finest))
        steepest = self.among((9, 12), (1, int(limits.ALPHA.largest)))
        exponents = {Fraction(self.randint(1, steepest * denominator), denominator) for _ in range(count)}
        return PowerSumWall([(self.coupling(), alpha) for alpha in sorted(exponents)])

    def z(self, wall):
        return self.among(
            (12, lambda: self.near(log_depth(wall, self.uniform(-2, 4)), limits.Z)),
            (4, lambda: self.near(log_depth(wall, 0) + self.uniform(-3, 0), limits.Z)),
            (3, lambda: "-" + self.near(log_depth(wall, 0) + self.uniform(-3, 2), limits.Z)),
            (3, lambda: self.choice(("", "", "-")) + self.anywhere(limits.Z)),
            (3, ("0", "0", "1e-12", "-1e-12", "1")),
            (1, lambda: self.beside(1)),
        )

    def kappa(self, wall, z):
        log_z = math.log10(abs(Fraction(z)) or 1)
        log_root = max(math.log10(c) + alpha * log_z for c, alpha in wall.terms) / 2
        return self.among(
            (2, "0"),
            (5, lambda: self.near(self.uniform(-2, 2) - log_depth(wall, 0), limits.KAPPA)),
            (3, lambda: self.near(self.uniform(0, 3) - log_z, limits.KAPPA)),
            (1, lambda: self.near(self.uniform(-1, 1) + log_root, limits.KAPPA)),
            (1, lambda: self.near(self.uniform(2, 9.5), limits.KAPPA)),
            (1, lambda: self.anywhere(limits.KAPPA)),
        )

    def beta(self):
        return self.among(
            (6, ("0", "conformal", "minimal", "1/20")),
            (1, lambda: self.beside(Fraction(-1, 12))),
            (1, lambda: self.choice(("", "-")) + self.anywhere(limits.BETA)),
        )

    def mu(self):
        return self.among(
            (3, "1"),
            (1, lambda: self.near(self.uniform(-2, 2), limits.MU)),
            (1, lambda: self.anywhere(limits.MU)),
        )


def log_depth(wall, log_action):
    """Return log₁₀ of about the z at which z√V is 10^log_action."""
    return min((2 * log_action - math.log10(c)) / float(alpha + 2) for c, alpha in wall.terms)
