layer(orchestrator USES agents)
