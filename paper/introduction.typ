#import "common.typ": *
#import "headline.typ": *

#let claims = where(rows("results/tables/claims.csv"), kind: "empirical")
#let spread = one(rows("results/tables/saturation.csv"), scenario: "stated", policy: "unaware")
#let count(verdict) = where(claims, verdict: verdict).len()

#pad(x: 1cm, y: 0.3cm, text(size: 9.5pt)[
  *Abstract.* Valentini, Dang, Levorato and Bozorgzadeh @valentini slow the aging of an
  energy-harvesting device's battery by making its tasks wait. They minimise the delay subject to bounds
  on four long-run averages, in a constrained Markov decision process. They give no code, and omit values
  that their results depend on, so we rebuild the model with bounds of our choosing.

  The central trade-off replicates. The bounds lengthen the battery's life from #num(unaware, "life_years", 1) to
  #num(aware, "life_years", 1) years, while a task's mean wait grows from #num(unaware, "mean_wait_slots", 1) to
  #num(aware, "mean_wait_slots", 1) time slots. That needs #dumped-share of the harvest to be thrown away, and the size of
  the gain depends on how the text's gaps are filled. Its direction hardly does: the battery lasts at least
  #least-gain times as long under #longer.len() of the #gains.len() readings that we tried, and the exception comes from
  our own way of choosing between policies with the same delay.

  Of #claims.len() empirical claims, #count("holds") hold and #count("fails") fail; the rest hold in part, or cannot be
  settled from the text. The stated parameters fill the task buffer
  #share(spread, "stationary", 2) of the time, where #share(spread, "reported", 1) is reported. Exchanging the
  harvest and load rates would explain this, but that is a hypothesis, and other slips fit too. The variance of the
  motivating random walk is misstated, and the bounds that are meant to limit the charge's swings guarantee nothing.
  We also show that the linear program's optimum is not always a policy.
  #if extended [As an extension we bound aging itself, and find that in this system a plain cap on
    the charge is nearly optimal.]
])

= Introduction

Can a device that lives on harvested energy spare its battery by choosing when to work? A
lithium-ion cell ages faster when it is kept full, swung widely or cycled often. The paper that we
replicate @valentini, which we call _the original_, answers that it can. It models a harvester, a
battery and a queue of tasks, and seeks the _policy_, or rule for when to serve a task, that keeps
the queue shortest. It compares two such policies. The _aging-unaware_ policy minimises the delay
and nothing else. The _aging-aware_ policy must also keep four averages under bounds, which are
meant to limit the aging that Millner's law @millner predicts. The original reports that the aware
policy ages the battery far less, at the price of a longer delay. Its results are curves, except for
two numbers: how often the queue is full under each policy.

We ask whether those results follow from what the original states. In the main they do, but only
once we have filled several gaps in its text, and some of them turn on how we fill those gaps. We
call one way of filling them a _reading_. @model describes the model, and @method our reading and
how we judge a claim. @results gives the results, first under our reading and then under others.
@related places them against earlier work, and @errata lists the errors that we found. The long
tables are in the appendices.

We worked from the original's text alone. Its figures were not available to us, so we compare with
what the text says about them, and never curve against curve. We did not contact the authors. Our
Figures 1 to 9 carry the original's numbers, and the others those of their data files. Equation numbers and
Roman section numbers refer to the original.
