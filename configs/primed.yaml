# yaml-language-server: $schema=agent.schema.json
# Context-primed retrieval: the same query for "bank" has two answers.
# The topic is kept in working memory, so activation spreads from it.

memory:
  activation: none # Rank by context alone, and not by past use.

knowledge:
  money-bank: {word: bank, gloss: a place that keeps money}
  river-bank: {word: bank, gloss: the land beside a river}
  loan: {word: loan, from: {node: money-bank}}
  river: {word: river, beside: {node: river-bank}}
  canoe: {word: canoe, travels: {node: river}} # two links from the bank

input:
  - {topic: river, word: bank}
  - {topic: loan, word: bank}
  - {topic: canoe, word: bank}

operators:
  think-of-topic:
    when:
      input: {topic: $t}
      not:
        - topic: {word: $t}
        - retrieved: {word: $t}
    do:
      query: {word: $t}

  keep-topic:
    when:
      input: {topic: $t}
      retrieved: {as: $node, word: $t}
    do:
      set: {topic: $node}
      release: true

  look-up:
    when:
      input: {topic: $t, word: $w}
      topic: {word: $t}
      not: {retrieved: {word: $w}}
    do:
      query: {word: $w}

rules:
  report:
    when:
      topic: {word: $t}
      retrieved: {word: $w, gloss: $g}
    do:
      write: "After $t, $w is $g."
