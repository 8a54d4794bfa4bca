layer(report USES orchestrator)
