"""Giving a weighted sample its times.

`episodes` cuts each weight into runs of contact and puts them into slots of time. `annealing` then
moves them until the slots are as busy as the release says, and `presence` counts who is in each.
"""
