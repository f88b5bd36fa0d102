#import "common.typ": *
#import "headline.typ": *

= Errata <errata>

These are the corrections that we would make to the original.

+ *The walk's variance* (Section III) is $tau ("Var" delta + macron(delta)^2 p \/ (1 - p))$ in the
  limit, not $tau macron(delta) p \/ (1 - p)$.
+ *Bounding $Delta$ and $V$* is not equivalent to bounding the deviation of the charge, though it can help.
+ *The updates of the charge and the backlog* (Eqs. 3 and 6) let an empty battery serve tasks. The draw should be limited to the charge.
+ *The direction flag* is defined as both 1 and 0 for $Delta_tau > 0$. The second case should read
  $Delta_tau <= 0$ or $Delta_tau < 0$.
+ *The transition law* (Eq. 24) must condition the next charge on $h$ and the next backlog on $l$.
+ *The balance equation* uses the state $z$ on its left side, where $z'$ is meant. The program's
  variable is $x$, not $mu$.
+ *The equivalence of the linear program and the control problem* assumes that every policy has a
  single recurrent class, which is false for this model.
+ *The unconstrained policy* is not unique, and its aging depends on which one is taken.
+ *The backlog* takes values from 0, not from 1. The off state emits nothing with probability one;
  the text gives every amount probability zero.
+ *The saturation figures* cannot come from the stated parameters under our reading. The harvest and
  load rates may have been exchanged.

= Conclusion

Does the original replicate? Its idea does, under a sensible reading: bounds on a few long-run
averages trade delay for a longer battery life and a steadier charge, and one linear program finds
the trade. Most of the gain comes from the bound on the mean charge. At the printed rates, our
#num(aware, "life_years", 1) years need #dumped-share of the harvest to be dumped, which the original's Section V
arguably rules out; without dumping we get #num(reading("no_dumping", "aware"), "life_years", 1). Its two reported numbers do not
replicate, and one of its statements about the unaware policy cannot be settled, because the text
does not say which policy that is.
#assert.eq(where(rows("results/tables/claims.csv"), verdict: "undetermined").len(), 1)

Anyone who builds on the method should state the allowed actions and a tie-break, and count the
dropped tasks. They should set the bound on the throughput with care or leave it out. And they
should evaluate the policy on its own chain before they trust the program's averages.

Our verdicts have limits. The bounds, the sweeps' ranges, the slot length and the shelf life are our
choices, and we have the aging constants at second hand. We set the rules for the bounds, the
tie-breaks and the verdicts with the results in view, so each table gives the figures needed to
apply another rule. Years of life come from one cell's empirical law: they are good for comparing
policies, and are no warranty.

#heading(numbering: none)[Availability]

The code, the configuration and the source of this article are in the slowfade repository, under the
MIT licence, with the data behind each figure. The command `make` regenerates every figure and
table, and this article, which reads each result from a generated file. With other parameters it
writes a plain report instead. On one machine with the locked packages, two runs agree byte for byte.
On any machine, `slowfade verify` requires every published table to repeat within
#percent(tolerance("readings.csv"), 1), and every verdict exactly.

#heading(numbering: none)[What we could read of our sources]

We read the original in full, but without its figures. Of @ross, @derman and @varadarajan we could
open only the abstracts, and we report no more than those say. We could not open @millner, @renshaw
or @michelusi, and describe them as the original does. Nor could we open the published text of
@milishchuk#if extended [ or @xu]. We checked Millner's constants against the code that the authors
of @milishchuk published with it, and could not find that paper's pages. We cite @cvxpy, @highs and
@snakemake for the software, without having opened the papers. We could not check these details
against a record: the DOIs of @ross and @michelusi, the year and last page of @derman, and the issue
number of @renshaw.
