// The tables that the article and the plain report share.
#import "common.typ": *

#let muted(body) = text(fill: luma(80), body)
#let divider = table.hline(stroke: 0.2pt + luma(190))
#let colours = (holds: rgb("#0072B2"), partly: rgb("#8a5f00"), fails: rgb("#D55E00"), undetermined: black)

// Under a verdict stands the number of readings that give it, of those that keep the printed parameters.
#let verdict(row) = {
  text(fill: colours.at(row.verdict, default: luma(90)), weight: "bold", row.verdict)
  let again = where(rows("results/tables/sensitivity.csv"), name: row.name, as_printed: "True")
  again = again.filter(other => other.verdict != "untested")
  if again != () and row.verdict != "untested" [\ #muted[#where(again, verdict: row.verdict).len() of #again.len()]]
}

#let claims-table(kind, columns) = listing(
  columns, left, size: 8pt, ([§], [Claim and rule], [Result], [Verdict]),
  where(rows("results/tables/claims.csv"), kind: kind).map(row => (
    row.section, [#row.paper. #muted[#row.rule.]],
    [#row.ours.#if row.rests_on != "" { muted(emph[ Rests on #lower(row.rests_on.first())#row.rests_on.slice(1).]) }],
    verdict(row), divider,
  )),
)

#let ranges-table = {
  let heavy = rows("results/tables/heavy_load.csv")
  let compared = (
    objective: ([Delay], 3), mean_charge: ([Mean charge], 3), charge_std: ([Deviation], 3),
    throughput: ([Throughput], 3), step: ([Step], 3), persistence: ([Persistence], 3),
    dropped_share: ([Load dropped], 2), life_years: ([Life (years)], 2),
  )
  listing(
    3, (left, right, right), ([], [Unaware], [Aware]),
    compared.pairs().map(((name, (title, digits))) => (
      title, ..heavy.map(row => extent(row, name, digits, format: if name == "dropped_share" { share } else { num })),
    )),
  )
}

#let readings-table(meanings: (:)) = {
  let readings = rows("results/tables/readings.csv")
  let line(row) = {
    let unaware = one(readings, reading: row.reading, policy: "unaware")
    (
      words(row.reading) + if row.status == "relaxed" { " †" },
      [#meanings.at(row.reading, default: []) #text(size: 7pt, muted(row.changes))],
      num(unaware, "life_years", 2), extent(unaware, "life_years", 2), num(row, "life_years", 2), share(row, "dropped_share", 2),
    )
  }
  let (kept, changed) = ("True", "False").map(flag => where(readings, policy: "aware", as_printed: flag).map(line))
  listing(
    (auto, 1fr, auto, auto, auto, auto), (left, left, right, right, right, right), size: 8pt,
    ([Reading], [What changes], [Unaware], [Its range], [Aware], [Dropped]),
    if changed == () { kept } else { (..kept, divider, ..changed) },
  )
}

#let variants-table(rename: words) = {
  let search = rows("results/tables/search.csv")
  let models = search.map(row => row.model).dedup()
  let variant(sources, model) = {
    let pair = where(search, sources: sources, model: model)
    let shown = pair.map(row => if row.stationary == "" [–] else { fixed(100 * float(row.stationary), 1) }).join(" / ")
    (if pair.first().matches == "True" { strong(shown) } else { muted(shown) }) + if pair.last().status == "relaxed" [†]
  }
  listing(
    1 + models.len(), (left, ..(center,) * models.len()), size: 8pt, ([Sources], ..models.map(words)),
    search.map(row => row.sources).dedup().map(sources => (rename(sources), ..models.map(model => variant(sources, model)))),
  )
}

#let grid-table = {
  let points = rows("results/tables/bound_grid.csv")
  let steps = points.map(row => row.step_bound).dedup()
  listing(
    1 + steps.len(), center, size: 8pt, ([Bound on the mean charge], ..steps.map(step => $Delta <= #step$)),
    points.map(row => row.mean_charge_bound).dedup().map(mean => (
      mean, ..where(points, mean_charge_bound: mean).map(row => extent(row, "charge_std", 2)),
    )),
  )
}

#let parameters-table = listing(
  (auto, auto, auto, auto, 1fr), left, size: 8pt, inset: 2pt, ([Key], [Symbol], [Value], [Origin], [Source]),
  rows("results/tables/parameters.csv").map(row => (raw(row.key), row.symbol, row.value, row.origin, row.source)),
)

#let averages-table = {
  let averages = rows("results/tables/averages.csv")
  let routes(row) = (
    num(row, "linear_program", 4), num(row, "exact", 4), [#num(row, "simulated", 4) ± #num(row, "margin", 4)],
  )
  listing(
    7, (left, ..(right,) * 6), size: 8pt,
    ([Average], [Unaware: program], [Exact], [Simulated], [Aware: program], [Exact], [Simulated]),
    ("objective", "mean_charge", "throughput", "step", "persistence", "saturation", "dropped").map(name => (
      words(name).replace("objective", "delay"), ..where(averages, average: name).map(routes),
    )),
  )
}
