title: LFP
aliases: [lifepo4, lithium-iron-phosphate]
laws: [lfp]
nominal_volts: 3.2
most_volts: 3.65
charge_celsius: [0, 45]
use_celsius: [-20, 60]
sold_mah: [1500, 3200, 6000, 12000, 20000, 30000, 50000, 100000]
self_discharge_percent_per_month: 3
unconfirmed: [self_discharge_percent_per_month]
source: >-
  The nominal voltage is the Sony US26650FTC1's in SimSES (TU Munich), which stops that cell at 3.6
  V; 3.65 V is the limit that other makers give. The temperatures are from
  https://www.sunlandpower.com/products/ifr10440-32v-200mah, and the self-discharge is the top of
  the 2 to 3% usually quoted for lithium-ion.
