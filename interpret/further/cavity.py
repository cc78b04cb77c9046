"""The expansion of a cylindrical cavity in Mohr-Coulomb soil that stiffens as it is pressed.

Mecsi (2013), "Is it possible to determine the soil shear strength and deformation characteristics
from the studies of pressuremeter tests?". Stresses are in kPa. For small strain, an infinite
cylinder and p0 > 0.
"""

from dataclasses import dataclass
from math import radians, sin, sqrt

import numpy as np

from interpret.further.numerics import bisect, gauss_rule
from interpret.stages.curve import Floats, OneOrMany

REFERENCE_KPA = 100.0
_GREATEST_LOG_RADIUS = 50.0  # keeps the strain finite while a fit tries a very weak soil

_NODES, _WEIGHTS = gauss_rule(24)


@dataclass(frozen=True, slots=True)
class Model:
    cohesion_kpa: float
    friction_deg: float
    exponent: float  # a, from 0 to under 1, in Er = E0·(σr/100 kPa)^a
    e0_kpa: float

    @property
    def stress_ratio(self) -> float:
        """ξ = (1 − sin φ)/(1 + sin φ)."""
        sine = sin(radians(self.friction_deg))
        return (1 - sine) / (1 + sine)

    @property
    def unconfined_kpa(self) -> float:
        """σu = 2c/√ξ."""
        return 2 * self.cohesion_kpa / sqrt(self.stress_ratio)


@dataclass(frozen=True, slots=True)
class Field:
    """The ground at each r/r0. Compression is positive, and movement is outward, over r0."""

    radii: Floats
    radial_kpa: Floats
    hoop_kpa: Floats
    radial_strain: Floats
    hoop_strain: Floats
    movement: Floats


def limit_stress_kpa(model: Model, vertical_kpa: float) -> float:
    """κ·σH/ξ + σu: the wall pressure that brings the hoop stress up to κ·σH (equation 17)."""
    return vertical_kpa / model.stress_ratio + model.unconfined_kpa


def yield_stress_kpa(model: Model, p0_kpa: float) -> float:
    """σρ, at the edge of the plastic zone: the soil fails there with no change of volume."""
    ratio, unconfined_kpa = model.stress_ratio, model.unconfined_kpa
    unloading_kpa = _unloading_modulus_kpa(model, p0_kpa)

    def compaction(stress_kpa: float) -> float:
        hoop = (p0_kpa - ratio * (stress_kpa - unconfined_kpa)) / unloading_kpa
        return float(_radial_strain(model, p0_kpa, stress_kpa) - hoop)

    return bisect(compaction, p0_kpa, p0_kpa / ratio + unconfined_kpa) or p0_kpa


def plastic_radii(model: Model, p0_kpa: float, pressures_kpa: Floats) -> Floats:
    """ρ/r0 at each wall pressure (equation 13). It is 1 until the soil yields."""
    return np.exp(_plastic_zone(model, p0_kpa, pressures_kpa)[-1][:, 0])


def field_round(model: Model, p0_kpa: float, wall_kpa: float) -> Field:
    """The ground out to twice the plastic radius, and to at least six radii (equations 6 to 14)."""
    reach = float(plastic_radii(model, p0_kpa, np.array([wall_kpa]))[0])
    radii = np.unique(np.append(np.geomspace(1, max(2 * reach, 6), 80), reach))
    edge_kpa, m, shear_kpa, _ = _plastic_zone(model, p0_kpa, np.array([wall_kpa]))
    plastic_kpa = edge_kpa[0] + shear_kpa[0] * np.expm1(m * np.log(reach / radii)) / m
    elastic_kpa = p0_kpa + (edge_kpa[0] - p0_kpa) * (reach / radii) ** 2
    radial_kpa = np.where(radii < reach, plastic_kpa, elastic_kpa)
    radial_strain = _radial_strain(model, p0_kpa, radial_kpa)
    unloading_kpa = _unloading_modulus_kpa(model, p0_kpa)
    failing_kpa = model.stress_ratio * (radial_kpa - model.unconfined_kpa)
    hoop_kpa = np.where(radii < reach, failing_kpa, p0_kpa - radial_strain * unloading_kpa)
    hoop_strain = _radial_strain(model, p0_kpa, np.maximum(hoop_kpa, p0_kpa))
    hoop_strain += np.minimum(hoop_kpa - p0_kpa, 0) / unloading_kpa
    # The ground beyond any radius is itself a cavity, under the radial stress there.
    movement = radii * wall_strain(model, p0_kpa, radial_kpa)
    return Field(radii, radial_kpa, hoop_kpa, radial_strain, hoop_strain, movement)


def wall_strain(model: Model, p0_kpa: float, pressures_kpa: Floats) -> Floats:
    """ΔR/R0 at each wall pressure from p0 up: the radial strain summed over the radius."""
    edge_kpa, m, shear_kpa, log_radius = _plastic_zone(model, p0_kpa, pressures_kpa)
    inward = log_radius * _NODES  # ln(ρ/r)
    plastic_kpa = edge_kpa + shear_kpa * np.expm1(m * inward) / m
    inside = _radial_strain(model, p0_kpa, plastic_kpa) * np.exp(-inward) * log_radius
    elastic_kpa = p0_kpa + (edge_kpa - p0_kpa) * _NODES**2  # the nodes are ρ/r
    outside = _radial_strain(model, p0_kpa, elastic_kpa) / _NODES**2
    strain: Floats = np.exp(log_radius[:, 0]) * ((inside + outside) @ _WEIGHTS)
    return strain


def _plastic_zone(
    model: Model, p0_kpa: float, pressures_kpa: Floats
) -> tuple[Floats, float, Floats, Floats]:
    """σr at the zone's edge, m, σr − σt there, and ln(ρ/r0). Each pressure has a row."""
    edge_kpa = np.minimum(pressures_kpa, yield_stress_kpa(model, p0_kpa))[:, None]
    # σr − σt = m·σr + ξ·σu. In this form, the paper's power law holds down to φ = 0.
    m = max(1 - model.stress_ratio, 1e-9)
    shear_kpa = np.maximum(m * edge_kpa + model.stress_ratio * model.unconfined_kpa, 1e-9)
    log_radius = np.log1p(m * (pressures_kpa[:, None] - edge_kpa) / shear_kpa) / m
    return edge_kpa, m, shear_kpa, np.minimum(log_radius, _GREATEST_LOG_RADIUS)


def _unloading_modulus_kpa(model: Model, p0_kpa: float) -> float:
    return float(model.e0_kpa * (p0_kpa / REFERENCE_KPA) ** model.exponent)


def _radial_strain(model: Model, p0_kpa: float, stress_kpa: OneOrMany) -> OneOrMany:
    power = 1 - model.exponent
    rise = (stress_kpa / REFERENCE_KPA) ** power - (p0_kpa / REFERENCE_KPA) ** power
    strain: OneOrMany = rise * (REFERENCE_KPA / (power * model.e0_kpa))
    return strain
