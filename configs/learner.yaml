# yaml-language-server: $schema=agent.schema.json
# An agent that starts with no knowledge, stores what it is told, and recalls it.

input:
  - {ask: Peru}
  - {tell: {city: Lima, country: Peru}}
  - {tell: {city: Oslo, country: Norway}}
  - {ask: Peru}
  - {ask: Norway}

operators:
  learn:
    when:
      input: {tell: {city: $city, country: $country}}
      not: {last: $city}
    do:
      store: {city: $city, capital-of: $country}
      set: {last: $city}
      write: Now I know about $city.

  recall:
    when:
      input: {ask: $country}
      not: {last: $country}
    do:
      query: {capital-of: $country}
      set: {last: $country}

rules:
  answer:
    when:
      retrieved: {city: $city, capital-of: $country}
    do:
      write: The capital of $country is $city.

  admit:
    when:
      not-found: {capital-of: $country}
    do:
      write: I do not know the capital of $country.
