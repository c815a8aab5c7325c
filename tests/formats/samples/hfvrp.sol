Route #1: 3
Route #2:
Route #3: 1 2
Route #4:
Cost: 35.83
