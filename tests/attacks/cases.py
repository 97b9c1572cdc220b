"""The kinds of case in a soak: a random call of a certified function, and other routes to its values."""

from fractions import Fraction
from itertools import pairwise

from closed_forms import closed_green, has_closed_form
from flint import arb

from attacks import profiles
from attacks.case import Case, rescaled
from attacks.draws import Draw, log_depth
from attacks.exports import exported_case
from attacks.fits import FIT_KINDS
from hiprec import (
    PowerSumWall,
    PowerWall,
    casimir,
    coefficients,
    crosscheck,
    endpoints,
    green,
    integral_coefficients,
    limits,
    perturbative_green,
    piecewise_green,
    spectrum,
    stress,
    wkb,
    wkb_green,
)
from hiprec.balls.exact import exact_text


def make(seed, index):
    """Return the kind of a case, and a function that builds it, which may have to compute."""
    draw = Draw(f"{seed}/{index}")
    (kind,) = draw.choices(list(KINDS), [share for share, _ in KINDS.values()])
    return kind, lambda: KINDS[kind][1](draw).with_poor_plans(draw)


def _green(draw):
    wall, basis = draw.wall(), draw.random() < 0.25
    z = draw.z(wall)
    kappa, digits = draw.kappa(wall, z), draw.among((200, draw.digits), (1, lambda: draw.randint(61, 600)))
    case = Case(green, (wall, kappa, z), {"digits": digits, "basis": basis}).with_more_digits()
    if has_closed_form(wall, kappa):
        case.routes["closed form"] = lambda digits: closed_green(wall, kappa, z, digits)
        case.patience["closed form"] = 0.4
        return case
    return case.with_crosscheck(
        draw.random() < 0.15,
        lambda digits: crosscheck.green(wall, kappa, z, digits=digits, basis=basis),
        most=30,
        seconds=0.4,
    )


def _stress(draw):
    wall = draw.among((19, draw.power_wall), (0.5, draw.simple_sum), (0.5, draw.any_sum))
    return _stress_at(draw, wall, draw.z(wall), draw.beta(), draw.mu())


def _stress_at(draw, wall, z, beta, mu):
    case = Case(stress, (wall, z, beta), {"mu": mu, "digits": draw.costly_digits()})
    if wall.denominator == 1 and draw.random() < 0.3:
        case.routes["scaling"] = lambda digits: _scaled_stress(wall, z, beta, mu, digits)
    else:
        case.with_more_digits()
    return case.with_crosscheck(
        draw.random() < 0.03,
        lambda digits: crosscheck.stress(wall, z, beta, mu=mu, digits=digits),
        most=12,
        seconds=4,
    )


def _stress_in_a_corner(draw):
    wall, z = draw.corner_wall(), draw.corner(limits.Z)
    options = {"mu": draw.corner(limits.MU), "digits": draw.corner_digits(60)}
    return Case(stress, (wall, z, draw.corner(limits.BETA)), options).with_more_digits()


def _others_in_a_corner(draw):
    wall, digits = draw.corner_wall(), draw.corner_digits(60)
    point = wall, draw.corner(limits.KAPPA), draw.corner(limits.Z)
    function, arguments, options = draw.among(
        (6, [green, point, {"digits": draw.corner_digits(1000), "basis": draw.random() < 0.3}]),
        (1, [casimir, (wall, draw.corner(limits.GAP)), {"digits": digits}]),
        (1, [spectrum, (wall, draw.choice((1, 13))), {"digits": digits}]),
    )
    return Case(function, arguments, options).with_more_digits()


def _simple_sum(draw):
    """A fault that comes of exact cancellation is the same at any precision, but not in another unit."""
    wall = draw.simple_sum()
    z = draw.near(log_depth(wall, draw.uniform(-1, 1.5)), limits.Z)
    routes = {"scaling": lambda digits: _scaled_stress(wall, z, 0, 1, digits)}
    return Case(stress, (wall, z), {"digits": draw.randint(4, 12)}, routes).with_crosscheck(
        draw.random() < 0.3, lambda digits: crosscheck.stress(wall, z, digits=digits), most=12, seconds=6
    )


def _table(draw):
    """Points of one call share series and nodes, so a cache that is wrongly keyed would show here."""
    wall = draw.power_wall()
    zs = [draw.z(wall) for _ in range(4)]
    if draw.random() < 0.2:
        return Case(stress, (wall, zs), {"digits": draw.digits(12)}).with_more_digits()
    return Case(
        green, (wall, [draw.kappa(wall, z) for z in zs], zs), {"digits": draw.digits()}
    ).with_more_digits()


def _scaled_stress(wall, z, beta, mu, digits):
    """The same wall in another unit of length, which moves every node and cut-off against it."""
    unit = Fraction(6, 7)
    scaled = PowerSumWall([(c * unit ** int(alpha + 2), alpha) for c, alpha in wall.terms])
    result = stress(scaled, Fraction(z) / unit, beta, mu=Fraction(mu) * unit, digits=digits)
    return rescaled(result, unit, digits)


def _zero_of_energy(draw):
    """A z that is within about 10^−closeness of a zero of T00."""
    alpha = draw.choice((1, 2, "5/2", 3, 4, 6, 8))
    # In z², the minimal T00 is positive at all the samples below.
    wall, beta = PowerWall(alpha), draw.choice(("0", "1/20") if alpha == 2 else ("0", "1/20", "minimal"))
    closeness = draw.randint(5, 25)

    def energy(z):
        mantissa, exponent = stress(wall, z, beta, digits=10).T00.mid().man_exp()
        return z, int(mantissa) * Fraction(2) ** int(exponent)

    samples = (energy(Fraction(n * n, 50)) for n in range(1, 13))
    (a, at_a), (b, at_b) = next(pair for pair in pairwise(samples) if pair[0][1] * pair[1][1] < 0)
    # The Illinois method, which keeps the zero between a and b.
    while (z := round(b - at_b * (b - a) / (at_b - at_a), closeness)) not in (a, b):
        z, at_z = energy(z)
        a, at_a = (b, at_b) if at_z * at_b < 0 else (a, at_a / 2)
        b, at_b = z, at_z
    return _stress_at(draw, wall, exact_text(b), beta, "1")


