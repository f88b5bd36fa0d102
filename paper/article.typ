// Each generated file is named in full where it is read; the workflow finds its inputs that way.
#import "common.typ": *

#let title = "[Re] Modeling and Control Battery Aging in Energy Harvesting Systems"
#set document(title: title, author: "The slowfade contributors", date: none)
#show: styled
#set heading(numbering: "1.1")

#align(center)[
  #text(size: 9pt, smallcaps[Replication / Energy systems])

  #text(size: 16pt, weight: "bold", par(justify: false, title.replace(" in ", "\nin ")))

  The slowfade contributors
]

#include "introduction.typ"
#include "model.typ"
#include "method.typ"
#include "results.typ"
#include "saturation.typ"
#include "findings.typ"
#include "readings.typ"
#if extended { include "extensions.typ" }
#include "related.typ"
#include "conclusion.typ"

#[
  #set text(size: 9pt)
  #bibliography("references.yml", title: "References", style: "ieee")
]

#counter(heading).update(0)
#set heading(numbering: "A", supplement: [Appendix])
#include "appendix.typ"
