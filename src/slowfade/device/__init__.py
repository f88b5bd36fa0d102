"""The tool: from a builder's weather or logs to a charge control and the proof of it.

Start with `api`. Each stage imports only from those before it:

    hardware, scenario, site    what the user has
    simulation                  `simulate(weather, device, controller)`, its scores, and the faults
    controllers                 caps, schedules, the voltage rule and the policy, with their tuning
    sizing                      what to buy or change
    design                      the `Design`, whose parts are computed when they are asked for
    report, export, folder      the terminal, HTML, firmware and files, all from the `Design`

`completion` makes a scenario from a few flags, and `diagnosis` rates a logged battery.
"""