def _coefficients(draw):
    wall = draw.wall()
    z, order = draw.z(wall), draw.among((20, lambda: draw.randint(0, 30)), (1, lambda: draw.randint(31, 200)))
    case = Case(coefficients, (wall, z), {"order": order, "digits": draw.digits()}).with_more_digits()
    return case.with_crosscheck(
        draw.random() < 0.2,
        lambda digits: crosscheck.coefficients(wall, z, order, digits=digits),
        most=20,
        seconds=1,
    )


def _integral_coefficients(draw):
    wall = draw.wall()
    point, order = (wall, draw.z(wall).lstrip("-")), draw.randint(0, 3)
    routes = {"series": lambda digits: coefficients(*point, order=order, digits=digits)}
    return Case(integral_coefficients, point, {"order": order, "digits": draw.digits(20)}, routes)


def _casimir(draw):
    wall = draw.wall()
    gap = draw.z(wall).lstrip("-")
    case = Case(casimir, (wall, gap), {"digits": draw.costly_digits()}).with_more_digits()
    return case.with_crosscheck(
        draw.random() < 0.1, lambda digits: crosscheck.casimir(wall, gap, digits=digits), most=8, seconds=6
    )


def _wkb_terms(draw):
    wall = draw.wall()
    z = draw.z(wall)
    kappa, terms = (
        draw.kappa(wall, z),
        draw.among((9, lambda: draw.randint(1, 10)), (1, limits.WKB_TERMS.largest)),
    )
    case = Case(wkb, (wall, kappa, z), {"terms": terms, "digits": draw.digits()}).with_more_digits()
    return case.with_crosscheck(
        terms <= 10, lambda digits: crosscheck.wkb(wall, kappa, z, terms, digits=digits), most=50, seconds=1
    )


def _approximation(function, options):
    def build(draw):
        wall = draw.wall()
        z = draw.z(wall)
        point = wall, draw.kappa(wall, z), z
        routes = {"certified": lambda digits: green(*point, digits=digits)}
        return Case(function, point, options(draw) | {"digits": draw.digits()}, routes, approximate=True)

    return build


def _endpoints(draw):
    wall = draw.power_wall()
    z = draw.near(log_depth(wall, draw.uniform(-3, 1.5)), limits.Z)
    kappas = [draw.near(draw.uniform(-0.5, 1.5) - log_depth(wall, 0), limits.KAPPA) for _ in range(10)]
    options = {"order": draw.randint(2, 30), "terms": draw.randint(1, 5), "digits": 20}
    routes = {"certified": lambda digits: green(wall, kappas, z, digits=digits)}
    return Case(within_error_bounds, (wall, kappas, z), options, routes, approximate=True, is_proved=False)


def within_error_bounds(wall, kappas, z, **options):
    """Return the piecewise g and g'' with the radii that `endpoints` claims for all κ."""
    both = endpoints(wall, z, **options)
    ends = {"kappa_left": [e.kappa_L for e in both], "kappa_right": [e.kappa_R for e in both]}
    return [
        {e.quantity: arb(getattr(row, e.quantity).mid(), str(e.error_bound)) for e in both}
        for row in piecewise_green(wall, kappas, z, **ends, **options)
    ]


def _spectrum(draw):
    wall, boundary = draw.wall(), draw.choice(("dirichlet", "neumann"))
    count = draw.among((9, lambda: draw.randint(1, 4)), (1, lambda: draw.randint(5, 40)))
    case = Case(spectrum, (wall, count), {"boundary": boundary, "digits": draw.digits()}).with_more_digits()

    def last(digits):
        return [{}] * (count - 1) + [crosscheck.eigenvalue(wall, count - 1, boundary=boundary, digits=digits)]

    return case.with_crosscheck(draw.random() < 0.15, last, most=8, seconds=6)


# About how many of 1 000 cases are of each kind, and its builder.
KINDS = {
    "green": (560, _green),
    "stress": (160, _stress),
    "stress in a corner": (40, _stress_in_a_corner),
    "others in a corner": (60, _others_in_a_corner),
    "stress of a simple sum": (4, _simple_sum),
    "stress of a profile": (12, profiles.stress_case),
    "green of a profile": (35, profiles.green_case),
    "spectrum of a profile": (6, profiles.spectrum_case),
    "any expression": (6, profiles.expression_case),
    "table": (10, _table),
    "zero of T00": (1.5, _zero_of_energy),
    "coefficients": (20, _coefficients),
    "wkb": (25, _wkb_terms),
    "perturbative_green": (
        10,
        _approximation(perturbative_green, lambda draw: {"order": draw.randint(0, 30)}),
    ),
    "wkb_green": (25, _approximation(wkb_green, lambda draw: {"terms": draw.randint(1, 8)})),
    "piecewise_green": (2, _approximation(piecewise_green, lambda draw: {"order": draw.randint(2, 30)})),
    "integral_coefficients": (3, _integral_coefficients),
    "endpoints": (1.5, _endpoints),
    "exported C": (4, lambda draw: exported_case(draw, Case)),
    "casimir": (8, _casimir),
    "spectrum": (8, _spectrum),
    **FIT_KINDS,
}
