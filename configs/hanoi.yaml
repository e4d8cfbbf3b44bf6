# yaml-language-server: $schema=agent.schema.json
# Planning with subgoals: the Towers of Hanoi.
# move-tower has no actions, so selecting it opens a subgoal. The subgoal plans
# three smaller tasks, does them, and then tells the state above it to go on.

input: {disks: 3}

operators:
  start:
    in: top
    when:
      input: {disks: $n}
      not: task
    do:
      add:
        task: {disks: $n, from: A, to: C, via: B, next: done}

  move-disk:
    when:
      task: {disks: 1, from: $from, to: $to, next: $next}
    do:
      write: Move the top disk of $from to $to.
      set: {task: $next}

  move-tower:
    when:
      task: {as: $task, disks: {greater: 1}}
    with: {task: $task}

  plan:
    in: move-tower
    when:
      superstate.operator.task: {disks: $n, from: $from, to: $to, via: $via}
      not: task
    do:
      add:
        task:
          {disks: {minus: [$n, 1]}, from: $from, to: $via, via: $to, next:
          {disks: 1, from: $from, to: $to, next:
          {disks: {minus: [$n, 1]}, from: $via, to: $to, via: $from, next: done}}}

  return:
    in: move-tower
    when:
      task: done
      superstate: {as: $above, task.next: $next}
    do:
      set: {$above: {task: $next}}

rules:
  solved:
    in: top
    when: {task: done}
    do: {halt: succeeded}
