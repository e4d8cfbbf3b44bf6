# A model-labelled toy lexicon. Each sense links to its topic, and each topic back
# to its senses. The senses of a word are in the order that breaks ties.
bank%1:money: {word-string: bank, pos: n, gloss: "a firm that keeps money", topic: {node: money}}
bank%1:water: {word-string: bank, pos: n, gloss: "the land beside a river", topic: {node: water}}
bass%1:music: {word-string: bass, pos: n, gloss: "the lowest voice or instrument", topic: {node: music}}
bass%1:water: {word-string: bass, pos: n, gloss: "a freshwater fish", topic: {node: water}}
note%1:writing: {word-string: note, pos: n, gloss: "a short message", topic: {node: writing}}
note%1:music: {word-string: note, pos: n, gloss: "one musical sound", topic: {node: music}}
note%1:money: {word-string: note, pos: n, gloss: "a piece of paper money", topic: {node: money}}
interest%1:writing: {word-string: interest, pos: n, gloss: "the wish to know more", topic: {node: writing}}
interest%1:money: {word-string: interest, pos: n, gloss: "the price of a loan", topic: {node: money}}
line%1:writing: {word-string: line, pos: n, gloss: "a row of words", topic: {node: writing}}
line%1:water: {word-string: line, pos: n, gloss: "a cord with a hook", topic: {node: water}}
scale%1:money: {word-string: scale, pos: n, gloss: "a range of pay", topic: {node: money}}
scale%1:music: {word-string: scale, pos: n, gloss: "notes in order of pitch", topic: {node: music}}
scale%1:water: {word-string: scale, pos: n, gloss: "a plate of a fish's skin", topic: {node: water}}
letter%1:writing: {word-string: letter, pos: n, gloss: "a written message", topic: {node: writing}}
pen%1:writing: {word-string: pen, pos: n, gloss: "a tool for writing in ink", topic: {node: writing}}
page%1:writing: {word-string: page, pos: n, gloss: "one side of a sheet", topic: {node: writing}}
loan%1:money: {word-string: loan, pos: n, gloss: "money that is lent", topic: {node: money}}
cashier%1:money: {word-string: cashier, pos: n, gloss: "one who takes and pays money", topic: {node: money}}
coin%1:money: {word-string: coin, pos: n, gloss: "a piece of metal money", topic: {node: money}}
river%1:water: {word-string: river, pos: n, gloss: "a large stream", topic: {node: water}}
canoe%1:water: {word-string: canoe, pos: n, gloss: "a narrow boat", topic: {node: water}}
trout%1:water: {word-string: trout, pos: n, gloss: "a speckled fish", topic: {node: water}}
choir%1:music: {word-string: choir, pos: n, gloss: "a group of singers", topic: {node: music}}
song%1:music: {word-string: song, pos: n, gloss: "words set to music", topic: {node: music}}
piano%1:music: {word-string: piano, pos: n, gloss: "an instrument with keys", topic: {node: music}}
money:
  member:
    - {node: "bank%1:money"}
    - {node: "note%1:money"}
    - {node: "interest%1:money"}
    - {node: "scale%1:money"}
    - {node: "loan%1:money"}
    - {node: "cashier%1:money"}
    - {node: "coin%1:money"}
music:
  member:
    - {node: "bass%1:music"}
    - {node: "note%1:music"}
    - {node: "scale%1:music"}
    - {node: "choir%1:music"}
    - {node: "song%1:music"}
    - {node: "piano%1:music"}
water:
  member:
    - {node: "bank%1:water"}
    - {node: "bass%1:water"}
    - {node: "line%1:water"}
    - {node: "scale%1:water"}
    - {node: "river%1:water"}
    - {node: "canoe%1:water"}
    - {node: "trout%1:water"}
writing:
  member:
    - {node: "note%1:writing"}
    - {node: "interest%1:writing"}
    - {node: "line%1:writing"}
    - {node: "letter%1:writing"}
    - {node: "pen%1:writing"}
    - {node: "page%1:writing"}
