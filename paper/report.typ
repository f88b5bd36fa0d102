// The plain report of a run whose parameters are not ours. It states results, and interprets none.
#import "common.typ": *
#import "tables.typ": *

#let is-left-out(change) = change.key.starts-with(regex("sensitivity.readings|search.(sources|models)")) and change.yours == "none"
#let changes = json(bytes(sys.inputs.changes)).filter(change => not is-left-out(change))
#let left-out = json(bytes(sys.inputs.changes)).filter(is-left-out)
#let captions = json(bytes(sys.inputs.captions))
#let heavy = rows("results/tables/heavy_load.csv")
#let sweeps = ("results/tables/rate_sweep.csv", "results/tables/burst_sweep.csv").map(rows)

#let title = "The model of Valentini et al. (2015), under other parameters"
#set document(title: title, date: none)
#show: styled
#set heading(numbering: "1")
#show figure.where(kind: table): set block(breakable: true)

#align(center, text(size: 16pt, weight: "bold", par(justify: false, title)))

This run changes the parameters of slowfade's replication, so the replication's article does not
describe it. This report lists what was changed, and then gives the figures, tables and verdicts.
The _aware_ policy has the least delay within `scenario.bounds`, and the _unaware_ policy has the
least delay with no bounds.

= What was changed

#let setting(value) = text(size: 8pt, value)
#if changes != () { listing(
  (auto, 1fr, 1fr), left, ([Key], [In the replication], [In this run]),
  changes.map(change => (raw(change.key), setting(change.ours), setting(change.yours))),
) }

#if left-out != () [
  #set par(justify: false)
  These of the replication's readings and variants were removed, or would have undone a change:
  #text(size: 9pt, left-out.map(change => raw(change.key)).join(", ")).
]
#for row in heavy {
  let is-repaired = float(row.runnable_cost) > 1e-5 * calc.abs(float(row.objective))
  if is-repaired or row.note != "" [

    *The #row.policy policy in the main scenario.* #row.note
    #if is-repaired [The program's optimum, with a delay of #num(row, "lower_bound", 3), does not settle in time as a
      policy. It was repaired, which gives a delay of #num(row, "objective", 3).]
  ]
}

= Figures

#for (sweep, ordinal) in sweeps.zip(("first", "second")) [
  #let missing = sweep.filter(row => row.objective == "").len()
  #if sweep.first().status == "bad_input" [The #ordinal sweep was not run. #sweep.first().note] else [
    The #ordinal sweep varies #raw(sweep.first().key) from #sweep.first().value to #sweep.last().value.
    #if missing > 0 [Of its #sweep.len() policies, #missing could not be found.]
  ]
]

#let file(name) = "figures/" + name + ".pdf"
#let is-narrow(name) = name.starts-with(regex("fig[4-9]_"))
#let narrow = captions.keys().filter(is-narrow).chunks(2)
#for (name, caption) in captions {
  if not is-narrow(name) {
    picture(file(name), caption, width: 90%, placement: none)
  } else if name in narrow.map(array.first) {
    let pair = narrow.find(pair => name in pair)
    grid(columns: (1fr, 1fr), gutter: 10pt, ..pair.map(name => picture(file(name), captions.at(name), placement: none)))
  }
}

= Tables

#figure(ranges-table, caption: [The two policies in the main scenario. Where two values stand, they are the range over
  the solutions with the least delay. No such range is sought for a policy that was repaired, or under a bound on the fade.])
#figure(readings-table(), caption: [Life in years under each reading, with the unaware policy's range over ties, and the
  load that the aware policy drops. A dagger marks bounds that were relaxed.])
#figure(grid-table, caption: [The aware policy's deviation in units under other bounds. A dash means that no policy was found.])
#figure(
  variants-table(rename: name => words(name).replace("as printed", "as given")),
  caption: [The long-run share of slots with a full backlog in percent, unaware / aware, under each variant of the
    search. In bold are those whose runs cover both figures under `reported`. A dagger marks bounds that were relaxed.],
)
#figure(averages-table, caption: [Long-run averages in the main scenario: by the linear program, by exact evaluation of the policy, and by simulation.])
#figure(parameters-table, caption: [The scenario's parameters and their origins.])

= Verdicts

Each of the paper's claims is judged by its rule, on this run's system and not on the paper's. A
claim is _untested_ if this run changes its premise, or lacks a policy that it needs. It is _tied_ if
the values that it compares are within 5% of each other, and _undetermined_ if its verdict depends
on which is taken of the policies with the least delay.

#figure(claims-table("empirical", (auto, 1fr, 1.1fr, auto)), caption: [The empirical claims, with the rule for each in grey. Under a verdict is the number of readings that give it.])
#figure(claims-table("set-up", (auto, 2fr, 1fr, auto)), caption: [Identities and consequences of the set-up.])
