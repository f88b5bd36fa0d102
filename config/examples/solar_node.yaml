# A solar sensor node on a typical year of weather. Run it with:
#   slowfade design example --out results/example
version: 1
name: Solar sensor node in Greensboro, North Carolina
harvest:
  file: pvlib:723170TYA.CSV  # NREL's TMY3 year, installed with pvlib; or the path of your own log
  panel_watts: 1.5
load:  # 0.1 W on average; the work can wait for energy
  watts: 0.5
  duty_percent: 20
battery:
  capacity_wh: 3.2
target:
  life_years: 15
