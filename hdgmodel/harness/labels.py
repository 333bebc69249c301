"""The name under which a solver's runs are reported."""


def solver_label(solver: str, probing: bool) -> str:
    return solver if probing else f"{solver} (unprobed)"
