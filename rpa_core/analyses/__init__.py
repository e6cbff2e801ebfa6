"""One question a file, answered in numbers from the `Inputs`. ../assessment.py lists them all.

    The model           growth, elasticity, model_check
    The target          extinction (the MVP), target, target_sweeps, habitat
    Today's population  today (its projections), outlook, status, several, uncertainty
    Harm                harm (the papers' equations), verdict (the rule), project, bearable
    Recovery            recovery, effort, options

Start with `extinction.extinction_curve`. It projects a stable population, finds for each run the largest
start from which it would fall to the threshold, and reads the MVP from those sizes.

An "answer" is yes or no to whether today's population rebounds (has density dependence). While that is not
known, results are given under both. A "timing" is whether kills come before spawning or after it.
"""
