from .race import Plan, Step
def plan_for(solver, task, job):
    return Plan([[Step(solver.name)]])
