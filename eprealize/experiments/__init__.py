"""Many trials at once.

`sweeping` tries settings side by side and gives one table, and its `journal` lets an interrupted
sweep go on. `paper` repeats the published experiments, and `lessons` computes what the Learn page
shows.
"""
