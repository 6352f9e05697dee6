from .planning import plan
