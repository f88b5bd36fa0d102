title: Sony VTC5A
aliases: [us18650vtc5a, sony-vtc5a]
laws: [vtc5a]
nominal_volts: 3.6
most_volts: 4.2
charge_celsius: [0, 45]
use_celsius: [-20, 60]
sold_mah: [2600]
self_discharge_percent_per_month: 3
unconfirmed: [most_volts, charge_celsius, use_celsius, self_discharge_percent_per_month]
source: >-
  The nominal voltage is that of Murata's US18650VTC5A data sheet, at second hand, and the highest
  is the usual one for lithium-ion. The temperatures are those of Battery University's BU-410 for
  lithium-ion, and the self-discharge is the top of the 2 to 3% usually quoted for lithium-ion.
