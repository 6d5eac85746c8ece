"""What a release gives away.

`predicted_risk` needs the release alone, so a recipient can work it out too. The rest needs the
original. Each of the `attackers` guesses edges, and `scoring` sets that beside a control: the same
attack with the degrees alone. `values` guesses attributes, `joint` and `differences` add the
`earlier` releases, and an `audit` gathers all of it. `limits` says how much is too much.
"""
