title: LG M50
aliases: [lg-m50, lgm50, inr21700-m50]
laws: [m50]
nominal_volts: 3.63
most_volts: 4.2
charge_celsius: [0, 45]
use_celsius: [-20, 60]
sold_mah: [5000]
self_discharge_percent_per_month: 3
unconfirmed: [nominal_volts, charge_celsius, use_celsius, self_discharge_percent_per_month]
source: >-
  The highest voltage is from PyBaMM's Chen2020 parameters, and the nominal one is the figure
  usually quoted from LG's data sheet, which was not seen. The temperatures are those of Battery
  University's BU-410 for lithium-ion, and the self-discharge is the top of the 2 to 3% usually
  quoted for lithium-ion.
