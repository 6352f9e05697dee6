from .planning import Plan as Plan
from .planning import plan as plan
from .report import Report as Report
