# yaml-language-server: $schema=agent.schema.json
# The agent of configs/wsd.yaml, but one that learns as it reads. After each word,
# feedback corrects the associations from the context to the word's senses. The
# context is the senses accepted in this paragraph, the latest the strongest, and
# the words that stand beside this one. It starts with no associations, and uses
# none of WordNet's tag counts.
#
#   evoke wsd --corpus semcor --agent configs/wsd-learning.yaml

memory:
  activation: base-level
  decay: 0.6
  access-on-query: false # Only the accepted sense gains an access.
  spreading: {limit: 0, strength: age, strength-decay: 1} # Over associations only.
  learning: {rule: error, feedback: 0.15, limit: 10000}

rules:
  look-around: # The task then adds `near` to the input link: the word's neighbours.
    when:
      output: $out
    do:
      add: {$out: {show: neighbours}}

operators:
  begin-paragraph: # The senses of the last paragraph leave the context.
    when:
      input: {paragraph: $p}
      not: {context: {paragraph: $p}}
    do:
      set: {context: {paragraph: $p}}

  ask:
    when:
      input: {paragraph: $p, token: $n, word: $w, pos: $pos}
      context: {paragraph: $p}
      not: {asked: $n}
    do:
      query: {word-string: $w, pos: $pos}
      set: {asked: $n}

  reject:
    when:
      input: {wrong: $sense}
      not: {smem.command.prohibit: $sense}
    do:
      prohibit: $sense

  accept: # A sense that stays in working memory is a source of activation.
    when:
      input: {token: $n, right: $_}
      retrieved: $sense
      context: $context
      output: $out
    do:
      feedback: {right: $sense}
      access: $sense
      add: {$context: {sense: $sense}}
      set: {$out: {done: $n}}

  give-up:
    when:
      input: {token: $n}
      asked: $n
      not-found: $_
      output: $out
    do:
      set: {$out: {done: $n}}
