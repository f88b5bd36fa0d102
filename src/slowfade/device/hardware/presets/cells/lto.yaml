title: lithium titanate
aliases: [titanate, lithium-titanate, li-titanate]
caveat: >-
  We have no aging law to trust for lithium titanate, so we give no years and no ceiling.
nominal_volts: 2.3
most_volts: 2.7
charge_celsius: [-30, 55]
use_celsius: [-30, 55]
sold_mah: [1300, 2500, 6000, 10000, 20000, 30000, 40000]
self_discharge_percent_per_month: 3
volts: [
  1.800, 2.082, 2.106, 2.129, 2.153, 2.176, 2.200, 2.226, 2.254, 2.289, 2.332,
  2.379, 2.419, 2.455, 2.490, 2.531, 2.578, 2.618, 2.637, 2.657, 2.700,
]
unconfirmed: [charge_celsius, use_celsius, self_discharge_percent_per_month, volts]
source: >-
  The curve is derived, not measured: the NMC811 potential in PyBaMM's Chen2020 parameters (Chen et
  al. 2020 and the PyBaMM team; BSD-3-Clause), from a lithium fraction of 0.85 to 0.27, less
  titanate's flat 1.55 V, with its ends set to 1.8 and 2.7 V. The limits are Toshiba's for its SCiB
  cells, at second hand, and the self-discharge is a guess; other makes allow 2.8 V, and Huahui
  rates its small HTC1015 for charging only from 0 to 40 C.
