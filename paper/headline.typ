// The results that several sections quote.
#import "common.typ": *

#let heavy = rows("results/tables/heavy_load.csv")
#let (unaware, aware) = ("unaware", "aware").map(name => one(heavy, policy: name))
#let parameter(key) = one(rows("results/tables/parameters.csv"), key: key).value
#let dumped-share = percent(float(aware.dumped) / float(parameter("harvest.rate")), 0)
#let tolerance(name) = one(rows("results/tables/tolerances.csv"), table: name).relative

#let reading(name, policy) = one(rows("results/tables/readings.csv"), reading: name, policy: policy)
#let gain(row) = float(row.life_years) / float(reading(row.reading, "unaware").life_years)
#let gains = where(rows("results/tables/readings.csv"), policy: "aware", as_printed: "True").map(gain)
#let longer = gains.filter(gain => gain > 1)
#let least-gain = fixed(calc.floor(10 * calc.min(..longer)) / 10, 1)
