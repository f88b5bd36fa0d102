title: lead-acid
aliases: [sla, agm, vrla, gel, pb, lead, leadacid]
wants_full_charge: true
caveat: >-
  We have no aging law to trust for lead-acid, so we give no years. Never give it a ceiling: it is
  harmed by seldom being full.
nominal_volts: 2.0
most_volts: 2.4
charge_celsius: [-20, 50]
use_celsius: [-20, 50]
sold_mah: [1200, 2300, 4500, 7000, 12000, 18000, 26000, 35000, 55000, 75000, 100000]
self_discharge_percent_per_month: 5
volts: [
  1.963, 1.975, 1.986, 1.997, 2.008, 2.019, 2.029, 2.039, 2.050, 2.060, 2.069,
  2.079, 2.089, 2.099, 2.108, 2.118, 2.127, 2.137, 2.146, 2.156, 2.165,
]
unconfirmed: [most_volts, self_discharge_percent_per_month]
source: >-
  The curve is modelled for one cell of a 12 V, 17 Ah battery with PyBaMM's Sulzer2019 parameters
  (Sulzer et al. 2019, Bode 1977 and the PyBaMM team; BSD-3-Clause). The highest voltage is a sixth
  of the 14.4 V at which Victron's controllers absorb by default, the temperatures are from Battery
  University's BU-410, and the self-discharge is the middle of the 4 to 6% usually quoted.
