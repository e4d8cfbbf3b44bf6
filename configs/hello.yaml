# yaml-language-server: $schema=agent.schema.json
# The smallest agent. Run it with: evoke run hello.yaml

rules:
  greet:
    do:
      write: Hello, world!
      halt: true
