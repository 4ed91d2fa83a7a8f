base: &base {a: 1, "b c": [x, ~]}
list:
  - {name: f1, between: [a, "b c"]}  # note
  - [1, 2]
  - <<: *base
    text: |
      - {}
  - 'quoted'
merged: {<<: [*base], a: !!str "\u00e9"}
