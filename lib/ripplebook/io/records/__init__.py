"""Tables that go with a graph: logs of actions and calls, communities, profiles, skills and people."""
