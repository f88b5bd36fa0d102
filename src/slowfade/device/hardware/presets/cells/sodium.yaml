title: sodium-ion
aliases: [sodium-ion, na-ion, naion, sib]
caveat: We have no aging law to trust for sodium-ion, so we give no years and no ceiling.
nominal_volts: 3.05
most_volts: 4.1
charge_celsius: [-10, 45]
use_celsius: [-30, 60]
sold_mah: [1300, 3000, 10000]
self_discharge_percent_per_month: 5
volts: [
  1.980, 2.170, 2.390, 2.570, 2.710, 2.780, 2.820, 2.850, 2.910, 2.990, 3.080,
  3.180, 3.270, 3.370, 3.460, 3.550, 3.630, 3.730, 3.850, 3.960, 4.090,
]
unconfirmed: [nominal_volts, self_discharge_percent_per_month]
source: >-
  The curve is read, to about 0.02 V, from Max Moenikes's plot of one Hakadi 18650
  (https://github.com/MaxMax-embedded/hakadi_soidum_ion_18650; CC0-1.0), who also quotes its data
  sheet's limits. The nominal voltage is that of TOB's 18650, which allows only 3.95 V, and the
  self-discharge is a cautious guess.
