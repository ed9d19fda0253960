"""Writes Cantera's h2o2 and gri30 as the C tables of mechanism.h. Usage: OUTPUT_FILE

Cantera is by D. Goodwin, H. Moffat, I. Schoegl, R. Speth and B. Weber, https://cantera.org.
Both mechanisms come from GRI-Mech 3.0, by G. Smith, D. Golden, M. Frenklach and others.
"""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import cantera
import numpy as np


def braces(items: Iterable[object]) -> str:
    return "{" + (", ".join(str(item) for item in items) or "0") + "}"


def arrhenius(rate: Any) -> str:
    temperature = rate.activation_energy / cantera.gas_constant
    return braces([rate.pre_exponential_factor, rate.temperature_exponent, temperature])


def reaction_entry(gas: Any, reaction: Any) -> str:
    sides = [
        [gas.species_index(name) for name, count in side.items() for _ in range(round(count))]
        for side in (reaction.reactants, reaction.products)
    ]
    body, rate = reaction.third_body, reaction.rate
    usual = body.default_efficiency if body else 0
    efficiencies = body.efficiencies if body else {}
    if rate.type == "falloff":
        kind = {"Lindemann": "LINDEMANN", "Troe": "TROE"}[rate.sub_type]
        rates = [arrhenius(rate.high_rate), arrhenius(rate.low_rate), braces(rate.falloff_coeffs)]
    else:
        kind = "THREE_BODY" if body else "ELEMENTARY"
        rates = [arrhenius(rate), "{.a = 0}", "{0}"]
    return braces(
        [
            kind,
            int(reaction.reversible),
            braces(map(len, sides)),
            braces(map(braces, sides)),
            *rates,
            usual,
            len(efficiencies),
            braces(map(gas.species_index, efficiencies)),
            braces(efficiency - usual for efficiency in efficiencies.values()),
        ]
    )


def species_entries(gas: Any) -> list[str]:
    """With the Lewis numbers of the gas as it is."""
    lewis = gas.thermal_conductivity / (gas.density * gas.cp_mass * gas.mix_diff_coeffs)
    entries = []
    for species, weight, number in zip(gas.species(), gas.molecular_weights, lewis, strict=True):
        middle, *nasa = species.thermo.coeffs
        entries.append(braces([weight, number, middle, braces(map(braces, (nasa[7:], nasa[:7])))]))
    return entries


def mechanism(name: str, fuel: str) -> str:
    gas: Any = cantera.Solution(f"{name}.yaml")
    gas.TP = 300, cantera.one_atm
    gas.set_equivalence_ratio(1, fuel, "O2:1, N2:3.76")
    arrays = {"fresh": [gas.T, *gas.Y]}
    gas.equilibrate("HP")
    arrays["burnt"] = [gas.T, *gas.Y]
    tables = [
        f"static const Species {name}_species[] = {braces(species_entries(gas))};",
        f"static const Reaction {name}_reactions[] = "
        f"{braces(reaction_entry(gas, reaction) for reaction in gas.reactions())};",
    ]
    gas.TPY = 1500, cantera.one_atm, np.linspace(1, 2, gas.n_species)
    heating = gas.heat_release_rate / (gas.density * gas.cp_mass)
    arrays["sample"] = [gas.T, *gas.Y]
    arrays["rates"] = [heating, *(gas.net_production_rates * gas.molecular_weights / gas.density)]
    tables += [f"static const double {name}_{key}[] = {braces(arrays[key])};" for key in arrays]
    parts = [f"{name}_{key}" for key in ("species", "reactions", *arrays)]
    tables.append(f"const Mechanism {name} = {braces([gas.n_species, gas.n_reactions, *parts])};")
    return "\n".join(tables) + "\n"


if __name__ == "__main__":
    head = f"/* Generated from Cantera {cantera.__version__}. */\n"
    head += '#include "applications/mechanism.h"\n'
    Path(sys.argv[1]).write_text(head + mechanism("h2o2", "H2") + mechanism("gri30", "CH4"))
