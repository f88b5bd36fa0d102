title: LiPo
aliases: [li-po, lipoly, li-poly, lithium-polymer, lco]
laws: [m50, nca, nmc, vtc5a]
caveat: >-
  We have no law for a LiPo, so its years are those of our cylindrical lithium-ion cells. Only its
  voltages are its own.
nominal_volts: 3.7
most_volts: 4.2
charge_celsius: [0, 45]
use_celsius: [-20, 60]
sold_mah: [500, 1000, 2000, 3000, 5000, 10000]
self_discharge_percent_per_month: 3
volts: [
  3.000, 3.515, 3.627, 3.661, 3.693, 3.716, 3.732, 3.747, 3.759, 3.772, 3.787,
  3.807, 3.831, 3.862, 3.903, 3.946, 3.989, 4.036, 4.085, 4.137, 4.200,
]
unconfirmed: [self_discharge_percent_per_month]
source: >-
  The curve is an Enertech LCO pouch cell's, computed from the electrode potentials of PyBaMM's
  Ai2020 parameters (Ai et al. 2020, Rieger et al. 2016 and the PyBaMM team; BSD-3-Clause). The
  temperatures are those of Battery University's BU-410 for lithium-ion, and the self-discharge is
  the top of the 2 to 3% usually quoted for lithium-ion.
