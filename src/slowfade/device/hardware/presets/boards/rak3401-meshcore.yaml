title: RAK3401 1 W on RAK19007, under MeshCore
charger: tp4054
milliamps: 19
max_charge_milliamps: 300
max_input_volts: 5.5
panel_socket: true
frost_cutoff: false
shutdown_volts: 3.0
wake_volts: 3.44
notes:
  - >-
    A MeshCore repeater has no low-battery shutdown and runs until it browns out, so use a protected
    cell.
  - >-
    MeshCore refuses to boot below 3.3 V, which rules out one LFP cell and much of the charge of a
    sodium-ion one.
unconfirmed: [milliamps, shutdown_volts, wake_volts]
source: >-
  Its boot lock and wake-up were ported from the RAK4631
  (https://github.com/meshcore-dev/MeshCore/pull/1984), and the base board's figures are those of
  the preset rak4631-meshcore. The draw is the highest that one user measured while it listened,
  under a fork of MeshCore (https://github.com/IoTThinks/EasySkyMesh/issues/108).
