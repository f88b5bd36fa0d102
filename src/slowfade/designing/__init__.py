"""From an engineer's logs and a life target to a policy, and its proof on held-out weeks.

logs -> weeks -> system -> tuning -> scores, comparison -> verdict -> result, report

`pipeline.design` runs these stages. `age` scores a logged state of charge by the same laws.
"""
