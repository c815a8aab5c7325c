"""Proved optima for small instances. Nothing here is shared with the kernel or the search.

problem, program, schedule     what both methods stand on
bounds, tanks, timing,
labelling, partition           enumeration: the best route for each set, then the best sets
network, arc_model, milp       the arc MILP, solved by HiGHS or exported
greedy, incumbent              the best plan so far
"""
