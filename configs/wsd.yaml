# yaml-language-server: $schema=agent.schema.json
# The agent of `evoke wsd`: it asks memory for a word's senses until it is told
# that one is right. Copy it, edit it, and run it with `evoke wsd --agent FILE`.
#
# The task puts on the input link:
#   paragraph, token   the numbers of the paragraph and of the word
#   word, pos          the word's lemma and part of speech
#   wrong, right       each sense that the agent has retrieved for it, as judged
#   near               its neighbours, as sources, once the output has `show: neighbours`
# It shows the next word when the token's number appears as `done` on the output link.

memory:
  activation: base-level
  access-on-query: false # Only the accepted sense gains an access.
  spreading: {limit: 300, decay: 0.9}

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
